// What each node of the factor graph knows of its edges and of the tree, and the messages that build the tree.
//
// The protocols share one Graph, but a node's handler reads and writes only that node's Vertex. Not thread-safe.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/coalition/bounded/nodes.h"
#include "solvers/network/network.h"

namespace muster::bounded {

// An edge's weight, made distinct from all others as GHS needs. The default is below every edge's.
struct Rank {
  double weight = -1;
  uint64_t tie = 0;
  TaskIndex task;
  AgentIndex agent;

  bool is_edge() const { return weight >= 0; }
  auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The sums that WSUM and SOLUTION messages carry.
struct Totals {
  double tree_value = 0;      // Of the choices, with each task minimised over its removed edges.
  double removed_weight = 0;  // The paper's W: the sum of the removed edges' weights.
  double solution = 0;        // The real value of the choices.

  bool operator==(const Totals&) const = default;
};

// What max-sum remembers of an edge. Both ends forget it together, when the edge's role changes.
struct Exchange {
  enum Role : uint8_t { kRemoved, kToParent, kToChild };

  Role role = kRemoved;
  std::optional<bool> told_joins;
  std::optional<bool> heard_joins;
  bool declined = false;
  bool has_grand_totals = false;  // Of the child.
  std::optional<double> utility;  // From a child.
  std::optional<Totals> totals;   // From a child.
};

// One end of an edge.
struct Link {
  enum Status : uint8_t {
    kNew,     // No repair has looked at it yet.
    kBasic,   // The repair in hand has still to decide.
    kBranch,  // In the tree.
    kRejected,
  };

  Node peer;
  Status status = kNew;
  bool is_contingency = false;  // This node is the peer's contingency.
  uint32_t candidate = 0;       // At a task: the peer's place among its candidates.
  Rank rank;
  double most = 0;  // The most that the agent can add to any team of the task.
  Exchange exchange;

  bool is_branch() const { return status == kBranch; }
};

struct Vertex {
  std::vector<Link> links;  // In order of peer.
  Node parent;              // Nobody, at a root.
  Node contingency;
  bool stale = false;   // It has changed since a repair last took in all its edges.
  bool orphan = false;  // It has lost its parent, and its subtree has not looked for another.

  // Where the link to `peer` is, or would be.
  auto Place(Node peer) { return std::ranges::lower_bound(links, peer, {}, &Link::peer); }
  Link& To(Node peer) { return *Place(peer); }
  const Link* Find(Node peer) const {
    const auto place = std::ranges::lower_bound(links, peer, {}, &Link::peer);
    return place != links.end() && place->peer == peer ? &*place : nullptr;
  }
  // The peers of the links with that status, the heaviest last.
  std::vector<Node> ByRank(Link::Status status) const;
};

// An edge from the subgraph that iGHS rebuilds to a part: one of the connected pieces of the old tree that lie outside
// the subgraph.
struct Exit {
  Node part;            // The part's topmost node, which names it.
  bool rooted = false;  // The part holds an old root.
  bool anchor = false;  // The subgraph is to hang from this part; the others hang from the subgraph.
  Rank rank;
  Node via;  // The next hop toward the edge from the node that stores this. Not sent.
};

struct TreeNote {
  enum Kind : uint8_t {
    // Upkeep.
    kWeight,       // rank, most
    kContingency,  // flag: appointed, or else relieved
    // GHS.
    kConnect,   // number: level
    kInitiate,  // number: level; rank: the fragment's name; flag: find
    kTest,      // number: level; rank: the fragment's name
    kAccept,
    kReject,
    kReport,  // rank, exits
    kChangeRoot,
    kFrontier,            // part; flag: rooted
    kChangeFrontierRoot,  // exits, without their ranks
    // iGHS.
    kFlood,  // number: hops left
    kFloodAck,
    kWhichPart,
    kPart,         // part; flag: rooted
    kInstConnect,  // flag: the sender becomes the child, or else the parent
    kReverse,
    // The search of an orphaned subtree.
    kMark,
    kMarked,
    kSearch,
    kAsk,
    kAnswer,  // flag: outside
    kFound,   // rank
    kReroot,
  };

  Kind kind = kWeight;
  bool flag = false;
  int number = 0;
  Node part;
  Rank rank;
  double most = 0;
  std::vector<Exit> exits;
};

using TreeMessage = Network<TreeNote>::Message;

class Graph {
 public:
  explicit Graph(Meter& meter) : network_(meter) {}

  const Vertex& operator[](Node node) const { return vertices_[node]; }
  Vertex& operator[](Node node) { return vertices_[node]; }
  // For a change of the node's edges, branches or parent.
  Vertex& Edit(Node node) {
    edited_.Push(node);
    return vertices_[node];
  }
  NodeQueue& edited() { return edited_; }

  // One repair runs at a time. Its messages bear its number, by which a node tells that its state is out of date.
  uint64_t run() const { return run_; }
  void BeginRun() { ++run_; }

  void Send(Node from, Node to, TreeNote note);
  // Sends `note` on each branch but that to the parent, and returns how many there are.
  int SendToChildren(Node from, const TreeNote& note);
  Network<TreeNote>& network() { return network_; }
  const Network<TreeNote>& network() const { return network_; }

 private:
  NodeMap<Vertex> vertices_;
  NodeQueue edited_;
  uint64_t run_ = 0;
  Network<TreeNote> network_;
};

}  // namespace muster::bounded
