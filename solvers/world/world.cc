#include "solvers/world/world.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/base/status.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/warnings.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/changes/batch_check.h"
#include "solvers/world/model.h"

namespace muster {

World::World(const Config& config) : places_(std::make_unique<SpatialIndex>(config.metric)) {
  const ModelType& model = TypeOf(config.model);
  state_.problem.config = config;
  state_.problem.traits = model.traits;
  state_.problem.now = config.start_time;
  rules_ = model.make_rules(state_);
}

World::~World() = default;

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
  } else if (spec.location && !spec.location->has_coordinates()) {
    // A caller can only name a place, so it is given as at the nearer end of its trip.
    const Landmark ahead = spec.location->ahead;
    const Landmark nearer = at.place == 0 || (ahead.place != 0 && ahead.seconds < at.seconds) ? ahead : at;
    if (nearer.place != 0) spec.place = problem().travel.place(nearer.place).id;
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

void World::Apply(CheckedBatch batch) {
  ++state_.generation;
  rules_->LiftHolds();
  MakeEdits(batch);
  rules_->Reconcile();
  ReleaseUpcomingSuccessors();
  MUSTER_ASSERT(IsConsistent());
}

void World::Apply(Batch batch) { Apply(CheckBatch(*this, std::move(batch)).value()); }

void World::ResolveLocations(TaskSpec& task) const {
  task.location = problem().travel.Resolve(task.location, task.place);
  for (NamedLocation& drop_off : task.drop_off.locations) {
    drop_off.location = problem().travel.Resolve(drop_off.location, drop_off.place);
  }
}

void World::Admit(TaskSpec spec) {
  ResolveLocations(spec);
  if (spec.release > now()) {
    upcoming_.Add(std::move(spec));
    return;
  }
  std::deque<LateTask>& late = state_.history.late_tasks;
  std::erase_if(late, [&spec](const LateTask& task) { return task.id == spec.id; });
  if (IsAlreadyLate(spec, now())) {
    constexpr size_t kMaxLateTasks = 100;
    late.push_back({spec.id, ExpiryOf(spec), now()});
    if (late.size() > kMaxLateTasks) late.pop_front();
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
  ReleaseUpcomingSuccessors();
}

void World::ReleaseUpcomingSuccessors() {
  for (const CompletedWork& work : std::exchange(state_.completed_work, {})) {
    upcoming_.EditNames([&work](TaskSpec& task) { return work.Release(task); });
  }
}

absl::Status World::CheckRoute(AgentIndex agent, std::span<const Visit> route) {
  if (!problem().agents.contains(agent)) return absl::InternalError("the solver assigned an unknown agent");
  proposed_.clear();
  for (const Visit& visit : route) {
    if (!rules_->Takes(visit.role))
      return absl::InternalError("the solver planned a visit that the model does not have");
    if (visit.role.kind == VisitKind::kBreak) continue;
    if (!problem().tasks.contains(visit.task)) return absl::InternalError("the solver assigned an unknown task");
    if (visit.IsWork() && !proposed_.insert(visit.task)) {
      return absl::InternalError("the solver gave an agent the same task twice");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<size_t> World::Commit(const Proposal& proposal) {
  size_t taken_away = 0;
  for (const AgentIndex agent : proposal.agents()) {
    MUSTER_RETURN_IF_ERROR(CheckRoute(agent, proposal.route(agent)));
    if (!problem().traits.is_timed) {
      for (const Stay& stay : allocation().stays(agent)) taken_away += proposed_.contains(stay.task) ? 0 : 1;
    } else if (allocation().current(agent) && allocation().current(agent) != proposal.first_task(agent)) {
      ++taken_away;
    }
  }
  MUSTER_RETURN_IF_ERROR(rules_->Commit(proposal));
  MUSTER_ASSERT(IsConsistent());
  return taken_away;
}

bool World::IsConsistent() const {
  const auto is_sound = [this](AgentIndex agent) {
    const bool has_schedules = problem().traits.has_schedules;
    Seconds free_at = 0;
    for (const Stay& stay : allocation().stays(agent)) {
      if ((!problem().agents[agent].on_duty && !has_schedules) || stay.start < std::exchange(free_at, stay.end))
        return false;
      if (stay.visit().IsWork() && std::ranges::count(allocation().crew(stay.task), agent) != 1) return false;
    }
    return has_schedules || std::ranges::all_of(problem().agents[agent].pins, [&](TaskIndex task) {
             return allocation().current(agent) == task ||
                    std::ranges::count(allocation().fixed_crew(task), agent) == 1;
           });
  };
  return std::ranges::all_of(problem().agents.delta().changed, is_sound);
}

Seconds World::NextEvent() const {
  return std::min({rules_->NextEvent(), upcoming_.NextRelease(), state_.duty_ends.next(), state_.homecomings.next()});
}

void World::AdvanceTo(Seconds time) {
  MUSTER_ASSERT(time >= now() && time <= NextEvent());
  ++state_.generation;
  if (problem().traits.is_timed || time == NextEvent()) rules_->LiftHolds();
  state_.problem.now = time;
  rules_->TimePassed();
  if (state_.duty_ends.next() <= time) rules_->Reconcile();  // Work that ends with a shift is done.
  ReleaseUpcomingSuccessors();
  for (Alarms* alarms : {&state_.duty_ends, &state_.homecomings}) {
    while (alarms->next() <= time) EditAgent(alarms->Take(), [](Agent& /*agent*/) {});
  }
  while (upcoming_.NextRelease() <= time) Admit(upcoming_.TakeNext());
  rules_->Reconcile();
  ReleaseUpcomingSuccessors();
  MUSTER_ASSERT(IsConsistent() && NextEvent() > now());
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
