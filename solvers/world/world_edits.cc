// The part of World that makes the edits of a checked batch, and tells the rules of each.
#include <cmath>
#include <utility>

#include "solvers/problem/candidates.h"
#include "solvers/problem/pins.h"
#include "solvers/world/changes/edit.h"
#include "solvers/world/world.h"

namespace muster {

class World::Editor {
 public:
  explicit Editor(World& world)
      : world_(world), state_(world.state_), problem_(state_.problem), rules_(*world.rules_) {}

  void operator()(const edit::InsertAgent& edit) {
    Agent agent{std::move(*edit.agent)};
    agent.located_at = agent.heard_at = problem_.now;
    const bool names_a_place = !agent.place.empty();
    agent.location = problem_.travel.Resolve(agent.location, std::exchange(agent.place, {}));
    ResolveBaseAndProfile(agent);
    const AgentIndex index = problem_.agents.Add(std::move(agent));
    if (std::optional<Location>& position = problem_.agents.Edit(index).location; position && !names_a_place) {
      position = world_.LocateReport(index, *position, std::nullopt);
    }
    world_.ReviewDuty(index);
    rules_.AfterUpdate(index);
  }

  void operator()(const edit::PatchAgent& edit) {
    const AgentIndex index = problem_.agents.Find(edit.update->agent.id);
    const std::optional<Location> last_known = problem_.agents[index].location;
    world_.EditAgent(index, [&](Agent& agent) {
      edit.update->Patch(agent);
      agent.heard_at = problem_.now;
      ResolveBaseAndProfile(agent);
      if (edit.update->Names(AgentField::kLocation)) TakeReport(index, agent, last_known);
    });
  }

  void operator()(const edit::EraseAgent& edit) {
    const AgentIndex agent = problem_.agents.Find(edit.id);
    rules_.BeforeRemove(agent);
    RemoveCandidacies(problem_, agent);
    while (!problem_.agents[agent].pins.empty()) Unpin(problem_, agent, problem_.agents[agent].pins.back());
    world_.ForgetBans(edit.id);
    for (Alarms* alarms : {&state_.duty_ends, &state_.homecomings}) alarms->Set(problem_, agent, kNever);
    problem_.agents.Remove(agent);
  }

  void operator()(const edit::InsertOffer& edit) {
    AddCandidacy(problem_, problem_.agents.Find(edit.agent), *edit.candidacy);
    rules_.AfterUpdate(problem_.tasks.Find(edit.candidacy->task));
  }

  void operator()(const edit::InsertTask& edit) { world_.Admit(std::move(*edit.task)); }

  void operator()(const edit::PatchTask& edit) {
    const UpdateTask& update = *edit.update;
    const TaskIndex index = problem_.tasks.Find(update.task.id);
    if (!index || (update.Names(TaskField::kRelease) && update.task.release > problem_.now)) {
      TaskSpec spec = index ? world_.Describe(index) : world_.upcoming_.Take(update.task.id);
      if (index) world_.Dismiss(index);
      update.Patch(spec);
      return world_.Admit(std::move(spec));
    }
    rules_.BeforeUpdate(index);
    Task& task = problem_.tasks.Edit(index);
    const bool was_derived = task.demand.value.has_value();
    update.Patch(task);
    world_.ResolveLocations(task);
    if (task.demand.value.has_value() != was_derived || (!was_derived && update.Names(TaskField::kCandidates))) {
      ResolveCandidates(problem_, index);
    }
    // A workload from the caller replaces all that was estimated.
    for (const AgentIndex agent : update.Names(TaskField::kWorkload) ? state_.allocation.crew(index) : Agents()) {
      if (state_.allocation.current(agent) == index) problem_.agents.Edit(agent).unconfirmed_work = 0;
    }
    Recount(problem_, index);
    problem_.tasks.Touch(index);
    rules_.AfterUpdate(index);
    world_.Control(index);
  }

  void operator()(const edit::EraseTask& edit) {
    const TaskIndex task = problem_.tasks.Find(edit.id);
    if (!task) return void(world_.upcoming_.Take(edit.id));
    if (edit.is_done) RecordOutcome(state_, task, rules_.Complete(task));
    world_.Dismiss(task);
  }

  void operator()(const edit::InsertGroup& edit) {
    Group group{.id = edit.group->id, .count = edit.group->count};
    for (const std::string& id : edit.group->tasks) group.tasks.push_back(problem_.tasks.Find(id));
    const GroupIndex index = problem_.groups.Add(std::move(group));
    SetGroupOfMembers(index, index);
    rules_.AfterUpdate(index);
  }

  void operator()(const edit::SetGroupCount& edit) {
    const GroupIndex group = problem_.groups.Find(edit.id);
    problem_.groups.Edit(group).count = edit.count;
    problem_.groups.Touch(group);
    rules_.AfterUpdate(group);
  }

  void operator()(const edit::EraseGroup& edit) {
    const GroupIndex group = problem_.groups.Find(edit.id);
    SetGroupOfMembers(group, {});
    problem_.groups.Remove(group);
  }

  void operator()(const edit::ChooseSolver& edit) {
    problem_.config.solver = *edit.choice;
    world_.Revalue();
  }

  void operator()(const edit::PatchCosts& edit) {
    for (const AgentIndex agent : problem_.agents) rules_.BeforeUpdate(agent);
    problem_.config.costs = *edit.costs;
    for (const AgentIndex agent : problem_.agents) problem_.agents.Touch(agent);
    world_.Revalue();
  }

  void operator()(const edit::AdoptRoute& edit) {
    problem_.agents.Touch(problem_.agents.Find(edit.route->agent));
    rules_.AdoptRoute(*edit.route);
  }

  void operator()(const edit::PatchTravel& edit) { world_.PatchTravel(*edit.change); }

 private:
  using Agents = std::span<const AgentIndex>;

  void ResolveBaseAndProfile(Agent& agent) const {
    agent.base = problem_.travel.Resolve(agent.base, agent.base_place);
    agent.table = problem_.travel.TableOf(agent.profile);
  }

  void TakeReport(AgentIndex index, Agent& agent, const std::optional<Location>& last_known) {
    const bool names_a_place = !agent.place.empty();
    agent.location = problem_.travel.Resolve(agent.location, std::exchange(agent.place, {}));
    if (agent.location && !names_a_place) agent.location = world_.LocateReport(index, *agent.location, last_known);
    const double moved =
        agent.location && last_known ? Distance(problem_.config.metric, *agent.location, *last_known) : HUGE_VAL;
    // It could not make up the difference.
    if (agent.speed == 0 && !names_a_place && moved <= problem_.config.ArrivalRadius()) agent.location = last_known;
    if (moved > 0) agent.is_standing = moved <= agent.speed * problem_.NoiseSeconds(index);
    rules_.AfterPositionReport(index);
  }

  void SetGroupOfMembers(GroupIndex group, GroupIndex value) {
    for (const TaskIndex task : problem_.groups[group].tasks) {
      problem_.tasks.Annotate(task).group = value;
      problem_.tasks.Touch(task);
    }
  }

  World& world_;
  State& state_;
  Problem& problem_;
  Rules& rules_;
};

void World::MakeEdits(CheckedBatch& batch) {
  Editor editor(*this);
  for (const Edit& edit : batch.edits) std::visit(editor, edit);
}

}  // namespace muster
