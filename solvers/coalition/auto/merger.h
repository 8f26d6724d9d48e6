// Merges an auction's outcome into the standing allocation, keeping only the parts that raise the objective.
//
// An agent whose winner differs from its standing task connects those two tasks. The connected components are
// independent, so each is accepted or rejected by itself, by its real value. It must gain more than rounding error
// could explain, so a tie moves nobody. A team that misses its quorum counts as empty.
//
// Cost of a step: the candidates of one task. Not thread-safe.
#pragma once

#include <utility>
#include <vector>

#include "solvers/coalition/auto/auction.h"
#include "solvers/problem/proposal.h"

namespace muster::coalition {

class Merger {
 public:
  Merger(const WorldView& world, TeamSolver& teams, const Auction& auction)
      : world_(world), teams_(teams), auction_(auction) {}

  void Begin();
  // The problem or the allocation has changed: drops the gains that have not been proposed, to find them again.
  void Interrupt();
  // One step. Returns false once every component has been accepted or rejected.
  bool Advance();

  // Whether there is a gain to propose, and no component is half evaluated.
  bool has_gain() const { return gained_ > 0 && component_.empty(); }
  void Propose(Proposal& proposal);

 private:
  void Reach(TaskIndex task);
  void Compare(TaskIndex task);
  void CloseComponent();

  const WorldView& world_;
  TeamSolver& teams_;
  const Auction& auction_;
  size_t next_agent_ = 0;
  size_t proposed_agents_ = 0;  // The agents before this index are done, even after an Interrupt.
  uint64_t pass_ = 0;
  IndexMap<TaskIndex, uint64_t> reached_;  // The last pass_ in which the task joined a component.

  std::vector<TaskIndex> component_;
  size_t compared_ = 0;
  double gain_ = 0;
  double rounding_error_ = 0;
  // The first `gained_` moves belong to accepted components. A move to no task applies only if the agent has no other
  // move.
  std::vector<std::pair<AgentIndex, TaskIndex>> moves_;
  size_t gained_ = 0;

  Members standing_;  // Scratch.
  Members won_;
};

}  // namespace muster::coalition
