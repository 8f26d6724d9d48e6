#include "solvers/dispatch/rules/shift.h"

#include <algorithm>

namespace muster::dispatch {
namespace {

// An agent that has served nothing has no breaks published, but it is taken to have rested while it stood idle. Moves
// `taken` past the breaks that it has had, or is too far into to put off, and returns the end of the last.
Seconds RestWhileIdle(const Agent& agent, Seconds now, std::span<const BreakRule> breaks, size_t& taken) {
  Seconds rested_at = std::max(agent.shift.idle_since, agent.shift_start);
  for (; taken < breaks.size(); ++taken) {
    const BreakRule& rule = breaks[taken];
    const Seconds start = std::max(rested_at, rule.earliest);
    if (start > rule.latest) continue;
    if (start + rule.duration > now && rule.latest >= now) break;
    rested_at = start + rule.duration;
  }
  return rested_at;
}

}  // namespace

const Stay* BegunStay(const State& state, AgentIndex agent) {
  const std::span<const Stay> stays = state.allocation.stays(agent);
  return state.problem.agents[agent].shift.has_begun && !stays.empty() ? stays.data() : nullptr;
}

std::span<const Stay> PlannedStays(const State& state, AgentIndex agent) {
  return state.allocation.stays(agent).subspan(BegunStay(state, agent) != nullptr ? 1 : 0);
}

const Stay* NextStop(const State& state, AgentIndex agent) {
  for (const Stay& stay : PlannedStays(state, agent)) {
    if (stay.task) return &stay;
  }
  return nullptr;
}

const Service* ServiceOf(const Task& task, const std::string& agent) {
  const auto found = std::ranges::find(task.services, agent, &Service::agent);
  return found == task.services.end() ? nullptr : &*found;
}

Seconds WorkDuration(const TaskSpec& task, size_t need) {
  return need < task.needs.size() ? task.needs[need].duration.value_or(task.duration) : task.duration;
}

bool AwaitsReport(const Problem& problem, const Stay& stay) {
  return stay.task && problem.EndsByReport(stay.task) &&
         (!stay.visit().IsWork() || !problem.tasks[stay.task].has_drop_off());
}

Seconds EndOfBegunStay(const State& state, AgentIndex agent) {
  constexpr Seconds kLeastOverrun = 60;
  const Problem& problem = state.problem;
  const Stay& stay = *BegunStay(state, agent);
  if (!stay.task) return std::max(stay.end, problem.now);
  const Task& task = problem.tasks[stay.task];
  const Seconds due =
      stay.start + (stay.visit().IsWork() ? WorkDuration(task, stay.role.number) : task.drop_off.duration);
  Seconds end = due;
  while (end <= problem.now && AwaitsReport(problem, stay)) end += std::max(kLeastOverrun, (end - due) / 2);
  return std::max(end, problem.now);
}

Whereabouts Locate(const State& state, AgentIndex index) {
  const Problem& problem = state.problem;
  const Agent& agent = problem.agents[index];
  const Seconds elapsed = problem.now - agent.shift.departs_at;
  if (elapsed <= 0 || !agent.location || agent.unavailable || BegunStay(state, index) != nullptr)
    return {agent.location};
  const Stay* const next = NextStop(state, index);
  const std::optional<Location>& goal =
      next != nullptr ? LocationOf(problem.tasks[next->task], next->role) : agent.base;
  if (!goal) return {agent.location};
  const Traveller traveller = problem.TravellerOf(index);
  const Seconds trip = traveller.Trip(agent.location, goal);
  if (trip == kNever) return {agent.location};
  return {traveller.Along(*agent.location, *goal, elapsed, trip), std::min(elapsed, trip)};
}

bool IsAt(const Problem& problem, AgentIndex agent, const std::optional<Location>& position,
          const std::optional<Location>& place) {
  return !position || !place || problem.TravellerOf(agent).IsAt(*position, *place, problem.config.ArrivalRadius());
}

std::vector<BreakRule> SortedBreaks(const AgentSpec& agent) {
  std::vector<BreakRule> sorted = agent.breaks;
  std::ranges::sort(sorted, {},
                    [](const BreakRule& rule) { return std::tuple(rule.earliest, rule.latest, rule.duration); });
  return sorted;
}

size_t TakenBreaks(const ShiftProgress& shift, std::span<const BreakRule> sorted) {
  if (shift.last_break_count == 0) return 0;
  const auto first = std::ranges::lower_bound(sorted, shift.last_break, {}, &BreakRule::earliest);
  const auto same = static_cast<size_t>(std::ranges::count(sorted, shift.last_break, &BreakRule::earliest));
  return static_cast<size_t>(first - sorted.begin()) + std::min<size_t>(same, shift.last_break_count);
}

void SetTakenBreaks(ShiftProgress& shift, std::span<const BreakRule> sorted, size_t count) {
  if (count == 0 || count > sorted.size()) return;
  shift.last_break = sorted[count - 1].earliest;
  shift.last_break_count =
      static_cast<uint32_t>(std::ranges::count(sorted.first(count), shift.last_break, &BreakRule::earliest));
}

Readiness ReadinessOf(const State& state, AgentIndex index, const std::optional<Location>& position) {
  const Problem& problem = state.problem;
  const Agent& agent = problem.agents[index];
  Readiness readiness{std::max(problem.now, agent.shift_start)};
  Seconds& ready = readiness.ready;
  const Stay* const begun = BegunStay(state, index);
  if (begun != nullptr) ready = std::max(ready, EndOfBegunStay(state, index));

  readiness.breaks = SortedBreaks(agent);
  size_t taken = TakenBreaks(agent.shift, readiness.breaks);
  if (!agent.shift.has_served && !agent.shift.turned_out_at) {
    ready = std::max(ready, RestWhileIdle(agent, problem.now, readiness.breaks, taken));
  }
  if (agent.shift.turned_out_at) {
    ready = std::max(ready, *agent.shift.turned_out_at);
  } else if (agent.turnout > 0 && IsAt(problem, index, position, agent.base)) {
    ready += agent.turnout;
  }

  // A break that work has run over is taken as soon as it can be.
  readiness.breaks.erase(readiness.breaks.begin(), readiness.breaks.begin() + static_cast<ptrdiff_t>(taken));
  Seconds free_at = ready;
  for (BreakRule& rule : readiness.breaks) {
    free_at = std::max(free_at, rule.earliest);
    rule.latest = rule.latest >= kNoDeadline ? kNoLimit : std::max(rule.latest, free_at);
    free_at += rule.duration;
  }
  return readiness;
}

}  // namespace muster::dispatch
