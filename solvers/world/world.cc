#include "solvers/world/world.h"

#include <algorithm>
#include <utility>

#include "solvers/base/status.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/coalition/rules/coalition_rules.h"
#include "solvers/deadline/rules/deadline_rules.h"
#include "solvers/growth/rules/growth_rules.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/pins.h"
#include "solvers/timed/movement.h"

namespace muster {
namespace {

std::unique_ptr<Rules> MakeRules(State& state) {
  switch (state.problem.config.model) {
    case Model::kCoalition:
      return MakeCoalitionRules(state);
    case Model::kCapacity:
      return MakeCapacityRules(state);
    case Model::kDeadline:
      return MakeDeadlineRules(state);
    case Model::kGrowth:
      return MakeGrowthRules(state);
  }
  return nullptr;
}

void ResolvePlaces(const TravelTimes& travel, Agent& agent, bool has_moved) {
  if (has_moved) agent.location = travel.Resolve(agent.location, std::exchange(agent.place, {}));
  agent.base = travel.Resolve(agent.base, agent.base_place);
  agent.table = travel.TableOf(agent.profile);
}

}  // namespace

World::World(const Config& config) {
  state_.problem.config = config;
  state_.problem.now = config.start_time;
  rules_ = MakeRules(state_);
}

std::optional<Location> WorldView::Position(AgentIndex agent) const {
  return IsTimed(problem().config.model) ? PositionOf(state_, agent) : problem().agents[agent].location;
}

Counts World::Count() const {
  return {.agents = problem().agents.size(),
          .tasks = problem().tasks.size() + upcoming_.size(),
          .unassigned = problem().tasks.size() - allocation().staffed_tasks(),
          .completed = history().completed,
          .expired = history().expired};
}

std::vector<std::string> World::UncontainableIds() const {
  std::vector<std::string> ids;
  for (const TaskIndex task : rules_->Uncontainable()) ids.push_back(problem().tasks[task].id);
  std::ranges::sort(ids);
  return ids;
}

AgentSpec World::Describe(AgentIndex agent) const {
  AgentSpec spec = problem().agents[agent];
  spec.location = Position(agent);
  if (const Landmark at = spec.location.value_or(Location()).behind; at.place != 0 && at.seconds == 0) {
    spec.place = problem().travel.place(at.place).id;
  }
  return spec;
}

TaskSpec World::Describe(TaskIndex task) const {
  TaskSpec spec = problem().tasks[task];
  spec.workload = Remaining(task);
  if (!spec.demand.value) spec.candidates = NamedCandidates(problem(), task);
  return spec;
}

GroupSpec World::Describe(GroupIndex group) const {
  GroupSpec spec{.id = problem().groups[group].id, .count = problem().groups[group].count};
  for (const TaskIndex task : problem().groups[group].tasks) spec.tasks.push_back(problem().tasks[task].id);
  return spec;
}

ProblemSpec World::Describe() const {
  ProblemSpec spec{.config = problem().config, .travel = problem().travel.Describe()};
  spec.config.start_time = now();
  for (const AgentIndex agent : problem().agents.InOrder()) spec.agents.push_back(Describe(agent));
  for (const TaskIndex task : problem().tasks.InOrder()) spec.tasks.push_back(Describe(task));
  for (const auto& [place, task] : upcoming_) spec.tasks.push_back(task);
  for (const GroupIndex group : problem().groups.InOrder()) spec.groups.push_back(Describe(group));
  return spec;
}

void World::Apply(Batch batch) {
  LiftHolds();
  EditAll(std::move(batch));
  rules_->Reconcile();
}

void World::EditAll(Batch batch) {
  for (Change& change : batch.changes) std::visit([this](auto& edit) { this->Edit(edit); }, change);
}

void World::Edit(AddAgent& change) {
  Agent agent{std::move(change.agent)};
  agent.located_at = agent.heard_at = now();
  ResolvePlaces(problem().travel, agent, true);
  const AgentIndex index = state_.problem.agents.Add(std::move(agent));
  ReviewDuty(index);
  for (const Candidacy& candidacy : change.candidacies) {
    AddCandidacy(state_.problem, index, candidacy);
    rules_->AfterUpdate(problem().tasks.Find(candidacy.task));
  }
  rules_->AfterUpdate(index);
}

void World::Edit(const UpdateAgent& change) {
  EditAgent(problem().agents.Find(change.agent.id), [&](Agent& agent) {
    change.Patch(agent);
    agent.heard_at = now();
    ResolvePlaces(problem().travel, agent, change.Names(AgentField::kLocation));
  });
}

void World::Edit(const RemoveAgent& change) {
  const AgentIndex agent = problem().agents.Find(change.id);
  rules_->BeforeRemove(agent);
  RemoveCandidacies(state_.problem, agent);
  while (!problem().agents[agent].pins.empty()) Unpin(state_.problem, agent, problem().agents[agent].pins.back());
  ForgetBans(change.id);
  for (Alarms* alarms : {&state_.duty_ends, &state_.homecomings}) alarms->Set(problem(), agent, kNever);
  state_.problem.agents.Remove(agent);
}

void World::Edit(AddTask& change) { Admit(std::move(change.task)); }

void World::Edit(const UpdateTask& change) {
  const TaskIndex index = problem().tasks.Find(change.task.id);
  if (!index || (change.Names(TaskField::kRelease) && change.task.release > now())) {
    TaskSpec spec = index ? Describe(index) : upcoming_.Take(change.task.id);
    if (index) Dismiss(index);
    change.Patch(spec);
    Admit(std::move(spec));
    return;
  }
  rules_->BeforeUpdate(index);
  Task& task = state_.problem.tasks.Edit(index);
  const bool was_derived = task.demand.value.has_value();
  change.Patch(task);
  task.location = problem().travel.Resolve(task.location, task.place);
  if (task.demand.value.has_value() != was_derived || (!was_derived && change.Names(TaskField::kCandidates))) {
    ResolveCandidates(state_.problem, index);
  }
  Recount(state_.problem, index);
  state_.problem.tasks.Touch(index);
  rules_->AfterUpdate(index);
  Control(index);
}

void World::Edit(const RemoveTask& change) {
  if (const TaskIndex task = problem().tasks.Find(change.id)) {
    Dismiss(task);
  } else {
    upcoming_.Take(change.id);
  }
}

void World::Edit(const CompleteTask& change) {
  const TaskIndex task = problem().tasks.Find(change.id);
  RecordOutcome(state_, task, rules_->Complete(task));
  // The rest of a counted group needs one task fewer. With the last, the other tasks are no longer wanted.
  if (const GroupIndex index = problem().tasks[task].group; index && problem().groups[index].count > 0) {
    if (--state_.problem.groups.Edit(index).count == 0) {
      for (const TaskIndex member : std::vector(problem().groups[index].tasks)) Dismiss(member);
      return;
    }
  }
  Dismiss(task);
}

void World::Edit(const AddGroup& change) {
  Group group{.id = change.group.id, .count = change.group.count};
  for (const std::string& id : change.group.tasks) group.tasks.push_back(problem().tasks.Find(id));
  const GroupIndex index = state_.problem.groups.Add(std::move(group));
  for (const TaskIndex task : problem().groups[index].tasks) {
    state_.problem.tasks.Annotate(task).group = index;
    state_.problem.tasks.Touch(task);
  }
  rules_->AfterUpdate(index);
}

void World::Edit(const RemoveGroup& change) {
  const GroupIndex group = problem().groups.Find(change.id);
  for (const TaskIndex task : problem().groups[group].tasks) {
    state_.problem.tasks.Annotate(task).group = {};
    state_.problem.tasks.Touch(task);
  }
  state_.problem.groups.Remove(group);
}

void World::Edit(const SetSolver& change) {
  state_.problem.config.solver = change.Applied(problem().config.solver);
  Revalue();
}

void World::Admit(TaskSpec spec) {
  spec.location = problem().travel.Resolve(spec.location, spec.place);
  if (spec.release > now()) {
    upcoming_.Add(std::move(spec));
    return;
  }
  Task task{std::move(spec)};
  task.visible_since = task.measured_at = now();
  const TaskIndex index = state_.problem.tasks.Add(std::move(task));
  ResolveCandidates(state_.problem, index);
  rules_->AfterUpdate(index);
  Control(index);
}

void World::Dismiss(TaskIndex task) {
  rules_->BeforeRemove(task);
  EraseTask(state_.problem, task);
}

absl::StatusOr<size_t> World::Commit(const Proposal& proposal) {
  size_t taken_away = 0;
  for (const AgentIndex agent : proposal.agents()) {
    if (!problem().agents.contains(agent)) return absl::InternalError("the solver assigned an unknown agent");
    proposed_.clear();
    for (const TaskIndex task : proposal.tasks(agent)) {
      if (!problem().tasks.contains(task)) return absl::InternalError("the solver assigned an unknown task");
      if (!proposed_.insert(task)) return absl::InternalError("the solver gave an agent the same task twice");
    }
    taken_away += CountTakenAway(agent, proposal.tasks(agent));
  }
  MUSTER_RETURN_IF_ERROR(rules_->Commit(proposal));
  return taken_away;
}

// In the timed models only the task in hand counts: the later ones are plans.
size_t World::CountTakenAway(AgentIndex agent, std::span<const TaskIndex> next) {
  if (IsTimed(problem().config.model)) {
    const TaskIndex current = allocation().current(agent);
    return current && (next.empty() || next[0] != current) ? 1 : 0;
  }
  return std::ranges::count_if(allocation().stays(agent),
                               [this](const Stay& stay) { return !proposed_.contains(stay.task); });
}

Seconds World::NextEvent() const {
  return std::min({rules_->NextEvent(), upcoming_.NextRelease(), state_.duty_ends.next(), state_.homecomings.next()});
}

void World::AdvanceTo(Seconds time) {
  state_.problem.now = time;
  rules_->TimePassed();
  if (state_.duty_ends.next() <= time) rules_->Reconcile();  // Work that ends with a shift is done.
  for (Alarms* alarms : {&state_.duty_ends, &state_.homecomings}) {
    while (alarms->next() <= time) EditAgent(alarms->Take(), [](Agent& /*agent*/) {});
  }
  while (upcoming_.NextRelease() <= time) Admit(upcoming_.TakeNext());
  rules_->Reconcile();
}

bool WorldView::HasNews() const {
  return !problem().agents.delta().empty() || !problem().tasks.delta().empty() || !problem().groups.delta().empty();
}

void World::ClearNews() {
  state_.problem.agents.ClearDelta();
  state_.problem.tasks.ClearDelta();
  state_.problem.groups.ClearDelta();
}

void World::MakeEverythingNews() {
  state_.problem.agents.ResetDelta();
  state_.problem.tasks.ResetDelta();
  state_.problem.groups.ResetDelta();
}

}  // namespace muster
