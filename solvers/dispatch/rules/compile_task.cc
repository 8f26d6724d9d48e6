// The part of Compiler that turns a task into a request, with its jobs and their stops.
#include <algorithm>
#include <bit>

#include "solvers/dispatch/rules/compiler.h"
#include "solvers/dispatch/rules/prices.h"
#include "solvers/dispatch/rules/shift.h"
#include "solvers/problem/pins.h"

namespace muster::dispatch {
namespace {

using Phase = Service::Phase;

// Sorted and apart. If nothing is left, one window that closes before it opens.
std::vector<Window> OpenTimes(std::span<const Window> given, Window bounds) {
  std::vector<Window> sorted(given.begin(), given.end());
  if (sorted.empty()) sorted.emplace_back();
  std::ranges::sort(sorted, {}, &Window::earliest);
  std::vector<Window> open;
  for (const Window& window : sorted) {
    const Window part{std::max(window.earliest, bounds.earliest), std::min(window.latest, bounds.latest)};
    if (part.earliest > part.latest) continue;
    if (!open.empty() && part.earliest <= open.back().latest + 1) {
      open.back().latest = std::max(open.back().latest, part.latest);
    } else {
      open.push_back(part);
    }
  }
  if (open.empty()) {
    const Seconds closes =
        std::min(sorted[0].earliest > bounds.latest ? bounds.latest : ClosingTime(sorted), bounds.latest);
    open.push_back({std::max({closes + 1, bounds.earliest, sorted[0].earliest}), closes});
  }
  if (open.back().latest >= kNoDeadline) open.back().latest = kNoLimit;
  return open;
}

TimeCosts TimeCostsOf(const Task& task, const Costs& defaults) {
  const Prices prices(task.costs, defaults);
  const Seconds opens = task.windows.empty() ? 0 : std::ranges::min(task.windows, {}, &Window::earliest).earliest;
  return {.wait = prices.wait,
          .late = prices.late,
          .miss = prices.miss,
          .since = std::max(task.visible_since, opens),
          .target = task.target.value_or(kNoLimit)};
}

void NoteBegunWork(const Task& task, Request& request) {
  for (const Service& service : task.services) {
    if (service.phase == Phase::kLoaded) continue;
    request.began = std::min(request.began.value_or(kNoLimit), service.start);
    request.ended = std::max(request.ended, service.end);
  }
}

// Whether only earlier first stops come before the task in the agent's route.
bool IsAtFront(const State& state, AgentIndex agent, TaskIndex task) {
  const std::vector<std::string>& first_stops = state.problem.agents[agent].first_stops;
  auto next = first_stops.begin();
  for (const Stay& stay : PlannedStays(state, agent)) {
    if (!stay.task) continue;
    next = std::find(next, first_stops.end(), state.problem.tasks[stay.task].id);
    if (next == first_stops.end()) break;
    if (stay.task == task) return true;
    ++next;
  }
  return false;
}

// The need that the agent's route has it fill; -1 if none.
int PlannedNeed(const State& state, AgentIndex agent, TaskIndex task) {
  const std::span<const Stay> stays = PlannedStays(state, agent);
  const auto stay = std::ranges::find(stays, task, &Stay::task);
  return stay == stays.end() ? -1 : stay->role.number;
}

}  // namespace

void Compiler::Compile(TaskIndex index) {
  const Task& task = problem_.tasks[index];
  Release(index);
  Request& request = day_.requests[index.slot()];
  request = {.time_costs = TimeCostsOf(task, problem_.config.costs),
             .drop = task.costs.drop,
             .tier = task.tier,
             .changed_at = request.changed_at};
  holdings_[index].is_compiled = true;
  CountTier(task.tier, 1);
  NoteBegunWork(task, request);
  request.together = task.together && task.CrewSize() > 1 && !request.began;
  const auto bar = [&](const std::string& id) {
    if (const AgentIndex agent = problem_.agents.Find(id)) request.barred.push_back(VehicleOf(agent));
  };
  for (const std::string& id : task.forbidden) bar(id);
  for (const Service& service : task.services) {
    if (service.phase != Phase::kLoaded) bar(service.agent);
  }
  if (!task.preferred_agent.empty() && !request.began)
    request.preferred = VehicleOf(problem_.agents.Find(task.preferred_agent));

  Window bounds = task.start_bounds;
  CompileLinks(index, request, bounds);
  AddJobs(index, request, bounds);
  ClaimJobs(index, request);
  for (const StopId stop : reusable_) FreeStop(stop);
  reusable_.clear();
}

void Compiler::Release(TaskIndex task) {
  Holdings& holdings = holdings_[task];
  if (!std::exchange(holdings.is_compiled, false)) return;
  const Request& request = day_.request(task);
  CountTier(request.tier, -1);
  free_jobs_.insert(free_jobs_.end(), request.jobs.rbegin(), request.jobs.rend());
  for (const StopId stop : holdings.stops) Count(day_.stops[stop], -1);
  reusable_.assign(holdings.stops.rbegin(), holdings.stops.rend());
  holdings.stops.clear();
}

// A task that has begun no longer depends on its predecessors.
void Compiler::CompileLinks(TaskIndex index, Request& request, Window& bounds) const {
  const Task& task = problem_.tasks[index];
  const auto began = [this](TaskIndex other) {
    Request so_far;
    NoteBegunWork(problem_.tasks[other], so_far);
    return so_far.began;
  };
  for (const Precedence& precedence : request.began ? std::span<const Precedence>() : task.after) {
    const TaskIndex other = problem_.tasks.Find(precedence.task);
    request.is_blocked |= !other;
    if (!other) continue;
    request.predecessors.push_back({other, precedence.min_lag, precedence.max_lag});
    if (const std::optional<Seconds> start = began(other); start && precedence.max_lag) {
      bounds.latest = std::min(bounds.latest, *start + *precedence.max_lag);
    }
  }
  const auto found = successors_.find(task.id);
  for (const TaskIndex other : found == successors_.end() ? std::span<const TaskIndex>() : found->second) {
    for (const Precedence& precedence : problem_.tasks[other].after) {
      if (precedence.task == task.id && !began(other))
        request.successors.push_back({other, precedence.min_lag, precedence.max_lag});
    }
  }
}

void Compiler::AddJobs(TaskIndex index, Request& request, Window bounds) {
  const Task& task = problem_.tasks[index];
  const size_t needs = std::max<size_t>(1, task.needs.size());
  size_t places_left =
      task.CrewSize() -
      std::min<size_t>(task.CrewSize(), std::ranges::count_if(task.services, [](const Service& service) {
                         return service.phase != Phase::kLoaded;
                       }));
  for (size_t need = 0; need < needs; ++need) {
    const auto fills_it = [need](const Service& service) {
      return service.phase != Phase::kLoaded && service.need == need;
    };
    const ptrdiff_t places = task.needs.empty() ? 1 : task.needs[need].count;
    for (ptrdiff_t place = std::ranges::count_if(task.services, fills_it); place < places && places_left > 0;
         ++place, --places_left) {
      request.jobs.push_back(AddJob(index, need, false, bounds));
    }
  }
  for (const Service& service : task.has_drop_off() ? std::span(task.services) : std::span<const Service>()) {
    const AgentIndex agent = problem_.agents.Find(service.agent);
    if (!agent || service.phase == Phase::kLoaded || service.phase == Phase::kDone) continue;
    const Stay* const begun = BegunStay(state_, agent);
    if (begun != nullptr && begun->task == index && !begun->visit().IsWork()) continue;
    Job& job = day_.jobs[request.jobs.emplace_back(AddJob(index, service.need, true, bounds))];
    job.claim = Claim::kOnBoard;
    job.claimed_by = VehicleOf(agent);
    job.is_restricted = true;
  }
}

JobId Compiler::AddJob(TaskIndex index, size_t need, bool is_picked_up, Window bounds) {
  const Task& task = problem_.tasks[index];
  const Request& request = day_.request(index);
  if (free_jobs_.empty()) {
    free_jobs_.push_back(static_cast<JobId>(day_.jobs.size()));
    day_.jobs.emplace_back();
  }
  const JobId id = free_jobs_.back();
  free_jobs_.pop_back();

  Job job{.task = index, .need = static_cast<uint16_t>(need), .load = task.load};
  for (const auto& [name, amount] : task.loads) job.named_loads.push_back({DimensionOf(name), amount});
  const bool has_bits = AddSkills(task.demand.skills, job.skills) &&
                        (need >= task.needs.size() || AddSkills(task.needs[need].skills, job.skills));
  job.is_restricted = !has_bits || request.is_blocked || !request.barred.empty();
  if (!is_picked_up) {
    const TimeCosts& costs = request.time_costs;
    job.work = AddStop({.duration = WorkDuration(task, need),
                        .job = id,
                        .kind = task.has_drop_off() ? StopKind::kPickUp : StopKind::kWork,
                        .has_time_costs = costs.wait > 0 || (task.target && (costs.late > 0 || costs.miss > 0)),
                        .is_tied = request.together || !request.predecessors.empty() || !request.successors.empty(),
                        .load = task.load,
                        .task = index},
                       task.location, task.windows, bounds);
  }
  for (size_t i = 0; i < task.drop_off.locations.size(); ++i) {
    job.drop_offs.push_back(AddStop({.duration = task.drop_off.duration,
                                     .job = id,
                                     .kind = is_picked_up ? StopKind::kUnload : StopKind::kDropOff,
                                     .load = task.load,
                                     .task = index,
                                     .location = static_cast<uint16_t>(i)},
                                    task.drop_off.locations[i].location, task.drop_off.windows, {}));
  }
  day_.jobs[id] = std::move(job);
  return id;
}

// A stop that is compiled again at the same place keeps its id and its serial.
StopId Compiler::AddStop(Stop stop, const std::optional<Location>& location, std::span<const Window> windows,
                         Window bounds) {
  const bool is_reused = !reusable_.empty();
  const StopId id = is_reused ? reusable_.back() : NewStop();
  if (is_reused) reusable_.pop_back();
  const Waypoint before = day_.waypoints[id];
  Place(id, location);
  const Waypoint& after = day_.waypoints[id];
  const bool is_same = is_reused && before.behind == after.behind &&
                       std::ranges::equal(before.point, after.point, [](double a, double b) {
                         return a == b || (std::isnan(a) && std::isnan(b));
                       });
  stop.serial = is_same ? day_.stops[id].serial : ++serials_;

  std::vector<Window> open = OpenTimes(windows, bounds);
  stop.earliest = open.front().earliest;
  stop.latest = stop.closes = open.back().latest;
  stop.has_gaps = open.size() > 1;
  stop.is_nowhere = !location;
  day_.windows[id] = stop.has_gaps ? std::move(open) : std::vector<Window>();
  Count(day_.stops[id] = stop, 1);
  holdings_[stop.task].stops.push_back(id);
  return id;
}

bool Compiler::MayGo(const Request& request, AgentIndex agent, bool is_forced) const {
  const Agent& who = problem_.agents[agent];
  return (who.on_duty || (is_forced && !who.unavailable)) && std::ranges::count(request.barred, VehicleOf(agent)) == 0;
}

bool Compiler::IsDisplaced(TaskIndex task, AgentIndex agent) const {
  return day_.request(task).is_dependent() && !redirected_.contains(agent) && !IsAtFront(state_, agent, task);
}

bool Compiler::ClaimLoad(TaskIndex index, Request& request, AgentIndex agent) {
  const Task& task = problem_.tasks[index];
  // The dispatcher may move a load to another agent with a pin.
  const bool is_moved = task.pins.size() >= task.CrewSize() && std::ranges::count(task.pins, agent) == 0;
  if (!agent || is_moved || task.has_drop_off() || !MayGo(request, agent, true)) return false;
  // Once its ties have taken it out of the route, only a solver can tell when they allow it again.
  const bool waits = (request.is_dependent() && std::ranges::count(state_.allocation.crew(index), agent) == 0) ||
                     (std::ranges::count(AgentsThatBeginWith(task.id), agent) > 0 && IsDisplaced(index, agent));
  return ClaimFor(request, agent, waits ? Claim::kReserved : Claim::kOnBoard);
}

// The surest claims choose first.
void Compiler::ClaimJobs(TaskIndex index, Request& request) {
  const Task& task = problem_.tasks[index];
  if (!task.services.empty()) {
    std::erase_if(problem_.tasks.Edit(index).services, [&](const Service& service) {
      return service.phase == Phase::kLoaded && !ClaimLoad(index, request, problem_.agents.Find(service.agent));
    });
  }
  for (const AgentIndex agent : std::vector(task.pins)) {
    const Service* const service = ServiceOf(task, problem_.agents[agent].id);
    if (service != nullptr && service->phase != Phase::kLoaded) continue;
    const Claim claim = request.is_dependent() ? Claim::kReserved : Claim::kPinned;
    if (!MayGo(request, agent, task.force_pins || service != nullptr) || !ClaimFor(request, agent, claim))
      Unpin(problem_, agent, index);
  }
  std::vector<AgentIndex> beginners(AgentsThatBeginWith(task.id).begin(), AgentsThatBeginWith(task.id).end());
  std::ranges::sort(beginners, {}, [&](AgentIndex agent) {
    return std::pair(!IsAtFront(state_, agent, index), problem_.agents[agent].serial);
  });
  for (const AgentIndex agent : beginners) {
    if (MayGo(request, agent, true))
      ClaimFor(request, agent, IsDisplaced(index, agent) ? Claim::kReserved : Claim::kFirstStop);
  }
}

// Gives the agent a place that it is qualified for. If all of those are claimed, one claimant may move to another.
bool Compiler::ClaimFor(Request& request, AgentIndex agent, Claim claim) {
  const auto qualifies = [this](VehicleId vehicle, const Job& job) {
    return job.work != kNone && day_.HasSkills(vehicle, job.task, job.need);
  };
  const auto free_job_for = [&](VehicleId vehicle) -> Job* {
    // The one that it has, or else that which asks most, so that the easy places are left to the others.
    const auto rank = [&](const Job& job) {
      return std::pair(job.need == PlannedNeed(state_, AgentOf(vehicle), job.task), std::popcount(job.skills));
    };
    Job* best = nullptr;
    for (const JobId id : request.jobs) {
      Job& job = day_.jobs[id];
      if (job.claim == Claim::kFree && qualifies(vehicle, job) && (best == nullptr || rank(job) > rank(*best)))
        best = &job;
    }
    return best;
  };
  const auto give = [](Job& job, VehicleId vehicle, Claim kind) {
    job.claimed_by = vehicle;
    job.claim = kind;
    return job.is_restricted = true;
  };
  const VehicleId vehicle = VehicleOf(agent);
  for (const JobId id : request.jobs) {
    if (Job& job = day_.jobs[id]; job.claimed_by == vehicle) return give(job, vehicle, std::max(job.claim, claim));
  }
  if (Job* const job = free_job_for(vehicle)) return give(*job, vehicle, claim);
  for (const JobId id : request.jobs) {
    Job& job = day_.jobs[id];
    Job* const other = qualifies(vehicle, job) ? free_job_for(job.claimed_by) : nullptr;
    if (other != nullptr) return give(*other, job.claimed_by, job.claim) && give(job, vehicle, claim);
  }
  return false;
}

}  // namespace muster::dispatch
