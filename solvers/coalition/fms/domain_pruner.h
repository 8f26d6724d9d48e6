// Online domain pruning: drops the tasks that an agent can never be best placed at (Macarthur et al. 2011, Algorithms 1
// and 2).
//
// A task tells each candidate the least and the most that it could add to any team. The agent prunes task t if
//
//   most[t] < max(0, the greatest least[s] over its tasks s),
//
// which never removes an optimal allocation. An agent that is left with a single task, and is sure to gain there, is
// settled and needs no bids.
//
// Invariant: when no step is left, the domains follow from the present problem alone, whatever its history.
//
// Departures from the paper:
// - Staying idle counts as a choice, worth 0.
// - Bounds are over all of a task's candidates, pruned or not, and go to the agents that pruned it too. So no pruning
//   depends on another, and a pruned task comes back as soon as a change takes the reason away.
// - A task knows its candidates, so agents do not announce themselves.
//
// Cost: a message for each bound and each verdict that changed, all within two links of the change.
#pragma once

#include <optional>
#include <vector>

#include "solvers/coalition/nodes/agenda.h"
#include "solvers/coalition/rules/contribution.h"
#include "solvers/network/network.h"

namespace muster::fms {

using nodes::LinkIndex;

// An agent's decision on one of its tasks: still possible, dropped, or its only choice.
enum class Verdict : uint8_t { kOpen, kPruned, kSettled };

// Not thread-safe.
class DomainPruner {
 public:
  DomainPruner(const WorldView& world, const nodes::Links& links, Meter& meter);

  void Notice();
  // Makes every node forget its bounds and verdicts, and start again.
  void Restart();
  // Gives one node its turn. False if none was waiting.
  bool Step(Budget& budget);

  Verdict verdict(LinkIndex link) const { return heard_[link].verdict; }
  // One of the agents whose verdicts may have changed since they were last taken, or none.
  AgentIndex TakeRevised();

 private:
  struct LinkState {
    std::optional<Contribution> bounds;
    Verdict verdict = Verdict::kOpen;
  };

  void SendBounds(TaskIndex task, Budget& budget);
  void Judge(AgentIndex agent, Budget& budget);

  const WorldView& world_;
  const nodes::Links& links_;
  Meter& meter_;
  Network<Contribution> bounds_network_;
  Network<Verdict> verdict_network_;
  nodes::Agenda tasks_;
  nodes::Agenda agents_;
  IndexMap<LinkIndex, LinkState> heard_;
  IndexSet<AgentIndex> revised_;
  std::vector<Contribution> contributions_;  // Scratch.
};

}  // namespace muster::fms
