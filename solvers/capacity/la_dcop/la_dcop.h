// LA-DCOP: low-communication approximate DCOP (Scerri, Farinelli, Okamoto and Tambe 2005, Algorithms 1 and 2).
//
// Each task is one token, which goes from candidate to candidate at random. An agent that passes the token's threshold
// keeps it if MAXCAP does, and passes on what that pushes out. A group's owner keeps its real tokens and sends out
// potential ones; agents retain those while they do other work, and are locked when there is a team.
//
// Invariants: every task has exactly one token; no agent is overloaded; a group is proposed only when all its locks
// have been accepted. A change voids the tokens of the tasks that it touches, and those that no agent holds are made
// anew, so none is lost with an agent. All others travel on.
//
// Known without messages: a task, or its owner, knows its candidates and how their values are spread. A node sees a
// neighbour change or leave, and knows its part of the standing allocation. As in the paper, whoever sets a threshold
// knows the team's load.
//
// Departures from the paper:
// - A token goes only to candidates, and its threshold applies to a value's rank among them, so any scale works.
//   Where their loads differ, the rank charges each for its load, and the more so the busier the team is.
// - A token that all have refused does not circulate. It tries those who were below its threshold, best first, and
//   then rests at its task until an agent that refused it has room and invites it.
// - MAXCAP weighs gains, which include the delay cost saved, and a locked task at the gain of its whole group.
// - Potential tokens have one order, and a junior makes way for a senior, so groups cannot block each other in a ring.
// - An agent says what it would give up for a lock, and the owner locks only a team that gains more than that. Of
//   XOR-K it locks the best K, not the first. An agent that breaks a lock tells the owner, which tells the others.
//
// Cost: in a repair a token visits each candidate at most twice, and answers about twice as many invitations; a group
// makes at most 16 attempts. Only the tokens that a change touches, pushes out or makes room for move.
#pragma once

#include <vector>

#include "solvers/capacity/la_dcop/agent_nodes.h"
#include "solvers/capacity/la_dcop/owners.h"
#include "solvers/capacity/la_dcop/token_router.h"
#include "solvers/capacity/protocol.h"

namespace muster {

SolverType LaDcopType();

namespace capacity {

// Delivers the letters, and plays the tasks' nodes, where tokens start and rest. Not thread-safe.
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
    std::vector<EdgePlace> inviters;  // While the token was away.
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
