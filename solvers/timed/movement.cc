#include "solvers/timed/movement.h"

#include <algorithm>
#include <vector>

#include "solvers/base/assert.h"

namespace muster {
namespace {

void RecordStay(State& state, AgentIndex agent) {
  const Stay& stay = state.allocation.stays(agent)[0];
  const Task& task = state.problem.tasks[stay.task];
  // A stay of no length did nothing, unless there was nothing to do.
  if (stay.start == state.problem.now && task.workload > 0) return;
  state.history.stays.push_back(
      {.agent = state.problem.agents[agent].id, .start = stay.start, .end = state.problem.now, .task = task.id});
}

Seconds ArrivalFromAnchor(const Problem& problem, AgentIndex agent, TaskIndex task) {
  MUSTER_ASSERT(problem.agents[agent].located_at == problem.now);
  return problem.now + problem.Trip(agent, problem.agents[agent].location, task);
}

std::optional<Location> IdlePosition(const Problem& problem, AgentIndex agent) {
  const Agent& idler = problem.agents[agent];
  if (!idler.base || !idler.location || idler.unavailable || idler.located_at == problem.now) return idler.location;
  const Traveller traveller = problem.TravellerOf(agent);
  const Seconds trip = traveller.Trip(idler.location, idler.base);
  return trip == kNever ? idler.location
                        : traveller.Along(*idler.location, *idler.base, problem.now - idler.located_at, trip);
}

// For an anchored agent with a task.
bool IsAtItsTask(const State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const std::optional<Location>& position = problem.agents[agent].location;
  const std::optional<Location>& place = problem.tasks[state.allocation.current(agent)].location;
  return !position || !place || problem.TravellerOf(agent).IsAt(*position, *place, problem.config.ArrivalRadius());
}

// Whether an anchored agent that is not at its task is so close that it may have been working there: it is parked round
// the corner, or its position is a bad fix.
bool IsNearItsTask(const State& state, AgentIndex agent) {
  constexpr double kRadii = 3;
  constexpr Seconds kSeconds = 20;
  const Problem& problem = state.problem;
  const TaskIndex task = state.allocation.current(agent);
  const std::optional<Location>& position = problem.agents[agent].location;
  const std::optional<Location>& place = problem.tasks[task].location;
  if (!position || !place || problem.Trip(agent, position, task) <= kSeconds) return true;
  return problem.TravellerOf(agent).IsAt(*position, *place, kRadii * problem.config.ArrivalRadius());
}

void SetArrival(State& state, AgentIndex agent, Seconds arrival) {
  std::vector<Stay> stays(state.allocation.stays(agent).begin(), state.allocation.stays(agent).end());
  stays[0].start = arrival;
  state.allocation.Set(agent, stays);
}

// The agent has set out, or is known to be there.
void StartCounting(State& state, AgentIndex agent, bool arrival_is_estimated) {
  Agent& traveller = state.problem.agents.Edit(agent);
  traveller.arrival_is_estimated = arrival_is_estimated;
  traveller.unconfirmed_work = 0;
}

}  // namespace

std::optional<Location> PositionOf(const State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const Agent& traveller = problem.agents[agent];
  const TaskIndex task = state.allocation.current(agent);
  if (!task) return IdlePosition(problem, agent);
  const std::optional<Location>& destination = problem.tasks[task].location;
  if (!destination) return traveller.location;
  if (!traveller.location) return destination;
  const Seconds arrival = state.allocation.stays(agent)[0].start;
  const Traveller way = problem.TravellerOf(agent);
  if (traveller.located_at >= arrival) {
    // A listed trip of no time leads to another place all the same.
    const uint32_t place = destination->behind.place;
    const bool has_moved = way.has_table() && place != 0 && place != traveller.location->behind.place &&
                           problem.now > traveller.located_at;
    return has_moved ? destination : traveller.location;
  }
  if (problem.now >= arrival) return way.Reached(traveller.location, destination);
  return way.Along(*traveller.location, *destination, problem.now - traveller.located_at,
                   arrival - traveller.located_at);
}

bool HasArrived(const State& state, AgentIndex agent) {
  return state.allocation.current(agent) && state.allocation.stays(agent)[0].start <= state.problem.now;
}

void Anchor(State& state, AgentIndex agent) {
  state.problem.agents.Edit(agent).location = PositionOf(state, agent);
  state.problem.agents.Edit(agent).located_at = state.problem.now;
}

void Retarget(State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const TaskIndex task = state.allocation.current(agent);
  if (!task) return;
  if (HasArrived(state, agent)) {
    const std::optional<Location>& place = problem.tasks[task].location;
    const bool may_stay = problem.Trip(agent, place ? place : problem.agents[agent].location, task) < kNever;
    if (may_stay && IsAtItsTask(state, agent)) return;
    RecordStay(state, agent);
  }
  const Seconds arrival = ArrivalFromAnchor(problem, agent, task);
  SetArrival(state, agent, arrival);
  StartCounting(state, agent, arrival > problem.now);
}

std::optional<double> FollowReport(State& state, AgentIndex agent, bool awaits_report) {
  const Problem& problem = state.problem;
  const TaskIndex task = state.allocation.current(agent);
  if (!task) return std::nullopt;
  if (IsAtItsTask(state, agent)) {
    if (!HasArrived(state, agent) && problem.config.ArrivalRadius() > 0) SetArrival(state, agent, problem.now);
    StartCounting(state, agent, !HasArrived(state, agent));
    return std::nullopt;
  }
  if (!HasArrived(state, agent)) return std::nullopt;
  const Agent& reporter = problem.agents[agent];
  const Seconds arrival = ArrivalFromAnchor(problem, agent, task);
  const auto trip = static_cast<double>(arrival - problem.now);
  const bool is_near = IsNearItsTask(state, agent);
  if (awaits_report && is_near && trip <= 3 * problem.NoiseSeconds(agent)) return std::nullopt;
  const double undone =
      is_near ? std::min(reporter.unconfirmed_work, reporter.work_rate * trip) : reporter.unconfirmed_work;
  if (reporter.arrival_is_estimated && undone == reporter.unconfirmed_work) {
    const auto is_there = [&](AgentIndex other) {
      return other != agent && state.allocation.current(other) == task && HasArrived(state, other);
    };
    std::optional<Seconds>& first_arrival = state.problem.tasks.Edit(task).first_arrival;
    if (first_arrival == state.allocation.stays(agent)[0].start) {
      first_arrival.reset();
      for (const AgentIndex other : state.allocation.crew(task)) {
        if (is_there(other))
          first_arrival = std::min(first_arrival.value_or(kNever), state.allocation.stays(other)[0].start);
      }
    }
  } else {
    RecordStay(state, agent);
  }
  SetArrival(state, agent, arrival);
  StartCounting(state, agent, true);
  return undone;
}

void CreditWork(State& state, AgentIndex agent, double work) {
  if (work > 0 && state.problem.agents[agent].arrival_is_estimated)
    state.problem.agents.Edit(agent).unconfirmed_work += work;
}

void SetRoute(State& state, AgentIndex agent, std::span<const Visit> route) {
  std::vector<Stay> stays;
  stays.reserve(route.size());
  for (const Visit& visit : route) stays.push_back({visit.task, kNever, kNever, visit.role});
  const std::span<const Stay> before = state.allocation.stays(agent);
  if (!route.empty() && !before.empty() && route[0] == before[0].visit()) {
    stays[0] = before[0];
  } else {
    Anchor(state, agent);
    if (HasArrived(state, agent)) RecordStay(state, agent);
    if (!route.empty()) stays[0].start = ArrivalFromAnchor(state.problem, agent, route[0].task);
    StartCounting(state, agent, !route.empty() && stays[0].start > state.problem.now);
  }
  state.allocation.Set(agent, stays);
  PlanHomecoming(state, agent);
}

}  // namespace muster
