#include "tests/solvers/dispatch/referee/timetable.h"

#include <algorithm>
#include <utility>

namespace muster::dispatch_referee {

Itinerary::Itinerary(const World& world, const Roads& roads, AgentSpec agent, std::vector<Call> calls)
    : agent_(std::move(agent)), calls_(std::move(calls)) {
  std::ranges::sort(agent_.breaks, {}, &BreakRule::earliest);
  Spot spot = agent_.location;
  for (const Call& call : calls_) {
    const Spot& site = SpotOf(*call.task, call.role);
    trips_.push_back(roads.Trip(world, agent_, spot, site));
    if (site) spot = site;
  }
  trips_.push_back(roads.Trip(world, agent_, spot, agent_.base));
}

Seconds Itinerary::Driving() const {
  Seconds sum = 0;
  for (const Seconds trip : trips_) sum = std::min(kNever, sum + trip);
  return sum;
}

bool Itinerary::KeepsToCapacities() const {
  for (const auto& [name, capacity] : CapacitiesOf(agent_)) {
    double load = 0;
    for (size_t i = calls_.size(); i-- > 0;) {
      const bool picks_up = calls_[i].role.kind == VisitKind::kWork && calls_[i].task->has_drop_off();
      load += (picks_up ? -1 : 1) * AmountOf(LoadsOf(*calls_[i].task), name);
      if (load > capacity) return false;
    }
  }
  return true;
}

std::vector<std::vector<size_t>> Itinerary::BreakPlacings() const {
  std::vector<std::vector<size_t>> placings(1);
  for (size_t i = 0; i < agent_.breaks.size(); ++i) {
    for (const std::vector<size_t>& shorter : std::exchange(placings, {})) {
      for (size_t leg = shorter.empty() ? 0 : shorter.back(); leg <= trips_.size(); ++leg) {
        placings.push_back(shorter);
        placings.back().push_back(leg);
      }
    }
  }
  return placings;
}

std::optional<std::vector<Seconds>> Itinerary::Starts(Seconds ready, const std::vector<size_t>& legs,
                                                      const std::vector<Seconds>& not_before) const {
  constexpr Seconds kLongestDelay = 400;
  if (Driving() >= agent_.max_duty.value_or(kNever - 1) + 1) return std::nullopt;
  for (Seconds leaves = ready; leaves < ready + kLongestDelay; ++leaves) {
    std::optional<std::vector<Seconds>> times = Walk(ready, leaves, legs, not_before);
    if (!times || times->back() > agent_.shift_end.value_or(kNever)) break;
    if (times->back() - leaves > agent_.max_duty.value_or(kNever)) continue;
    times->pop_back();
    return times;
  }
  return std::nullopt;
}

std::optional<std::vector<Seconds>> Itinerary::Walk(Seconds ready, Seconds leaves, const std::vector<size_t>& legs,
                                                    const std::vector<Seconds>& not_before) const {
  std::vector<Seconds> times;
  Seconds time = ready;
  size_t next_break = 0;
  for (size_t leg = 0; leg <= trips_.size(); ++leg) {
    Seconds to_drive = leg < trips_.size() ? trips_[leg] : 0;
    for (; next_break < legs.size() && legs[next_break] == leg; ++next_break) {
      const BreakRule& rule = agent_.breaks[next_break];
      const Seconds start = std::max(time, rule.earliest);
      if (start > rule.latest) return std::nullopt;
      to_drive -= std::clamp<Seconds>(start - std::max(time, leaves), 0, to_drive);
      time = start + rule.duration;
    }
    time = std::max(time, leaves) + to_drive;
    if (leg == calls_.size()) times.push_back(time);
    if (leg >= calls_.size()) continue;
    time = OpenAt(WindowsOf(*calls_[leg].task, calls_[leg].role), std::max(time, not_before[leg]));
    if (time == kNever) return std::nullopt;
    times.push_back(time);
    time += DurationOf(*calls_[leg].task, calls_[leg].role);
  }
  return times;
}

}  // namespace muster::dispatch_referee
