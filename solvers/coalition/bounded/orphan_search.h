// Rejoins a subtree whose parent has gone, by its heaviest edge to the outside, however far off that is.
//
// The orphan marks its subtree (Mark, Marked). Each marked node then asks along its rejected edges, the heaviest first,
// until one leads to an unmarked node (Search, Ask, Answer, Found). The subtree is turned to hang from the best of
// these (Reroot, InstConnect); with none, it is a component. The paper has no such step: iGHS alone sees only k hops.
//
// New edges are left out. The others lay within one tree before the removal, so when every orphan has searched they do
// again. Cost: four messages for each node of the subtree, and two for each edge asked along. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/coalition/bounded/graph.h"

namespace muster::bounded {

class OrphanSearch {
 public:
  explicit OrphanSearch(Graph& graph) : graph_(graph) {}

  void Start(Node orphan) { Mark(orphan); }
  void Receive(const TreeMessage& message);

 private:
  struct State {
    uint64_t run = 0;  // In which it was marked.
    int replies_due = 0;
    Node best_via;
    Rank best;
    std::vector<Node> unasked;  // The heaviest last.
  };

  void Mark(Node node);
  void AfterMarking(Node node);
  void Search(Node node);
  void AskNext(Node node);
  void Weigh(Node node, Node via, const Rank& rank);
  void Reroot(Node node);

  Graph& graph_;
  NodeMap<State> states_;
};

}  // namespace muster::bounded
