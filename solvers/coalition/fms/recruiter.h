// Lets tasks recruit whole teams, from the best allocation that max-sum passed through. The papers have no such step.
//
// Max-sum's agents each choose alone. Where agents are alike, or nearly so, offers tie or creep up by tiny steps, and
// the choices leave some teams overfull and others short. Here each agent tells its tasks who holds it and what the
// holder would lose by it. A task picks its best team at those prices and passes a token to the tasks that it would
// rob, which refill in turn. If the token's exact total is a gain, all its moves are made; otherwise none is.
//
// Invariant: every team is complete between steps, and the objective only rises. One token is abroad at a time.
//
// Cost: for each turn of a task, a fixed number of maximisations. An Agenda limits the turns.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/btree_map.h"
#include "solvers/coalition/fms/bids.h"
#include "solvers/coalition/fms/choices.h"
#include "solvers/coalition/nodes/agenda.h"
#include "solvers/network/network.h"

namespace muster::fms {

// Not thread-safe.
class Recruiter {
 public:
  Recruiter(const WorldView& world, const nodes::Links& links, Meter& meter, Choices& choices, nodes::Limits limits);

  void Notice();
  // Starts the agent from `task`. Before Step, call it for each agent that has changed or may have moved.
  void Place(AgentIndex agent, TaskIndex task);
  // Lets one task pick a team. False if none is waiting.
  bool Step(Budget& budget);

 private:
  // What a task reckons to pay for an agent that another holds. In its turn it tries each in this order.
  enum Pricing {
    kIdleOnly,
    kLoss,   // What the holder would lose, after refilling from the idle.
    kShare,  // At most its share of the holder's value: robbing a team twice does not lose that value twice.
    kFree,   // Finds swaps, where the holder takes the agents that this task lets go.
  };
  struct AgentStatus {
    TaskIndex holder;
    double loss = kAbsent;
    double share = kAbsent;

    bool operator==(const AgentStatus&) const = default;
  };
  struct Token {
    absl::btree_map<AgentIndex, TaskIndex> moves;
    std::vector<TaskIndex> path;  // The task whose turn it is, then those that were robbed.
    size_t visited = 0;
    double gain = 0;
    double scale = 0;
    Pricing pricing = kIdleOnly;  // That of the first task.
  };

  void Announce(AgentIndex agent);
  void Instruct(TaskIndex from, AgentIndex agent, const AgentStatus& status);
  double PriceOf(nodes::LinkIndex link, Pricing pricing) const;
  void PickTeam(TaskIndex task, Budget& budget);
  void SendPrices(TaskIndex task);
  void PassToken(TaskIndex from, TaskIndex to);
  void EndPath(TaskIndex last, Budget& budget);

  const WorldView& world_;
  const nodes::Links& links_;
  Meter& meter_;
  Choices& choices_;
  Network<AgentStatus> status_network_;
  Network<Token> token_network_;
  nodes::Agenda tasks_;
  IndexMap<AgentIndex, AgentStatus> statuses_;
  IndexMap<nodes::LinkIndex, AgentStatus> heard_;
  IndexMap<TaskIndex, double> scales_;  // Below 0: not worked out yet.
  std::optional<Token> token_;
  // Of the last visit.
  BidCalculator bid_calculator_;
  std::vector<double> prices_;
  std::vector<double> bids_;
  std::vector<uint32_t> held_;
  std::vector<uint32_t> picked_;
};

}  // namespace muster::fms
