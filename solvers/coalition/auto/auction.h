// An auction algorithm (Bertsekas 1988) in which tasks bid for agents. It finds prices and an allocation together.
//
// Each task claims its best team at the current prices. An agent is unbalanced if several tasks claim it, or if none
// does and its price is above 0. A price update takes one unbalanced agent, collects a bid from each of its tasks
// (TeamSolver::Bid), and sets
//
//   price = second bid + (best bid - second bid) / 4.
//
// The tasks that win or lose the agent then choose their teams again, which may unbalance other agents. So a change
// sets off a chain of updates that goes only as far as it has to. The auction has converged when no agent is
// unbalanced.
//
// Epsilon makes the chains end. A task sees an agent at the cost
//
//   max(0, price - epsilon * scale)   if the task holds the agent, or nobody claims it,
//   price + epsilon * scale           otherwise.
//
// With a small epsilon the prices come near those of the best bound, but teams may go on taking members from each
// other. With a larger one the claims converge to an allocation.
//
// Departures from Bertsekas: a bidder wants a team, not one object; epsilon is raised to force convergence, as in
// Wedelin's heuristic (1995); and it is relative to each agent's scale, which is about its price, so values of any size
// work.
//
// Agents and tasks enter only when a chain reaches them, with the bound's price and their standing team, so the cost
// follows the number of updates. An auction can go on after the problem or the allocation has changed. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/base/random.h"
#include "solvers/coalition/auto/lagrangian_bound.h"
#include "solvers/coalition/auto/team_solver.h"

namespace muster::coalition {

class Auction {
 public:
  Auction(const WorldView& world, TeamSolver& teams, const LagrangianBound& lagrangian, uint64_t seed)
      : world_(world), teams_(teams), lagrangian_(lagrangian), random_(seed) {}

  // Starts a new auction. With `favours`, one random task sees all costs at a discount, which gives a large team its
  // chance against several small ones.
  void Open(bool favours);
  void set_epsilon(double epsilon) { epsilon_ = epsilon; }
  double epsilon() const { return epsilon_; }

  // The task chooses its team again.
  void Invite(TaskIndex task);
  // The agent gets a price update if it is unbalanced.
  void Invite(AgentIndex agent);
  // Call for a task or agent that has changed or gone, after TeamSolver has read the change.
  void Forget(TaskIndex task);
  void Forget(AgentIndex agent);

  bool converged() const { return choosing_.empty() && unbalanced_.empty(); }
  bool between_updates() const { return choosing_.empty() && !auctioned_; }
  // One step: a task chooses its team, or some bids of a price update are collected. Only while not converged().
  void Advance();
  uint64_t price_updates() const { return price_updates_; }

  // The agents that were invited, priced or claimed, and the tasks that have chosen a team. Some may have been removed
  // since.
  const std::vector<AgentIndex>& agents() const { return agents_; }
  const std::vector<TaskIndex>& tasks() const { return tasks_; }
  double price(AgentIndex agent) const { return agent_states_[agent].price; }
  // The one task that gets the agent, or none.
  TaskIndex winner(AgentIndex agent) const;

 private:
  struct AgentState {
    double price = 0;
    double scale = 0;  // Epsilon is a share of this.
    uint64_t auction = 0;
    TaskIndex holder;  // The claimant that sees the lower cost.
    uint32_t claims = 0;
    uint32_t claimants = 0;  // The XOR of the claimants' slots, which names the claimant when there is only one.
    bool listed = false;
  };
  struct Bidder {
    std::vector<AgentIndex> team;
    uint64_t auction = 0;
    bool listed = false;
  };

  AgentState& Enter(AgentIndex agent);
  Bidder& Enter(TaskIndex task);
  AgentState& Admit(AgentIndex agent);
  // What each agent costs the task.
  auto CostsOf(TaskIndex task);
  double CostFactor(TaskIndex task) const { return task == favourite_ ? discount_ : 1; }
  void Claim(AgentIndex agent, TaskIndex task, int change);
  void UpdateBalance(AgentIndex agent, AgentState& state);
  void Choose(TaskIndex task);
  void CollectBids();
  void UpdatePrice();

  const WorldView& world_;
  TeamSolver& teams_;
  const LagrangianBound& lagrangian_;
  Random random_;
  uint64_t number_ = 1;
  double epsilon_ = 0;
  TaskIndex favourite_;
  double discount_ = 1;
  uint64_t price_updates_ = 0;
  IndexMap<AgentIndex, AgentState> agent_states_;
  IndexMap<TaskIndex, Bidder> bidders_;
  std::vector<AgentIndex> agents_;
  std::vector<TaskIndex> tasks_;
  IndexSet<TaskIndex> choosing_;  // The last goes first.
  IndexSet<AgentIndex> unbalanced_;

  // The price update in progress.
  AgentIndex auctioned_;
  size_t asked_ = 0;
  TaskIndex best_bidder_;
  double best_bid_ = 0;
  double second_bid_ = 0;
  double least_share_ = 0;
  std::vector<TaskIndex> claimants_;

  std::vector<AgentIndex> former_;  // Scratch.
};

}  // namespace muster::coalition
