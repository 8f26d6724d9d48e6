// Bounded Max-Sum and Bounded Fast-Max-Sum (Macarthur, Farinelli, Ramchurn and Jennings 2010).
//
// The edge between agent a and task t has the weight
//
//   w(a, t) = max over teams S of |value(S with a) - value(S without a)|.
//
// The nodes keep a spanning tree of high weight (forest.h); the edges outside it are called removed. Max-sum solves the
// tree exactly, with each task's value minimised over its removed edges (tree_max_sum.h). Then
//
//   the optimal objective <= the tree's optimal value + the sum of the removed edges' weights.
//
// The three solvers differ in how a change reaches the tree. `bms` rebuilds it and repeats max-sum. `bfms` rebuilds it
// within k hops of the change, and `greedy-bfms` only attaches a new node to it; these two then resend only the
// messages that change.
//
// Invariants: the tree never has a cycle, and spans each component when no message is in flight. The standing
// allocation is kept until the repair ends, and is replaced only where the new choices gain (incumbent.h). A change
// that comes during a repair is taken in as soon as no message is in flight.
//
// Known without messages: that no message is in flight, which starts the next repair or stage; and, to the service, the
// sums at each root.
//
// Departures from the paper, beside those in the headers named above and in ighs.h:
// - A completed task leaves the graph, as a removed one does. A task whose weights change starts iGHS too.
// - The first tree, and that after a batch of at least 32 changes that touches an eighth of the nodes, is built by GHS.
// - The sums go back down from the root only with `broadcast`, as that costs a message for each node at every change.
//
// Cost of a change: for `bms`, its component. Otherwise the subgraph, the paths from there to the root, and the
// subtrees that a removal cuts off. One step of work is one message, or one maximisation at one task. Not thread-safe.
#pragma once

#include <optional>

#include "solvers/coalition/bounded/forest.h"
#include "solvers/coalition/bounded/graph.h"
#include "solvers/coalition/bounded/tree_max_sum.h"
#include "solvers/coalition/incumbent.h"
#include "solvers/world/solver.h"

namespace muster::bounded {

struct Options {
  Upkeep upkeep = Upkeep::kIncremental;
  int depth = 3;
  bool broadcast = false;
  std::optional<uint64_t> shuffle;  // Seeds a random order of delivery for the tree's messages.
};

// What each phase has cost so far.
struct Costs {
  struct Phase {
    uint64_t messages = 0;
    uint64_t bytes = 0;
    uint64_t checks = 0;
  };
  Phase preprocessing;  // Weights, the tree and contingencies.
  Phase max_sum;
  Phase sums;  // WSUM and SOLUTION, toward the root.
  Phase broadcast;
};

class BoundedMaxSum final : public Solver {
 public:
  BoundedMaxSum(const SolverContext& context, const Options& options);

  void Notice() override;
  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override;
  void Conclude(Proposal& proposal) override;
  std::optional<double> Bound() const override;

  const Graph& graph() const { return graph_; }
  const TreeMaxSum& max_sum() const { return max_sum_; }
  const Costs& costs() const { return costs_; }

 private:
  // Does the next thing and returns the phase that it belongs to, or null if nothing is left.
  Costs::Phase* Step(Budget& budget);
  uint64_t SettleNext();
  uint64_t Propose(Proposal& proposal);

  const WorldView& world_;
  Meter& meter_;
  const Upkeep upkeep_;
  Graph graph_;
  Forest forest_;
  Incumbent incumbent_;
  TreeMaxSum max_sum_;
  NodeQueue removed_;  // Noticed, and not yet taken in.
  NodeQueue changed_;
  bool settling_ = false;
  bool solved_ = false;
  Costs costs_;
};

}  // namespace muster::bounded
