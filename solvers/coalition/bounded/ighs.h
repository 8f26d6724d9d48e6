// iGHS: rebuilds the tree within k hops of one node (Macarthur, Farinelli, Ramchurn and Jennings 2010, Algorithms 1
// and 2).
//
// Phase 1 floods k hops out, and takes each edge that it crosses out of the tree. Once every Flood is acknowledged,
// phase 2 runs GHS on those edges. A node on the rim that still has a branch is a frontier node: it takes no part, and
// answers with Frontier. The rebuilt tree is then joined to each part of the old one by a single edge, so no cycle
// forms, and all that was connected or flooded is connected at the end.
//
// Departures from the paper:
// - A factor graph is bipartite, so no edge joins two nodes of the rim: its edges are external just if no Flood came
//   over them. The last hop of Floods and the External answers are not sent.
// - Two frontier nodes may belong to one part. Each asks up its parents (WhichPart), and names its part in Frontier.
//   A part that is joined below its top turns the parents between round (Reverse).
//
// Cost: GHS and two messages for each edge of the subgraph, and two for each node between a frontier node and the top
// of its part. Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "solvers/coalition/bounded/ghs.h"
#include "solvers/coalition/bounded/graph.h"

namespace muster::bounded {

class Ighs {
 public:
  Ighs(Graph& graph, Ghs& ghs) : graph_(graph), ghs_(ghs) {}

  // For a node with an edge, and a depth of at least 1.
  void Start(Node node, int depth);
  // Takes the messages of both phases, and passes on those of GHS.
  void Receive(TreeMessage message);

 private:
  struct State {
    uint64_t run = 0;
    int hops_left = -1;
    int acks_due = 0;
    Node ack_to;  // Whose Flood is acknowledged when all of this node's have been. Itself at the starting node.
    bool cut_off = false;  // The flood took its parent.
    std::optional<bool> frontier;
    Node part;
    bool rooted = false;
    std::vector<Node> askers;
  };

  State& StateOf(Node node);
  void Open(Node node, Link& link);
  void Spread(Node node, Node from, int hops_left);
  void OnFlood(Node node, Node from, int hops_left);
  void OnFloodAck(Node node);
  bool IsFrontier(Node node);
  void OnQuestion(Node node, Node from);
  void AnswerAskers(Node node, Node part, bool rooted);
  void HangFrom(Node node, Node parent);

  Graph& graph_;
  Ghs& ghs_;
  NodeMap<State> states_;
};

}  // namespace muster::bounded
