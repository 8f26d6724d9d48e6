// What the clock and an agent's published stays say of where it is, and of what it has still to do in its shift.
//
// An agent's `location` is where it was at `shift.departs_at`, or will be until then. From there it heads for its first
// stop, or without one for its base. While `shift.has_begun`, its first stay is in progress and it does not move.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/dispatch/route/terms.h"
#include "solvers/world/rules.h"

namespace muster::dispatch {

// The agent's stay that is in progress, or null.
const Stay* BegunStay(const State& state, AgentIndex agent);
// Its stays that have not begun.
std::span<const Stay> PlannedStays(const State& state, AgentIndex agent);
// The first of those that is no break, or null.
const Stay* NextStop(const State& state, AgentIndex agent);

// Null if the agent has no part in the task that is its for good.
const Service* ServiceOf(const Task& task, const std::string& agent);
Seconds WorkDuration(const TaskSpec& task, size_t need);

// When the stay in progress is expected to end. One that awaits its report and has overrun is expected to need half as
// long again as it has overrun, and a minute at least.
Seconds EndOfBegunStay(const State& state, AgentIndex agent);
// Whether only a report ends the stay: it is the last that the agent makes for a task that ends by report.
bool AwaitsReport(const Problem& problem, const Stay& stay);

struct Whereabouts {
  std::optional<Location> position;
  Seconds driven = 0;  // Since its `location`.
};
Whereabouts Locate(const State& state, AgentIndex index);
// Whether it is within the arrival radius. Something without a location is anywhere.
bool IsAt(const Problem& problem, AgentIndex agent, const std::optional<Location>& position,
          const std::optional<Location>& place);

// The order in which breaks are taken.
std::vector<BreakRule> SortedBreaks(const AgentSpec& agent);
// How many of those it has taken.
size_t TakenBreaks(const ShiftProgress& shift, std::span<const BreakRule> sorted);
void SetTakenBreaks(ShiftProgress& shift, std::span<const BreakRule> sorted, size_t count);

// When the agent could leave `position`, and the breaks that it then has ahead.
struct Readiness {
  Seconds ready = 0;
  std::vector<BreakRule> breaks;
};
Readiness ReadinessOf(const State& state, AgentIndex index, const std::optional<Location>& position);

}  // namespace muster::dispatch
