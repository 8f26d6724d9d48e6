// GHS: the distributed spanning tree of Gallager, Humblet and Spira (1983), here of maximum weight, with the additions
// that iGHS makes to it (Macarthur, Farinelli, Ramchurn and Jennings 2010, Algorithm 2).
//
// Each node starts as a fragment. A fragment finds its heaviest outgoing edge (Initiate, Test, Accept, Reject, Report)
// and joins over it (ChangeRoot, Connect), until none is left. One node is woken; messages wake the others. A node
// drops its old branches as it wakes, so the edges that both ends call a branch never form a cycle.
//
// In a subgraph, a frontier node answers Connect and Test with Frontier, and the edge becomes an exit. The last Reports
// bring the core the heaviest exit to each part outside, and ChangeFrontierRoot has all of those joined. The paper
// joins only the heaviest of all, which would leave a forest.
//
// At the end each node's parent leads to one root. Cost: at most 2E + 5N log N messages. Not thread-safe.
#pragma once

#include <span>
#include <vector>

#include "solvers/coalition/bounded/graph.h"

namespace muster::bounded {

class Ghs {
 public:
  enum class Scope {
    kComponent,  // Every edge that can be reached.
    kSubgraph,   // The edges that a flood has left basic.
  };

  explicit Ghs(Graph& graph) : graph_(graph) {}

  void Start(Node node, Scope scope);
  void Receive(TreeMessage message);

 private:
  struct State {
    uint64_t run = 0;
    int level = 0;
    Rank name;
    bool finding = false;
    bool retry_deferred = false;  // Something has happened that a deferred message may have waited for.
    int reports_due = 0;
    Node tested;
    Node best_via;
    Rank best;
    std::vector<Node> untested;  // The heaviest last.
    std::vector<Exit> own_exits;
    std::vector<Exit> exits;  // Of the subtree, at this level.
    std::vector<TreeMessage> deferred;
  };

  void Wake(Node node);
  // Each returns false, having done nothing, if the message has to wait.
  bool Handle(const TreeMessage& message);
  bool OnConnect(Node node, Node from, const TreeNote& note);
  bool OnTest(Node node, Node from, const TreeNote& note);
  bool OnReport(Node node, Node from, const TreeNote& note);
  void OnInitiate(Node node, Node from, const TreeNote& note);
  void OnFrontier(Node node, Node from, const TreeNote& note);

  // Null if none is left.
  Link* HeaviestBasic(Node node);
  void ConnectAlone(Node node);
  void Connect(Node node, Link& link);
  void Reject(Node node, Node peer);
  void Test(Node node);
  void Report(Node node);
  void ChangeRoot(Node node);
  // At a node of the last core, with the exits of the other half.
  void Halt(Node node, std::span<const Exit> others);
  void JoinExits(Node node, std::vector<Exit> exits);

  Graph& graph_;
  Scope scope_ = Scope::kComponent;
  NodeMap<State> states_;
};

}  // namespace muster::bounded
