#include "solvers/dispatch/rules/dispatch_rules.h"

#include <algorithm>
#include <numeric>

#include "solvers/dispatch/rules/shift.h"
#include "solvers/dispatch/rules/stays.h"
#include "solvers/problem/pins.h"

namespace muster::dispatch {

DispatchRules::DispatchRules(State& state)
    : state_(state),
      problem_(state.problem),
      day_(state.problem),
      plan_(day_),
      compiler_(state, day_),
      follower_(state, day_),
      mender_(state, day_, plan_, compiler_),
      compiled_costs_(state.problem.config.costs),
      fresh_plan_(day_) {}

std::unique_ptr<Rules> MakeDispatchRules(State& state) { return std::make_unique<DispatchRules>(state); }

const Plan& DispatchRules::FreshPlan() const {
  if (!std::exchange(is_fresh_, true)) fresh_plan_.CopyFrom(plan_);
  return fresh_plan_;
}

TaskIndex DispatchRules::NextTask(AgentIndex agent) const {
  const Stay* const next = NextStop(state_, agent);
  return next != nullptr ? next->task : TaskIndex();
}

void DispatchRules::MarkDirty(AgentIndex agent, Cause cause) {
  if (cause == Cause::kChange) day_.vehicles[VehicleOf(agent)].changed_at = ++day_.changes;
  if (!dirty_agents_.insert(agent)) return;
  plan_.Resize();
  plan_.Clear(VehicleOf(agent));
}

void DispatchRules::Disturb(AgentIndex agent, Cause cause) {
  if (!is_restoring_) follower_.Anchor(agent);
  MarkDirty(agent, cause);
}

void DispatchRules::Disturb(TaskIndex task, Cause cause) {
  if (cause == Cause::kChange) day_.requests[task.slot()].changed_at = ++day_.changes;
  dirty_tasks_.insert(task);
  for (const AgentIndex agent : state_.allocation.crew(task)) Disturb(agent, cause);
  for (const AgentIndex agent : problem_.tasks[task].pins) Disturb(agent, cause);
  for (const Service& service : problem_.tasks[task].services) {
    const AgentIndex agent = problem_.agents.Find(service.agent);
    if (agent && service.phase != Service::Phase::kDone) Disturb(agent, cause);
  }
  for (const AgentIndex agent : compiler_.AgentsThatBeginWith(problem_.tasks[task].id)) Disturb(agent, cause);
}

void DispatchRules::DisturbWithLinked(TaskIndex task, Cause cause) {
  Disturb(task, cause);
  for (const TaskIndex other : compiler_.Linked(task)) Disturb(other, cause);
}

void DispatchRules::AfterPositionReport(AgentIndex index) {
  const Stay* const next = NextStop(state_, index);
  if (next == nullptr || BegunStay(state_, index) != nullptr) return;
  Agent& agent = problem_.agents.Edit(index);
  const std::optional<Location>& site = LocationOf(problem_.tasks[next->task], next->role);
  agent.arrival_is_estimated = !IsAt(problem_, index, agent.location, site);
  if (agent.arrival_is_estimated) return;
  if (site) agent.location = site;
  arrivals_.insert(index);
}

void DispatchRules::AfterUpdate(AgentIndex index) {
  std::vector<TaskIndex> claimed = compiler_.FirstStopTasks(index);
  if (!is_restoring_ && compiler_.HasNewFirstStops(index)) compiler_.NoteRedirection(index);
  compiler_.Register(index);
  Agent& agent = problem_.agents.Edit(index);
  ShiftProgress& shift = agent.shift;
  if (known_agents_.insert(index)) {
    shift = {.departs_at = problem_.now, .idle_since = problem_.now};
  } else if (shift.set_out_at && agent.shift_start > *shift.set_out_at) {
    shift = {.departs_at = shift.departs_at,
             .idle_since = problem_.now,
             .has_begun = shift.has_begun,
             .last_break_count = shift.last_break_count,
             .last_break = shift.last_break};
  }
  MarkDirty(index, Cause::kChange);
  if (agent.unavailable && !is_restoring_) Abandon(index);
  std::ranges::copy(compiler_.FirstStopTasks(index), std::back_inserter(claimed));
  std::ranges::copy(agent.pins, std::back_inserter(claimed));
  // A load that is on board does not bind an agent that has lost the skills for it, and a late stop may no longer be
  // its to keep.
  for (const Stay& stay : PlannedStays(state_, index)) {
    if (stay.visit().IsWork() &&
        (stay.delays.late_by > 0 || !day_.HasSkills(VehicleOf(index), stay.task, stay.role.number)))
      claimed.push_back(stay.task);
  }
  std::ranges::copy_if(stranded_, std::back_inserter(claimed),
                       [&](TaskIndex task) { return ServiceOf(problem_.tasks[task], agent.id) != nullptr; });
  for (const TaskIndex task : claimed) Disturb(task, Cause::kChange);
}

void DispatchRules::Abandon(AgentIndex agent) {
  const std::vector<TaskIndex> tasks = TasksOf(agent);
  for (const TaskIndex task : tasks) DisturbWithLinked(task, Cause::kChange);
  follower_.Abandon(agent, tasks);
}

std::vector<TaskIndex> DispatchRules::TasksOf(AgentIndex agent) const {
  std::vector<TaskIndex> tasks;
  for (const Stay& stay : state_.allocation.stays(agent)) {
    if (stay.task) tasks.push_back(stay.task);
  }
  for (const TaskIndex task : stranded_) {
    const Service* const service = ServiceOf(problem_.tasks[task], problem_.agents[agent].id);
    if (service != nullptr && service->phase != Service::Phase::kDone) tasks.push_back(task);
  }
  return tasks;
}

void DispatchRules::NoteIfStranded(TaskIndex task) {
  const auto is_stranded = [&](const Service& service) {
    return service.phase != Service::Phase::kDone &&
           std::ranges::count(state_.allocation.crew(task), problem_.agents.Find(service.agent)) == 0;
  };
  if (std::ranges::any_of(problem_.tasks[task].services, is_stranded)) {
    stranded_.insert(task);
  } else {
    stranded_.erase(task);
  }
}

void DispatchRules::AfterUpdate(TaskIndex task) {
  compiler_.Register(task);
  DisturbWithLinked(task, Cause::kChange);
}

void DispatchRules::AfterRevaluation() {
  if (std::exchange(compiled_costs_, problem_.config.costs) == problem_.config.costs) return;
  for (const TaskIndex task : problem_.tasks) Disturb(task, Cause::kChange);
}

void DispatchRules::BeforeRemove(AgentIndex agent) {
  const VehicleId vehicle = VehicleOf(agent);
  Disturb(agent, Cause::kChange);
  Abandon(agent);
  for (const TaskIndex task : problem_.tasks) {
    const Request& request = day_.request(task);
    const auto is_its = [&](JobId job) { return day_.jobs[job].claimed_by == vehicle; };
    if (request.preferred == vehicle || std::ranges::count(request.barred, vehicle) > 0 ||
        std::ranges::any_of(request.jobs, is_its)) {
      Disturb(task, Cause::kChange);
    }
  }
  compiler_.Forget(agent);
  planned_cost_.Replace(route_costs_[agent], 0);
  steps_.Set(problem_, agent, kNever);
  for (IndexSet<AgentIndex>* set : {&known_agents_, &dirty_agents_, &arrivals_, &adopting_}) set->erase(agent);
}

void DispatchRules::AfterRestore() {
  is_restoring_ = false;
  for (Request& request : day_.requests) request.changed_at = 0;
  for (Vehicle& vehicle : day_.vehicles) vehicle.changed_at = 0;
}

void DispatchRules::AdoptRoute(const RouteSpec& route) {
  const AgentIndex agent = problem_.agents.Find(route.agent);
  if (!agent) return;
  Disturb(agent, Cause::kChange);
  adopting_.insert(agent);
  adopted_routes_[agent] = route.stops;
  for (const std::string& id : route.stops) {
    if (const TaskIndex task = problem_.tasks.Find(id)) Disturb(task, Cause::kChange);
  }
}

void DispatchRules::Follow(AgentIndex agent) {
  const Stay* const begun = BegunStay(state_, agent);
  const bool overruns = begun != nullptr && begun->end <= problem_.now && AwaitsReport(problem_, *begun);
  std::vector<TaskIndex> changed;
  follower_.Follow(agent, changed);
  compiler_.Register(agent);
  MarkDirty(agent, overruns || follower_.IsOverdue(agent) ? Cause::kChange : Cause::kPlan);
  for (const TaskIndex task : changed) dirty_tasks_.insert(task);
}

void DispatchRules::TimePassed() {
  is_fresh_ = false;
  // All follow their stays before any is anchored for another's sake, since a crew may start together.
  while (steps_.next() <= problem_.now) Follow(steps_.Take());
  for (const TaskIndex task : std::vector(dirty_tasks_.begin(), dirty_tasks_.end()))
    DisturbWithLinked(task, Cause::kPlan);
  for (const AgentIndex agent : problem_.agents) {
    if (problem_.agents[agent].shift.turned_out_at && !state_.allocation.current(agent))
      problem_.agents.Edit(agent).shift.turned_out_at.reset();
    if (dirty_agents_.contains(agent)) continue;
    if (compiler_.RefreshStart(agent)) ++revision_;
    if (follower_.IsOverdue(agent) && !mender_.StillHolds(VehicleOf(agent))) Disturb(agent, Cause::kChange);
  }
}

Seconds DispatchRules::NextEvent() const {
  return std::min(steps_.next(), endings_.empty() ? kNever : std::get<Seconds>(*endings_.begin()));
}

void DispatchRules::Reconcile() {
  for (EndDueTasks(); !dirty_agents_.empty() || !dirty_tasks_.empty() || !plan_.touched_vehicles().empty();
       EndDueTasks()) {
    Rebuild();
    while (!arrivals_.empty()) {
      const AgentIndex agent = TakeLast(arrivals_);
      const std::span<const Stay> stays = state_.allocation.stays(agent);
      if (stays.empty() || stays[0].start > problem_.now || !stays[0].task || !problem_.EndsByReport(stays[0].task))
        continue;
      Follow(agent);
      for (const TaskIndex task : std::vector(dirty_tasks_.begin(), dirty_tasks_.end()))
        DisturbWithLinked(task, Cause::kPlan);
    }
  }
}

void DispatchRules::RetimeBegunWork(TaskIndex task) {
  for (const AgentIndex agent : state_.allocation.crew(task)) {
    const Stay* const begun = BegunStay(state_, agent);
    if (begun == nullptr || begun->task != task || !begun->visit().IsWork()) continue;
    for (Service& service : problem_.tasks.Edit(task).services) {
      if (service.agent == problem_.agents[agent].id) service.end = EndOfBegunStay(state_, agent);
    }
  }
}

void DispatchRules::Rebuild() {
  ++revision_;
  for (const AgentIndex agent : dirty_agents_) {
    if (!is_restoring_) follower_.Anchor(agent);
    if (state_.allocation.stays(agent).empty()) problem_.agents.Edit(agent).shift.has_begun = false;
    compiler_.Compile(agent);
  }
  for (const TaskIndex task : dirty_tasks_) {
    RetimeBegunWork(task);
    compiler_.Compile(task);
    NoteIfStranded(task);
  }
  plan_.Resize();
  // The caller's routes take their jobs first.
  for (const AgentIndex agent : adopting_) Mend(agent);
  for (const AgentIndex agent : dirty_agents_) {
    if (!adopting_.contains(agent)) Mend(agent);
  }
  mender_.Settle();
  for (const TaskIndex task : plan_.touched_tasks()) {
    if (problem_.tasks.contains(task) && plan_.PlannedJobs(task) < day_.request(task).jobs.size())
      dirty_tasks_.insert(task);
  }
  for (const VehicleId vehicle : plan_.touched_vehicles()) {
    if (day_.vehicles[vehicle].exists) problem_.agents.Touch(AgentOf(vehicle));
  }
  PublishTouched();
  for (const TaskIndex task : dirty_tasks_) {
    problem_.tasks.Touch(task);
    Review(task);
    NoteIfStranded(task);
  }
  compiler_.ForgetRedirections();
  adopting_.clear();
  dirty_agents_.clear();
  dirty_tasks_.clear();
  for (const auto& [agent, task] : mender_.TakeLapsedPins()) {
    Unpin(problem_, agent, task);
    Disturb(task, Cause::kChange);
  }
}

void DispatchRules::Mend(AgentIndex agent) {
  const std::span<const Stay> stays = state_.allocation.stays(agent);
  std::vector<TaskIndex> claimed = compiler_.FirstStopTasks(agent);
  std::ranges::copy(problem_.agents[agent].pins, std::back_inserter(claimed));
  std::ranges::copy_if(TasksOf(agent), std::back_inserter(claimed),
                       [this](TaskIndex task) { return !problem_.tasks[task].services.empty(); });
  visits_.clear();
  for (const Stay& stay : stays) {
    if (stay.task && &stay != BegunStay(state_, agent) && !adopting_.contains(agent)) visits_.push_back(stay.visit());
  }
  for (const std::string& id :
       adopting_.contains(agent) ? std::span(adopted_routes_[agent]) : std::span<std::string>()) {
    const TaskIndex task = problem_.tasks.Find(id);
    if (!task) continue;
    const Service* const service = ServiceOf(problem_.tasks[task], problem_.agents[agent].id);
    const bool is_picked_up = std::ranges::count(visits_, task, &Visit::task) > 0 ||
                              (service != nullptr && service->phase != Service::Phase::kLoaded);
    visits_.push_back({task, {is_picked_up ? VisitKind::kDropOff : VisitKind::kWork}});
  }
  mender_.Resolve(VehicleOf(agent), visits_, stops_);
  mender_.Fit(VehicleOf(agent), stops_, claimed);
}

void DispatchRules::PublishTouched() {
  is_fresh_ = false;
  for (const VehicleId vehicle : plan_.touched_vehicles()) {
    if (day_.vehicles[vehicle].exists) Publish(AgentOf(vehicle));
  }
  for (const TaskIndex task : plan_.touched_tasks()) {
    if (problem_.tasks.contains(task)) Review(task);
  }
  plan_.Stamp();
  plan_.Begin();
}

void DispatchRules::Publish(AgentIndex index) {
  const Route& route = plan_.route(VehicleOf(index));
  const Vehicle& vehicle = day_.vehicles[VehicleOf(index)];
  if (is_restoring_ && KeepRestored(index)) return;
  follower_.Anchor(index);
  const Stay* const next = NextStop(state_, index);
  const bool is_turned = !route.empty() && (next == nullptr || next->visit() != day_.VisitOf(route.slots[1].stop));
  ListStays(state_, day_, index, route, stays_);
  state_.allocation.Set(index, stays_);

  Agent& agent = problem_.agents.Edit(index);
  ShiftProgress& shift = agent.shift;
  shift.departs_at = route.empty() ? std::max(problem_.now, agent.shift_start) : route.leaves_at;
  if (is_turned) {
    const Visit visit = day_.VisitOf(route.slots[1].stop);
    agent.arrival_is_estimated =
        !IsAt(problem_, index, agent.location, LocationOf(problem_.tasks[visit.task], visit.role));
  }
  if (!route.empty() && !shift.turned_out_at) {
    // Its turnout is now running, and the breaks that it had while idle are behind it.
    const bool is_held = !shift.has_begun && vehicle.ready > std::max(problem_.now, agent.shift_start);
    shift.turned_out_at = is_held ? vehicle.ready : problem_.now;
    SetTakenBreaks(shift, SortedBreaks(agent), agent.breaks.size() - vehicle.breaks.size());
  }
  planned_cost_.Replace(route_costs_[index], std::accumulate(route.cost.begin(), route.cost.end(), 0.0));
  steps_.Set(problem_, index, follower_.NextStep(index));
}

// The route is scheduled from where the agent is now. The stored stays were scheduled from its `location`, and lag
// behind if it is overdue.
bool DispatchRules::KeepRestored(AgentIndex agent) {
  const Route& route = plan_.route(VehicleOf(agent));
  const std::span<const Stay> stored = state_.allocation.stays(agent);
  ListStays(state_, day_, agent, route, stays_);
  // Other routes are timed by this one's tied stops, so their starts have to agree too.
  const auto is_tied = [this](const Stay& stay) {
    const Request& request = day_.request(stay.task);
    return stay.visit().IsWork() && (request.together || !request.predecessors.empty() || !request.successors.empty());
  };
  const auto stops_of = [&is_tied](std::span<const Stay> stays) {
    std::vector<std::pair<Visit, Seconds>> stops;
    for (const Stay& stay : stays) {
      if (stay.task) stops.emplace_back(stay.visit(), is_tied(stay) ? stay.start : 0);
    }
    return stops;
  };
  if (stops_of(stored) != stops_of(stays_)) return false;
  const auto start_costs = [this](std::span<const Stay> stays) {
    double sum = 0;
    for (const Stay& stay : stays)
      sum += stay.visit().IsWork() ? StartCost(day_.request(stay.task).time_costs, stay.start) : 0;
    return sum;
  };
  const double cost = std::accumulate(route.cost.begin(), route.cost.end(), 0.0) + follower_.UnpaidCost(agent);
  planned_cost_.Replace(route_costs_[agent], cost + (start_costs(stored) - start_costs(stays_)));
  steps_.Set(problem_, agent, follower_.NextStep(agent));
  return true;
}

absl::Status DispatchRules::Commit(const Proposal& proposal) {
  const auto refuse = [this](absl::Status status) {
    plan_.RollBack();
    return status;
  };
  for (const AgentIndex agent : proposal.agents()) plan_.Clear(VehicleOf(agent));
  for (const AgentIndex agent : proposal.agents()) {
    if (!mender_.Resolve(VehicleOf(agent), proposal.route(agent), stops_)) {
      return refuse(absl::InternalError("the solver gave an agent a stop that it may not make, or that another has"));
    }
    const auto count = [this](StopKind kind) {
      return std::ranges::count(stops_, kind, [this](StopId stop) { return day_.stops[stop].kind; });
    };
    if (count(StopKind::kPickUp) != count(StopKind::kDropOff))
      return refuse(absl::InternalError("the solver left out a drop-off"));
    plan_.Assign(VehicleOf(agent), stops_);
  }
  if (const Plan::Failure failure = plan_.Update()) {
    // Breaks and max_duty can make ties take more rounds to settle afresh than they took the solver, edit by edit.
    if (!plan_.route(failure.vehicle).has_ties)
      return refuse(absl::InternalError("the solver planned a route that has no schedule"));
    ++revision_;
    mender_.Settle();
  } else if (absl::Status status = CheckCommitted(); !status.ok()) {
    return refuse(std::move(status));
  }
  PublishTouched();
  // Tasks end only in Reconcile, of which the solver hears.
  while (!endings_.empty() && std::get<Seconds>(*endings_.begin()) <= problem_.now) {
    auto [time, serial, task] = endings_.extract(endings_.begin()).value();
    endings_.emplace(ends_at_[task] = problem_.now + 1, serial, task);
  }
  return absl::OkStatus();
}

absl::Status DispatchRules::CheckCommitted() const {
  for (size_t i = 0; i < plan_.touched_vehicles().size(); ++i) {
    const VehicleId vehicle = plan_.touched_vehicles()[i];
    const std::span<const Slot> before = plan_.RouteBefore(i).visits();
    for (uint32_t position = 0; position < before.size(); ++position) {
      const StopId stop = before[position].stop;
      const Job& job = day_.jobs[day_.stops[stop].job];
      if (job.is_kept() && plan_.VehicleOf(job) != vehicle)
        return absl::InternalError("the solver took away work that an agent has to keep");
      if (position < day_.vehicles[vehicle].fixed_stops && plan_.place(stop).position != position + 1) {
        return absl::InternalError("the solver changed an agent's first stops");
      }
    }
  }
  for (const TaskIndex task : plan_.touched_tasks()) {
    const auto is_orphan = [this](const Link& link) { return plan_.IsOrphan(link.other); };
    if (plan_.IsOrphan(task) || std::ranges::any_of(day_.request(task).successors, is_orphan)) {
      return absl::InternalError(
          "the solver planned a task without its predecessor, or without all of a crew that goes together");
    }
  }
  return absl::OkStatus();
}

std::optional<Location> DispatchRules::Position(AgentIndex agent) const { return Locate(state_, agent).position; }

bool DispatchRules::IsLocked(AgentIndex agent) const {
  const Stay* const begun = BegunStay(state_, agent);
  return begun != nullptr && begun->task;
}

}  // namespace muster::dispatch
