#include "solvers/model/timed/movement.h"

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

}  // namespace

std::optional<Location> PositionOf(const State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const Agent& traveller = problem.agents[agent];
  const TaskIndex task = state.allocation.current(agent);
  if (!task || !problem.tasks[task].location) return traveller.location;
  const Location destination = *problem.tasks[task].location;
  if (!traveller.location) return destination;
  const Seconds arrival = state.allocation.stays(agent)[0].start;
  if (traveller.located_at >= arrival) return traveller.location;
  if (problem.now >= arrival) return destination;
  const double covered = traveller.speed * static_cast<double>(problem.now - traveller.located_at);
  return Toward(problem.config.metric, *traveller.location, destination, covered);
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
}

}  // namespace muster
