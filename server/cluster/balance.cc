#include "server/cluster/balance.h"

#include <set>
#include <utility>

namespace muster {

Duties DutiesOf(int64_t replica, const Census& census, int64_t most) {
  std::set<std::pair<int64_t, int64_t>> loads;  // Instances and replica.
  for (const Census::Member& member : census.members) {
    if (!member.is_late) loads.emplace(member.instances, member.replica.id);
  }
  Duties duties;
  if (loads.empty()) return duties;
  const auto shift = [&loads](auto load, int64_t by) {
    const auto [instances, id] = *load;
    loads.erase(load);
    loads.emplace(instances + by, id);
    return id;
  };
  for (int64_t left = census.orphans; left > 0; --left) {
    if (shift(loads.begin(), 1) == replica && ++duties.orphans == most) return duties;
  }
  while (std::ssize(duties.receivers) < most) {
    const int64_t fullest = loads.rbegin()->first;
    if (fullest - loads.begin()->first <= 1 + fullest / 10) break;
    const int64_t giver = shift(std::prev(loads.end()), -1);
    const int64_t receiver = shift(loads.begin(), 1);
    if (giver == replica) duties.receivers.push_back(receiver);
  }
  return duties;
}

}  // namespace muster
