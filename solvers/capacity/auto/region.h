// Picks agents that are likely to gain by trading with each other.
//
// From a seed, it follows what the prices favour: from an agent to the holder of a task that it would like, to another
// candidate of a task that it holds, or to a candidate for each task of an unserved group. Each choice is the best of a
// few random ones. Cost of a step: constant, or one group. Not thread-safe.
#pragma once

#include <cstdint>

#include "solvers/base/random.h"
#include "solvers/capacity/auto/lagrangian_bound.h"

namespace muster::capacity {

class Region {
 public:
  Region(const WorkingAllocation& working, const LagrangianBound& lagrangian, Random& random)
      : working_(working), lagrangian_(lagrangian), random_(random) {}

  // If the problem has no more than `size` agents, it takes them all.
  void Start(AgentIndex seed, size_t size);
  bool grown() const { return agents_.size() >= size_ || tries_left_ == 0 || edges_ >= kMaxEdges; }
  // Returns the work.
  uint64_t Step();

  // Some may have left the problem since.
  const IndexSet<AgentIndex>& agents() const { return agents_; }

 private:
  static constexpr size_t kMaxEdges = 200'000;

  void Add(AgentIndex agent);
  void AddCandidate(TaskIndex task);
  // Profit for load.
  double ProfitDensity(const AgentEdge& edge) const;

  const WorkingAllocation& working_;
  const LagrangianBound& lagrangian_;
  Random& random_;
  IndexSet<AgentIndex> agents_;
  size_t size_ = 0;
  size_t edges_ = 0;
  size_t tries_left_ = 0;
  size_t next_ = 0;  // In the problem's agents, when it takes them all.
};

}  // namespace muster::capacity
