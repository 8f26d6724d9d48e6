// The message passing of Fast-Max-Sum (Ramchurn et al. 2010), in synchronous rounds among the nodes that have news.
//
//   task t to agent a:   bid[t][a], as in bids.h
//   agent a to task t:   price[a][t] = max(0, the greatest bid[s][a] over a's other tasks s)
//
// An agent chooses the task with its best bid, if that is above 0. Messages are remembered from one repair to the next,
// and only those that change are sent.
//
// Departures from the papers:
// - A message is one number, since only the difference between "in" and "out" matters.
// - A task's first 16 turns in a repair are undamped, which is all that a tree or a sparse graph needs. After those its
//   bids are damped, and it leaves ever larger changes unsent, so that oscillations die down. It remembers how many
//   turns it needed, or each later change would start the same oscillation again.
// - Each link's value is lowered by a seeded draw of up to a millionth of its task's scale, to break ties.
// - An Agenda limits the tasks' turns and how far a change spreads.
//
// Cost: for each turn, the node's links, and at a task its maximisation.
#pragma once

#include <memory>
#include <vector>

#include "solvers/coalition/fms/bids.h"
#include "solvers/coalition/fms/choices.h"
#include "solvers/coalition/fms/domain_pruner.h"
#include "solvers/coalition/fms/table_search.h"

namespace muster::fms {

// Not thread-safe.
class MaxSum {
 public:
  struct Options {
    nodes::Limits limits;
    double damping = 0;
    bool branch_and_bound = false;
  };

  MaxSum(const WorldView& world, const nodes::Links& links, Meter& meter, Choices& choices, const Options& options);

  void Notice();
  // Takes over the verdicts that the pruner has carried between the agent and its tasks.
  void Revise(AgentIndex agent, const DomainPruner& pruner);
  // Gives one node its turn, or ends a round. False once no node is waiting and the choices have been considered.
  bool Step(Budget& budget);

 private:
  struct LinkState {
    double bid = 0;
    double price = 0;
    Verdict verdict = Verdict::kOpen;
  };
  // What a task works out once for its values and its candidates' verdicts.
  struct Prepared {
    bool current = false;
    double scale = 0;
    std::unique_ptr<TableSearch> search;
  };

  void Invalidate(TaskIndex task);
  uint64_t Prepare(TaskIndex task);
  uint64_t ComputeBids(TaskIndex task);
  void SendBids(TaskIndex task, Budget& budget);
  void SendPrices(AgentIndex agent, Budget& budget);

  const WorldView& world_;
  const nodes::Links& links_;
  Meter& meter_;
  Choices& choices_;
  const Options options_;
  Network<double> network_;
  nodes::Agenda tasks_;
  nodes::Agenda agents_;
  size_t tasks_left_ = 0;  // In this round.
  bool running_ = false;
  IndexMap<LinkIndex, LinkState> heard_;
  IndexMap<TaskIndex, Prepared> prepared_;
  IndexMap<TaskIndex, uint32_t> recent_turns_;  // The most turns that a repair took, less one for each repair since.
  BidCalculator bid_calculator_;
  std::vector<double> prices_;  // Scratch.
  std::vector<double> bids_;    // Scratch.
};

}  // namespace muster::fms
