// Keeps a rooted spanning tree of each component of a coalition problem's factor graph as the problem changes.
//
// A task weighs its edges (Equation 2 of Macarthur, Farinelli, Ramchurn and Jennings 2010) and tells its candidates.
// Either end sees an edge go, without a message. The paper forbids changes closer than 2k + 1 at one time, so the
// repairs that a batch calls for run one after another: orphaned subtrees first, then new nodes, then changed ones. One
// whose edges have all been taken in by an earlier repair is skipped.
//
// The forest holds its own copy of the edges, so a repair can finish whatever happens to the problem meanwhile.
// Not thread-safe.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/coalition/bounded/ghs.h"
#include "solvers/coalition/bounded/graph.h"
#include "solvers/coalition/bounded/ighs.h"
#include "solvers/coalition/bounded/orphan_search.h"
#include "solvers/coalition/rules/contribution.h"
#include "solvers/world/solver.h"

namespace muster::bounded {

enum class Upkeep {
  kRebuild,      // GHS on each component that has changed.
  kIncremental,  // iGHS around each change, and at a removed node's contingency.
  kGreedy,       // A node with a new edge takes its heaviest edge to each tree that it touches: iGHS of depth 1.
};

class Forest {
 public:
  Forest(const SolverContext& context, Graph& graph, Upkeep upkeep, int depth);

  // While it is not quiet, only Deliver and AppointContingency may be called. The methods return the work done.
  bool quiet() const { return graph_.network().empty(); }
  uint64_t Deliver();

  uint64_t Remove(Node node);
  // Takes in a node that is new or has changed, as the world now has it.
  uint64_t Update(Node node);

  bool needs_repair() const { return !orphans_.empty() || !newcomers_.empty() || !changed_.empty(); }
  uint64_t StartRepair();

  // Appoints the node's contingency: the neighbour on its heaviest tree edge, which starts iGHS if the node is removed.
  // Call for each edited node, once no repair is needed.
  void AppointContingency(Node node);

 private:
  uint64_t Weigh(TaskIndex task);
  // Tells `node` that its edge to `peer` has gone.
  void Unlink(Node node, Node peer);
  void MarkStale(Node node);
  void OnWeight(Node agent, Node task, const TreeNote& note);
  bool IsBulk() const;

  const WorldView& world_;
  Meter& meter_;
  Graph& graph_;
  const uint64_t seed_;
  const Upkeep upkeep_;
  const int depth_;
  Ghs ghs_;
  Ighs ighs_;
  OrphanSearch search_;
  IndexSet<Node> known_;
  NodeQueue orphans_;
  NodeQueue newcomers_;
  NodeQueue changed_;
  bool rebuilding_ = false;                  // The queued nodes get GHS, whatever the upkeep.
  std::vector<Contribution> contributions_;  // Scratch.
};

}  // namespace muster::bounded
