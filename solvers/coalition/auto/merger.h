// Takes from an auction's outcome the parts that gain on the standing allocation.
//
// The agents whose winners differ from their standing tasks fall into groups that share no task. Each group is taken or
// left by its real value, and must gain by more than rounding could explain, so ties move nobody. A team that misses
// its quorum counts as empty. The work is done a task at a time. Not thread-safe.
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
  // Returns false once every group has been judged.
  bool Advance();

  // Whether there is a gain to propose, and no group is half judged.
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
  size_t proposed_agents_ = 0;  // Those before this need no second look.
  uint64_t pass_ = 0;
  IndexMap<TaskIndex, uint64_t> reached_;  // In which pass.

  std::vector<TaskIndex> component_;
  size_t compared_ = 0;
  double gain_ = 0;
  double rounding_error_ = 0;
  // A move to no task counts only if the agent has no other. The first `gained_` are of groups that gain.
  std::vector<std::pair<AgentIndex, TaskIndex>> moves_;
  size_t gained_ = 0;

  Members standing_;  // Scratch.
  Members won_;
};

}  // namespace muster::coalition
