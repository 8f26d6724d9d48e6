// An auction of agents, which finds prices and an allocation together.
//
// Each task claims its best team at the going prices. An agent that is claimed twice, or has a price and no claim, is
// put up for sale: each of its tasks makes an offer, the price is set between the best two, and the tasks that win or
// lose it choose again. So one change sets off a chain of sales, which goes only as far as it has to.
//
// Friction ends the chains: a task sees its own and unclaimed agents as cheaper by a share of their price, and those of
// other tasks as dearer. With little friction the prices come near those of the best bound, but teams may go on taking
// members from each other. With more, the claims come to rest as an allocation. This is the epsilon of Bertsekas's
// auction (1988), raised as in Wedelin's heuristic (1995). Being a share, it suits values of any scale.
//
// Agents and tasks enter when a chain reaches them, with the proof's price and their standing team, so the cost follows
// the sales made. The auction outlasts changes to the problem and the allocation. Not thread-safe.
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

  // Forgets the last auction. If it `favours`, one task is drawn whose offers count for more, which gives a large team
  // its chance against several small ones.
  void Open(bool favours);
  void set_epsilon(double epsilon) { epsilon_ = epsilon; }
  double epsilon() const { return epsilon_; }

  // The task chooses its team again.
  void Invite(TaskIndex task);
  // The agent is put up for sale if it has a price and no claim.
  void Invite(AgentIndex agent);
  // For what has changed or gone, once Teams has read it.
  void Forget(TaskIndex task);
  void Forget(AgentIndex agent);

  bool converged() const { return choosing_.empty() && unbalanced_.empty(); }
  bool between_updates() const { return choosing_.empty() && !auctioned_; }
  // A choice, or some of the offers of a sale. Not at rest.
  void Advance();
  uint64_t price_updates() const { return price_updates_; }

  // Those that have been invited, sold or claimed, and those that have chosen. Some may have gone since.
  const std::vector<AgentIndex>& agents() const { return agents_; }
  const std::vector<TaskIndex>& tasks() const { return tasks_; }
  double price(AgentIndex agent) const { return agent_states_[agent].price; }
  // The one task that gets the agent, or none.
  TaskIndex winner(AgentIndex agent) const;

 private:
  struct AgentState {
    double price = 0;
    double scale = 0;  // Friction is a share of this.
    uint64_t auction = 0;
    TaskIndex holder;  // The claimant that sees it as cheaper.
    uint32_t claims = 0;
    uint32_t claimants = 0;  // The exclusive or of their slots.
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

  // The sale in hand.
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
