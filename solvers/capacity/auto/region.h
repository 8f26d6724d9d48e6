// Chooses the neighbourhood for one auction: a set of agents that are likely to gain by exchanging tasks.
//
// It grows from a seed agent. Each step draws a member and adds one of these:
// - the holder of a task that the member would like;
// - another candidate of a task that the member holds;
// - a candidate for each task of an unserved group that the member would like.
//
// Each choice of a task or a candidate is a tournament: of a few random edges, the one with the greatest (gain - u) /
// load wins, where u is the task's multiplier. Cost of a step: constant, or one group. Not thread-safe.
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
  // (gain - u) / load.
  double ProfitDensity(const AgentEdge& edge) const;

  const WorkingAllocation& working_;
  const LagrangianBound& lagrangian_;
  Random& random_;
  IndexSet<AgentIndex> agents_;
  size_t size_ = 0;
  size_t edges_ = 0;
  size_t tries_left_ = 0;
  size_t next_ = 0;  // The next of the problem's agents, when it takes them all.
};

}  // namespace muster::capacity
