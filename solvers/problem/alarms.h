#pragma once

#include <tuple>

#include "absl/container/btree_set.h"
#include "solvers/problem/problem.h"

namespace muster {

// At most one time for each agent, soonest first. Not thread-safe.
class Alarms {
 public:
  // A time that has come, or kNever, only takes the agent's earlier one away.
  void Set(const Problem& problem, AgentIndex agent, Seconds time) {
    if (!queue_.empty()) queue_.erase(entries_[agent]);
    if (time > problem.now && time < kNever) queue_.insert(entries_[agent] = {time, problem.agents[agent].key, agent});
  }

  Seconds next() const { return queue_.empty() ? kNever : std::get<Seconds>(*queue_.begin()); }
  AgentIndex Take() { return std::get<AgentIndex>(queue_.extract(queue_.begin()).value()); }

 private:
  using Entry = std::tuple<Seconds, uint64_t, AgentIndex>;

  absl::btree_set<Entry> queue_;
  IndexMap<AgentIndex, Entry> entries_;
};

}  // namespace muster
