#include "solvers/timed/movement.h"

#include <algorithm>
#include <vector>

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
  return problem.now + problem.Trip(agent, problem.agents[agent].location, task);
}

// The landmark that a traveller leaves behind.
Landmark LeftBehind(const Location& origin, uint32_t destination) {
  if (origin.ahead.place == 0 || origin.ahead.place == destination) return origin.behind;
  const bool turns_back = origin.behind.place == destination || origin.behind.place == 0;
  return turns_back || origin.ahead.seconds < origin.behind.seconds ? origin.ahead : origin.behind;
}

Location OnTheWay(const Problem& problem, const Agent& traveller, const Location& destination, Seconds arrival) {
  const Location& origin = *traveller.location;
  const Seconds elapsed = problem.now - traveller.located_at;
  if (elapsed == 0 && arrival > problem.now) return origin;
  if (problem.now >= arrival) return destination;
  const uint32_t goal = destination.behind.place;
  const bool is_listed = traveller.table != nullptr && traveller.table->Trip(origin, goal);
  const double speed = is_listed ? Distance(problem.config.metric, origin, destination) /
                                       static_cast<double>(arrival - traveller.located_at)
                                 : traveller.speed;
  const Location point = Toward(problem.config.metric, origin, destination, speed * static_cast<double>(elapsed));
  Location position{.x = point.x, .y = point.y};
  const auto seconds = [](Seconds time) { return static_cast<uint32_t>(std::min(time, kLongestListedTrip)); };
  if (const Landmark left = LeftBehind(origin, goal); left.place != 0 && traveller.table != nullptr) {
    position.behind = {left.place, seconds(left.seconds + elapsed)};
  }
  if (is_listed) position.ahead = {goal, seconds(arrival - problem.now)};
  return position;
}

std::optional<Location> IdlePosition(const Problem& problem, AgentIndex agent) {
  const Agent& idler = problem.agents[agent];
  if (!idler.base || !idler.location || idler.unavailable || idler.located_at == problem.now) return idler.location;
  const Seconds trip = problem.Travel(agent, idler.location, idler.base);
  return trip == kNever ? idler.location : OnTheWay(problem, idler, *idler.base, idler.located_at + trip);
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
  if (traveller.located_at >= arrival) return traveller.location;
  return OnTheWay(problem, traveller, *destination, arrival);
}

bool HasArrived(const State& state, AgentIndex agent) {
  return state.allocation.current(agent) && state.allocation.stays(agent)[0].start <= state.problem.now;
}

void Anchor(State& state, AgentIndex agent) {
  state.problem.agents.Edit(agent).location = PositionOf(state, agent);
  state.problem.agents.Edit(agent).located_at = state.problem.now;
}

void Depart(State& state, AgentIndex agent) {
  Anchor(state, agent);
  if (HasArrived(state, agent)) RecordStay(state, agent);
}

void Retarget(State& state, AgentIndex agent) {
  const TaskIndex task = state.allocation.current(agent);
  if (!task) return;
  const Seconds arrival = ArrivalFromAnchor(state.problem, agent, task);
  if (HasArrived(state, agent)) {
    if (arrival <= state.problem.now + 1) return;
    RecordStay(state, agent);
  }
  std::vector<Stay> stays(state.allocation.stays(agent).begin(), state.allocation.stays(agent).end());
  stays[0].start = arrival;
  state.allocation.Set(agent, stays);
}

void PlanHomecoming(State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const Agent& idler = problem.agents[agent];
  const bool is_homeward =
      idler.table != nullptr && idler.base && !idler.unavailable && !state.allocation.current(agent);
  state.homecomings.Set(problem, agent,
                        is_homeward ? idler.located_at + problem.Travel(agent, idler.location, idler.base) : kNever);
}

void SetRoute(State& state, AgentIndex agent, std::span<const TaskIndex> route) {
  std::vector<Stay> stays;
  stays.reserve(route.size());
  for (const TaskIndex task : route) stays.push_back({.task = task, .start = kNever, .end = kNever});
  if (!route.empty() && route[0] == state.allocation.current(agent)) {
    stays[0] = state.allocation.stays(agent)[0];
  } else {
    Depart(state, agent);
    if (!route.empty()) stays[0].start = ArrivalFromAnchor(state.problem, agent, route[0]);
  }
  state.allocation.Set(agent, stays);
  PlanHomecoming(state, agent);
}

}  // namespace muster
