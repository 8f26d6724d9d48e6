// The agents agree on the order in which they are eliminated, which gives DPOP its pseudo-tree.
//
// Two agents are neighbours when they share a task. In each round, an agent whose table would be smaller than any of
// its remaining neighbours' takes the next place, and tells them who its neighbours were: they become neighbours of
// each other. This is the minimum-weight elimination heuristic, run in parallel.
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
  // A new weight, or with `left`, the farewell of an eliminated agent.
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
