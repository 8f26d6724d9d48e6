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
#include "solvers/coalition/auto/proof.h"
#include "solvers/coalition/auto/teams.h"

namespace muster::market {

class Auction {
 public:
  Auction(const WorldView& world, Teams& teams, const Proof& proof, uint64_t seed)
      : world_(world), teams_(teams), proof_(proof), random_(seed) {}

  // Forgets the last auction. If it `favours`, one task is drawn whose offers count for more, which gives a large team
  // its chance against several small ones.
  void Open(bool favours);
  void set_friction(double friction) { friction_ = friction; }
  double friction() const { return friction_; }

  // The task chooses its team again.
  void Invite(TaskIndex task);
  // The agent is put up for sale if it has a price and no claim.
  void Invite(AgentIndex agent);
  // For what has changed or gone, once Teams has read it.
  void Forget(TaskIndex task);
  void Forget(AgentIndex agent);

  bool at_rest() const { return choosing_.empty() && unsold_.empty(); }
  bool between_sales() const { return choosing_.empty() && !lot_; }
  // A choice, or some of the offers of a sale. Not at rest.
  void Advance();
  uint64_t sales() const { return sales_; }

  // Those that have been invited, sold or claimed, and those that have chosen. Some may have gone since.
  const std::vector<AgentIndex>& agents() const { return agents_; }
  const std::vector<TaskIndex>& tasks() const { return tasks_; }
  double price(AgentIndex agent) const { return lots_[agent].price; }
  // The one task that gets the agent, or none.
  TaskIndex winner(AgentIndex agent) const;

 private:
  struct Lot {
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

  Lot& Enter(AgentIndex agent);
  Bidder& Enter(TaskIndex task);
  Lot& Admit(AgentIndex agent);
  // What each agent costs the task.
  auto CostsOf(TaskIndex task);
  double Markup(TaskIndex task) const { return task == favourite_ ? discount_ : 1; }
  void Claim(AgentIndex agent, TaskIndex task, int change);
  void Review(AgentIndex agent, Lot& lot);
  void Choose(TaskIndex task);
  void TakeOffers();
  void Sell();

  const WorldView& world_;
  Teams& teams_;
  const Proof& proof_;
  Random random_;
  uint64_t number_ = 1;
  double friction_ = 0;
  TaskIndex favourite_;
  double discount_ = 1;
  uint64_t sales_ = 0;
  IndexMap<AgentIndex, Lot> lots_;
  IndexMap<TaskIndex, Bidder> bidders_;
  std::vector<AgentIndex> agents_;
  std::vector<TaskIndex> tasks_;
  IndexSet<TaskIndex> choosing_;  // The last goes first.
  IndexSet<AgentIndex> unsold_;

  // The sale in hand.
  AgentIndex lot_;
  size_t asked_ = 0;
  TaskIndex leader_;
  double best_offer_ = 0;
  double second_offer_ = 0;
  double least_share_ = 0;
  std::vector<TaskIndex> claimants_;

  std::vector<AgentIndex> former_;  // Scratch.
};

}  // namespace muster::market
