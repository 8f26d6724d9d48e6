// Distributed ejection-chain search over whole teams, starting from the best allocation that max-sum passed through.
// The papers have no such step.
//
// Max-sum's agents each choose alone. Where agents are alike, or nearly so, bids tie or rise by tiny steps, and the
// choices leave some teams overfull and others short. Here each agent tells its tasks which task holds it, and what
// that task would lose without it. A task picks its best team at those prices, and passes a token to each task that it
// would take an agent from, which picks a new team in turn. The token adds up the exact change in the objective. If
// that is a gain, all its moves are made; otherwise none is.
//
// Invariant: every team is complete between steps, and the objective only rises. There is one token at a time.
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
  // The price that a task puts on an agent that another task holds. In its turn it tries each in this order; with the
  // first, such agents are not available.
  enum Pricing {
    kIdleOnly,
    kLoss,   // What the holder would lose, after refilling its team from idle agents.
    kShare,  // At most an equal share of the holder's value: taking two members does not lose that value twice.
    kFree,   // No price. This finds swaps, where the holder takes the agents that this task lets go.
  };
  struct AgentStatus {
    TaskIndex holder;
    double loss = kAbsent;
    double share = kAbsent;

    bool operator==(const AgentStatus&) const = default;
  };
  struct Token {
    absl::btree_map<AgentIndex, TaskIndex> moves;
    std::vector<TaskIndex> path;  // The task whose turn it is, then those that lost an agent.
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
  // Of the last PickTeam.
  BidCalculator bid_calculator_;
  std::vector<double> prices_;
  std::vector<double> bids_;
  std::vector<uint32_t> held_;
  std::vector<uint32_t> picked_;
};

}  // namespace muster::fms
