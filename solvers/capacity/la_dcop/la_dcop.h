// LA-DCOP: low-communication approximate DCOP (Scerri, Farinelli, Okamoto and Tambe 2005, Algorithms 1 and 2).
//
// Each task has one token, which goes from candidate to candidate in random order. An agent whose capability reaches
// the token's threshold keeps it if the task is in its best knapsack (MAXCAP), and passes on the tokens that this
// evicts. The tasks of a group must be served together, so the group's owner keeps their real tokens and sends out
// potential tokens. An agent retains a potential token as a promise, while it does other work. When enough are
// retained, the owner locks those agents by sending them the real tokens.
//
// Invariants: every task has exactly one real token; no agent is overloaded; a group is proposed only when all its
// locks have been accepted. A change makes the tokens of the tasks that it touches stale, and new ones are made for
// those that no agent holds, so no token is lost with a removed agent. All other tokens travel on.
//
// Known without messages: a task, or its owner, knows its candidates and how their values are spread. A node sees a
// neighbour change or leave, and knows its part of the standing allocation. As in the paper, whoever sets a threshold
// knows the team's load.
//
// Departures from the paper:
// - A token goes only to candidates, and its threshold is a quantile of their capabilities, so values of any scale
//   work. Where their loads differ, a capability is the gain less a charge for load, which rises with the team's
//   utilisation.
// - A token that all have refused does not circulate. It tries the candidates below its threshold, best first, and then
//   rests at its task until an agent that refused it has room and invites it.
// - MAXCAP weighs gains, which include the delay cost saved, and a locked task at the gain of its whole group.
// - Potential tokens have one total order of precedence, and a lower one makes way for a higher, so groups cannot
//   deadlock.
// - An agent reports the gain that it would lose by a lock, and the owner locks only a team that gains more than that.
//   Of XOR-K it locks the best K, not the first. An agent that breaks a lock tells the owner, which tells the others.
//
// Cost: in a repair a token visits each candidate at most twice, and answers about twice as many invitations as it has
// candidates; a group makes at most 16 attempts. Only the tokens that a change touches, evicts or makes room for move.
#pragma once

#include <vector>

#include "solvers/capacity/la_dcop/agent_nodes.h"
#include "solvers/capacity/la_dcop/owners.h"
#include "solvers/capacity/la_dcop/token_router.h"
#include "solvers/capacity/protocol.h"

namespace muster {

SolverType LaDcopType();

namespace capacity {

// Delivers the messages, and acts for the task nodes, where tokens start and rest. Not thread-safe.
class LaDcop final : public Protocol {
 public:
  explicit LaDcop(const SolverContext& context);

  void Notice() override;
  bool quiet() const override { return to_start_.empty() && agents_.idle() && router_.network().empty(); }
  void Step(Budget& budget) override;
  // Every message moves one hop.
  void Round() override;

  // From now on, Step delivers in random order.
  void Shuffle(uint64_t seed) { router_.network().Shuffle(seed); }
  // The real tokens of each task, counted wherever they are: with agents, tasks or owners, or in flight.
  IndexMap<TaskIndex, int> CountTokens() const;
  size_t retained(AgentIndex agent) const { return agents_.retained(agent); }

 private:
  struct TaskNode {
    bool has_token = false;
    bool to_launch = false;
    uint64_t itinerary_epoch = 0;     // Of the token that rests here.
    std::vector<EdgePlace> inviters;  // The agents that invited the token while it was away.
    Allowance invitations;
  };

  // Returns whether some node had a move of its own to make.
  bool MoveUnprompted();
  void Start(Node node);
  void Launch(TaskIndex task);
  void Deliver(Network<TokenMessage>::Message envelope);
  void OnInvite(AgentIndex from, TokenMessage invitation);
  void OnRest(const TokenMessage& token);

  TokenRouter router_;
  AgentNodes agents_;
  Owners owners_;
  IndexMap<TaskIndex, TaskNode> task_nodes_;
  Agenda<Node> to_start_;
};

}  // namespace capacity
}  // namespace muster
