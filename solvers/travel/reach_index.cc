#include "solvers/travel/reach_index.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace muster {

int ReachIndex::ClassOf(const Traveller& traveller) { return std::ilogb(std::max(traveller.speed(), 1e-9)); }

bool ReachIndex::Put(AgentIndex agent, const std::optional<Location>& position, const Traveller& traveller) {
  if (agents_.contains(agent) && entries_[agent].position == position && entries_[agent].traveller == traveller) {
    return false;
  }
  Erase(agent);
  agents_.insert(agent);
  entries_[agent] = {position, Waypoint::Of(metric_, position), traveller};
  top_speed_ = std::max(top_speed_, traveller.speed());
  if (!position) {
    placeless_.insert(agent);
    return true;
  }
  SpeedClass& peers = classes_.try_emplace(ClassOf(traveller), metric_).first->second;
  peers.places.Put(agent.slot(), *position);
  peers.top_speed = std::max(peers.top_speed, traveller.speed());
  ++peers.size;
  if (traveller.has_table() && (position->behind.place != 0 || position->ahead.place != 0)) listed_.insert(agent);
  return true;
}

void ReachIndex::Erase(AgentIndex agent) {
  if (!agents_.contains(agent)) return;
  agents_.erase(agent);
  placeless_.erase(agent);
  listed_.erase(agent);
  if (!entries_[agent].position) return;
  SpeedClass& peers = classes_.at(ClassOf(entries_[agent].traveller));
  peers.places.Erase(agent.slot());
  --peers.size;
}

const std::vector<ReachIndex::Reach>& ReachIndex::Soonest(const std::optional<Location>& place, size_t count,
                                                          uint64_t draw, absl::FunctionRef<bool(AgentIndex)> accepts) {
  found_.clear();
  const IndexSet<AgentIndex>& present = place ? placeless_ : agents_;
  for (size_t i = 0; i < present.size() && found_.size() < count; ++i) {
    const AgentIndex agent = present[(draw % present.size() + i) % present.size()];
    if (accepts(agent)) found_.push_back({.agent = agent});
  }
  if (!place || found_.size() == count) return found_;

  const Waypoint goal = Waypoint::Of(metric_, place);
  const auto measure = [&](AgentIndex agent) {
    const Entry& entry = entries_[agent];
    const double seconds = entry.traveller.Trip(entry.waypoint, goal);
    if (seconds < kNoWay) found_.push_back({seconds, entry.traveller.Distance(entry.waypoint, goal), agent});
  };
  if (goal.behind.place != 0) {
    for (const AgentIndex agent : listed_) {
      if (accepts(agent)) measure(agent);
    }
  }
  for (const auto& [number, peers] : classes_) {
    if (peers.size == 0) continue;
    peers.places.Nearest(
        *place, count, [&](size_t slot) { return !GoesByTable(AgentIndex(slot), *place) && accepts(AgentIndex(slot)); },
        [&](size_t slot) { measure(AgentIndex(slot)); });
  }
  std::ranges::stable_sort(found_, {}, [](const Reach& reach) { return std::pair(reach.seconds, reach.distance); });
  found_.resize(std::min(found_.size(), count));
  return found_;
}

void ReachIndex::Within(const std::optional<Location>& place, double seconds, double distance,
                        absl::FunctionRef<void(AgentIndex)> visit) const {
  for (const AgentIndex agent : place ? placeless_ : agents_) visit(agent);
  if (!place) return;
  // Where time is no limit, the trees answer for the agents with listed times too.
  const bool asks_tables = seconds < kNoWay && place->behind.place != 0;
  if (asks_tables) std::ranges::for_each(listed_, visit);
  for (const auto& [number, peers] : classes_) {
    const double radius = seconds < kNoWay ? std::min(distance, (seconds + 1) * peers.top_speed) : distance;
    peers.places.Within(*place, std::min(radius, 1e100), [&](size_t slot) {
      if (!asks_tables || !listed_.contains(AgentIndex(slot))) visit(AgentIndex(slot));
    });
  }
}

}  // namespace muster
