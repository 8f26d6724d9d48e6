// The part of World that saves and restores it.
#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/problem/pins.h"
#include "solvers/world/changes/batch_check.h"
#include "solvers/world/world.h"

namespace muster {
namespace {

absl::Status BadAssignment(const Assignment& assignment, const char* cause) {
  return absl::InvalidArgumentError(
      absl::StrCat("the assignment of ", Quoted(assignment.agent), " to ", Quoted(assignment.task), " ", cause));
}

}  // namespace

void World::TrackUnsaved() {
  state_.problem.agents.TrackUnsaved();
  state_.problem.tasks.TrackUnsaved();
  state_.problem.groups.TrackUnsaved();
  state_.problem.travel.TrackUnsaved();
  upcoming_.TrackUnsaved();
}

bool World::HasUnsaved() const {
  return problem().agents.HasUnsaved() || problem().tasks.HasUnsaved() || problem().groups.HasUnsaved() ||
         problem().travel.HasUnsaved() || upcoming_.HasUnsaved();
}

SavedWorld World::TakeUnsaved() {
  Problem& problem = state_.problem;
  auto [removed_agents, agents] = problem.agents.TakeUnsaved();
  auto [removed_tasks, tasks] = problem.tasks.TakeUnsaved();
  auto [removed_groups, groups] = problem.groups.TakeUnsaved();
  SavedWorld saved = SaveItems(agents, tasks, groups);
  saved.agents.removed = std::move(removed_agents);
  saved.tasks.removed = std::move(removed_tasks);
  saved.groups.removed = std::move(removed_groups);
  saved.travel = problem.travel.TakeUnsaved();
  for (const TaskSpec* task : upcoming_.TakeUnsaved(saved.tasks.removed)) saved.tasks.items.push_back({*task});
  return saved;
}

SavedWorld World::Save() const {
  SavedWorld saved = SaveItems(problem().agents.InOrder(), problem().tasks.InOrder(), problem().groups.InOrder());
  for (const auto& [place, task] : upcoming_) saved.tasks.items.push_back({task});
  saved.travel = problem().travel.Describe();
  saved.assignments = allocation().Assignments();
  return saved;
}

SavedWorld World::SaveItems(std::span<const AgentIndex> agents, std::span<const TaskIndex> tasks,
                            std::span<const GroupIndex> groups) const {
  SavedWorld saved{.config = problem().config,
                   .completed = history().completed,
                   .expired = history().expired,
                   .banked = history().banked};
  saved.config.start_time = now();
  const auto named = [this](Landmark landmark) {
    return landmark.place == 0 ? SavedLandmark()
                               : SavedLandmark{problem().travel.place(landmark.place).id, landmark.seconds};
  };
  for (const AgentIndex index : agents) {
    const Agent& agent = problem().agents[index];
    const Location location = agent.location.value_or(Location());
    saved.agents.items.push_back(
        {agent, agent.located_at, agent.heard_at, named(location.behind), named(location.ahead), agent, agent.shift});
  }
  for (const TaskIndex index : tasks) {
    SavedTask& task = saved.tasks.items.emplace_back();
    task.spec = Describe(index);
    task.spec.workload = problem().tasks[index].workload;
    task.progress = problem().tasks[index];
    if (OutlookOf(index).awaits_report) task.outlook = OutlookOf(index);
  }
  for (const GroupIndex group : groups) saved.groups.items.push_back(Describe(group));
  return saved;
}

absl::Status World::Restore(const SavedWorld& saved, const ProblemLimits& limits) {
  Batch batch{.origin = Batch::Origin::kProblem, .is_stored = true};
  if (!saved.travel.empty()) batch.changes.emplace_back(UpdateTravel{saved.travel});
  for (const SavedAgent& agent : saved.agents.items) batch.changes.emplace_back(AddAgent{agent.spec});
  for (const SavedTask& task : saved.tasks.items) {
    // A pin that stands is not judged as a new one would be.
    std::get<AddTask>(batch.changes.emplace_back(AddTask{task.spec})).task.pinned.clear();
  }
  for (const GroupSpec& group : saved.groups.items) batch.changes.emplace_back(AddGroup{group});
  MUSTER_ASSIGN_OR_RETURN(CheckedBatch checked, CheckBatch(*this, std::move(batch), limits));
  rules_->BeforeRestore();
  MakeEdits(checked);

  Problem& problem = state_.problem;
  for (const SavedAgent& agent : saved.agents.items) RestoreAgent(agent);
  for (const SavedTask& task : saved.tasks.items) {
    const TaskIndex index = problem.tasks.Find(task.spec.id);
    if (!index) continue;
    static_cast<TaskProgress&>(problem.tasks.Edit(index)) = task.progress;
    problem.tasks.Edit(index).measured_at = std::min(task.progress.measured_at, now());
    if (task.outlook.awaits_report && problem.EndsByReport(index)) rules_->RestoreOutlook(index, task.outlook);
  }
  MUSTER_RETURN_IF_ERROR(RestoreAssignments(saved.assignments));
  state_.history = {.completed = saved.completed, .expired = saved.expired, .banked = saved.banked};
  // Should the rules not accept the allocation as it is, what they change is a difference like any other.
  TakeDifference();
  for (const SavedTask& task : saved.tasks.items) MUSTER_RETURN_IF_ERROR(RestorePins(task.spec));
  rules_->Reconcile();
  // Only now is it known what the standing assignments are worth, which their switching costs depend on.
  rules_->AfterRevaluation();
  rules_->Reconcile();
  rules_->AfterRestore();
  return absl::OkStatus();
}

void World::RestoreAgent(const SavedAgent& saved) {
  const AgentIndex index = problem().agents.Find(saved.spec.id);
  Agent& agent = state_.problem.agents.Edit(index);
  agent.located_at = std::min(saved.located_at, now());
  agent.heard_at = std::min(saved.heard_at, now());
  static_cast<AgentReports&>(agent) = saved.reports;
  agent.shift = saved.shift;
  const auto numbered = [this](const SavedLandmark& landmark) {
    return Landmark{problem().travel.Find(landmark.place),
                    static_cast<uint32_t>(std::min(landmark.seconds, kLongestListedTrip))};
  };
  if (agent.location && saved.spec.place.empty()) {
    // Coordinates that it does not have are stored as none, and read as 0.
    const auto is_bare = [&](const SavedLandmark& landmark) {
      return !problem().travel.Resolve(std::nullopt, landmark.place).value_or(Location()).has_coordinates();
    };
    if (agent.location->x == 0 && agent.location->y == 0 && (is_bare(saved.behind) || is_bare(saved.ahead))) {
      agent.location = kWithoutCoordinates;
    }
    agent.location->behind = numbered(saved.behind);
    agent.location->ahead = numbered(saved.ahead);
  }
  const bool was_on_duty = agent.on_duty;
  ReviewDuty(index);
  if (agent.on_duty != was_on_duty) rules_->AfterUpdate(index);
}

absl::Status World::RestorePins(const TaskSpec& spec) {
  const ModelTraits& traits = problem().traits;
  const TaskIndex task = problem().tasks.Find(spec.id);
  for (const std::string& id : spec.pinned) {
    const AgentIndex agent = problem().agents.Find(id);
    const bool is_possible = agent && task && !problem().tasks[task].group &&
                             (!traits.has_single_agent_tasks || problem().tasks[task].pins.empty()) &&
                             (traits.TakesSeveralPins() || problem().agents[agent].pins.empty());
    if (!is_possible) return BadAssignment({.agent = id, .task = spec.id}, "is pinned, but cannot be");
    state_.problem.tasks.Edit(task).pinned.push_back(id);
    const auto pin = [&](const Agent& /*agent*/) { Pin(state_.problem, agent, task); };
    allocation().current(agent) == task ? pin(problem().agents[agent]) : EditAgent(agent, pin);
  }
  return absl::OkStatus();
}

absl::Status World::RestoreAssignments(std::span<const Assignment> assignments) {
  const ModelTraits& traits = problem().traits;
  IndexMap<AgentIndex, std::vector<Stay>> routes;
  absl::flat_hash_set<std::pair<AgentIndex, TaskIndex>> pairs;
  for (const Assignment& assignment : assignments) {
    const AgentIndex agent = problem().agents.Find(assignment.agent);
    const TaskIndex task = problem().tasks.Find(assignment.task);
    if (!rules_->Takes(assignment.role)) return BadAssignment(assignment, "is of a kind that the model does not have");
    if (!agent || (!task && !assignment.is_break()))
      return BadAssignment(assignment, "names an unknown agent, or no open and released task");
    if (assignment.role.kind == VisitKind::kWork &&
        !pairs.emplace(traits.has_single_agent_tasks ? AgentIndex() : agent, task).second) {
      return BadAssignment(assignment, "is not the only one of that task");
    }
    if (!routes[agent].empty() && !traits.has_routes && !traits.has_capacities) {
      return BadAssignment(assignment, "is not the only one of that agent");
    }
    routes[agent].push_back({.task = task,
                             .start = assignment.start,
                             .end = assignment.end,
                             .role = assignment.role,
                             .delays = assignment.delays});
  }
  for (const AgentIndex agent : problem().agents) {
    state_.allocation.Set(agent, routes[agent]);
    ReviewDuty(agent);
  }
  return absl::OkStatus();
}

}  // namespace muster
