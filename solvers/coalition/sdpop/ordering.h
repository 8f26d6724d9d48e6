// The minimum-weight elimination heuristic, run in parallel by the agents. The order gives DPOP its pseudo-tree.
//
// Two agents are neighbours when they share a task. An agent's weight is the size of the table that eliminating it
// would make: the product of its remaining neighbours' numbers of choices. In each round, every agent that is lighter
// than all its remaining neighbours is eliminated, and sends them its list of neighbours, which become neighbours of
// each other.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "solvers/base/budget.h"
#include "solvers/network/network.h"
#include "solvers/problem/problem.h"

namespace muster::sdpop {

// An agent with a lower rank is eliminated earlier.
using Rank = std::pair<int64_t, uint64_t>;

// Valid until the problem changes. Not thread-safe.
class Ordering {
 public:
  enum class State { kRunning, kDone, kTooWide };

  // It gives up when a table would have more than `max_axes` agents.
  Ordering(const Problem& problem, Meter& meter, size_t max_axes);

  State Run(Budget& budget);
  // Once done. The first part is positive.
  Rank rank(AgentIndex agent) const { return {members_[agent].round, problem_.agents[agent].key}; }

 private:
  // The logarithm of a table's size, and a tie-break.
  using Weight = std::pair<double, uint64_t>;

  struct Neighbour {
    double domain = 0;  // The logarithm of its number of choices.
    Weight weight;      // As last heard.
  };
  using Neighbours = absl::btree_map<AgentIndex, Neighbour>;
  struct Member {
    Neighbours neighbours;
    Weight weight;
    int64_t round = 0;  // 0 until it is eliminated.
  };
  // A new weight or, if `left` is set, the neighbours of a sender that has been eliminated.
  struct Note {
    Weight weight;
    const Neighbours* left = nullptr;
  };

  void Announce(AgentIndex agent);
  bool EliminateIfLightest(AgentIndex agent);
  void Hear(const Network<Note>::Message& message);

  const Problem& problem_;
  Network<Note> network_;
  size_t max_axes_;
  IndexMap<AgentIndex, Member> members_;
  IndexSet<AgentIndex> reweigh_;
  IndexSet<AgentIndex> awake_;
  int64_t round_ = 0;
};

}  // namespace muster::sdpop
