#include "solvers/dispatch/rules/stays.h"

#include <algorithm>
#include <limits>

#include "solvers/dispatch/route/schedule.h"
#include "solvers/dispatch/rules/shift.h"

namespace muster::dispatch {
namespace {

uint32_t DelayOf(Seconds seconds) {
  return static_cast<uint32_t>(std::clamp<Seconds>(seconds, 0, std::numeric_limits<uint32_t>::max()));
}

Stay StayAt(const State& state, const Day& day, AgentIndex agent, const Route& route, size_t position) {
  const Slot& slot = route.slots[position];
  const Stop& stop = day.stops[slot.stop];
  const Visit visit = day.VisitOf(slot.stop);
  Seconds arrival = ArrivalAt(day, route, position);
  // An agent that is waiting there has arrived when it did.
  if (const Stay* const before = position == 1 && slot.trip == 0 ? NextStop(state, agent) : nullptr;
      before != nullptr && before->visit() == visit) {
    if (const Seconds arrived = before->start - before->delays.waited; arrived <= state.problem.now) arrival = arrived;
  }
  return {visit.task,
          slot.start,
          slot.start + stop.duration,
          visit.role,
          {.waited = DelayOf(slot.start - arrival), .late_by = DelayOf(slot.start - stop.closes)}};
}

}  // namespace

void ListStays(const State& state, const Day& day, AgentIndex index, const Route& route, std::vector<Stay>& stays) {
  const Agent& agent = state.problem.agents[index];
  stays.clear();
  if (const Stay* const begun = BegunStay(state, index)) {
    stays.push_back(*begun);
    stays[0].end = EndOfBegunStay(state, index);
    stays[0].delays.overtime = 0;
  }
  // An agent that has gone off duty takes no more breaks.
  auto pause = route.empty() && !agent.on_duty ? route.pauses.end() : route.pauses.begin();
  for (size_t position = 1; position <= route.slots.size(); ++position) {
    for (; pause != route.pauses.end() && pause->before == position; ++pause) {
      stays.push_back({.start = pause->start, .end = pause->end, .role = {VisitKind::kBreak}});
    }
    if (position <= route.size()) stays.push_back(StayAt(state, day, index, route, position));
  }

  Seconds back_by = day.stops[route.slots.back().stop].closes;
  if (agent.max_duty && !agent.shift.set_out_at) back_by = std::min(back_by, route.leaves_at + *agent.max_duty);
  const auto last =
      std::find_if(stays.rbegin(), stays.rend(), [](const Stay& stay) { return static_cast<bool>(stay.task); });
  if (last != stays.rend()) last->delays.overtime = DelayOf(route.back_at() - back_by);
}

}  // namespace muster::dispatch
