// Fast-Max-Sum on a rooted forest, and the WSUM and SOLUTION propagation that bounds its result (Macarthur, Farinelli,
// Ramchurn and Jennings 2010, Section 5.1). In each stage a node waits for the neighbours that it has never heard from,
// and sends only what differs from what it last sent.
//
// 1. Utilities go up. Each is the best value of the sender's subtree if the edge's agent joins the edge's task, less
//    the best value if it does not.
// 2. Choices come down, and say whether the agent of the edge joins the task. They are optimal for the tree.
// 3. An agent that the tree leaves idle applies, over a removed edge, to the task that it could add most to. A task
//    with removed edges admits the best team among all who chose it, which can only raise its real value.
// 4. The tree's value, the removed weight and the real value are summed toward the root.
// 5. If asked, the root's sums go back down to every node.
//
// Departures from the paper: its downward messages are marginals, from which agents that tie could choose
// inconsistently; and it leaves open how an agent picks among the tasks of its removed edges, which the tree values
// alike. Not thread-safe.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/coalition/bounded/graph.h"
#include "solvers/coalition/bounded/task_function.h"
#include "solvers/coalition/incumbent.h"
#include "solvers/coalition/rules/team_marginals.h"
#include "solvers/world/solver.h"

namespace muster::bounded {

class TreeMaxSum {
 public:
  enum Stage : uint8_t { kUtility, kChoose, kAdmit, kSum, kBroadcast, kDone };

  TreeMaxSum(const SolverContext& context, Graph& graph, Incumbent& incumbent, bool broadcast);

  // While it is not quiet, only Deliver may be called.
  bool quiet() const { return network_.empty(); }
  void Deliver();

  void Remove(Node node);
  // The node is new, or has changed in the world.
  void Update(Node node);
  // Takes in the node's place in the tree. All edited nodes have to do so before the tree changes again. With `afresh`
  // the node forgets all that it has sent and heard; so must its neighbours.
  void Settle(Node node, bool afresh);

  // The first stage in which a node waits for its turn.
  Stage stage() const;
  // Gives one node its turn, and returns the work done. The graph must be that of the world.
  uint64_t Step();

  // Once done: the sums of all roots.
  Totals totals() const { return {tree_value_.value(), removed_weight_.value(), solution_.value()}; }
  // Once done, with the broadcast: what the node has been told of its component.
  const std::optional<Totals>& KnownTo(Node node) const { return states_[node].grand_totals; }

 private:
  struct Note {
    Stage stage = kUtility;
    bool flag = false;
    double utility = 0;
    Totals totals;
  };
  struct State {
    std::optional<double> sent_utility;
    std::optional<Totals> sent_totals;
    std::optional<Totals> grand_totals;
    Totals own;
    Totals counted;  // As a root.
  };
  struct TaskState {
    std::optional<TreeFunction> function;  // Of the branches, in the order of the links.
    double heaviest = 0;
  };

  void SendUtility(Node node);
  void Reduce(TaskIndex task);
  // Fills offsets_ with what each branch's agent loses by joining, and returns the parent's place among them.
  std::optional<size_t> GatherOffsets(TaskIndex task);
  void Choose(TaskIndex task);
  void Choose(AgentIndex agent);
  void Tell(Node node, Link& link, bool joins);
  void Admit(TaskIndex task);
  void AddUp(Node node);
  void CountAsRoot(Node node, const Totals& totals);
  void Learn(Node node, const Totals& grand_totals);
  void Broadcast(Node node);
  void Send(Node from, Node to, const Note& note);

  const WorldView& world_;
  Meter& meter_;
  Graph& graph_;
  Incumbent& incumbent_;
  const bool broadcast_;
  Network<Note> network_;
  NodeMap<State> states_;
  IndexMap<TaskIndex, TaskState> tasks_;
  std::array<NodeQueue, kDone> turns_;
  Stage last_stage_ = kDone;
  int64_t counted_roots_ = 0;  // Those with a sum other than 0.
  Sum tree_value_;
  Sum removed_weight_;
  Sum solution_;
  TeamMarginals marginals_;
  std::vector<double> offsets_;  // Scratch.
  std::vector<uint32_t> team_;   // Scratch.
};

}  // namespace muster::bounded
