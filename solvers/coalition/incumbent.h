// The incumbent: the best allocation that a coalition solver's agents have passed through, valued by the real
// objective.
//
// An agent whose choice differs from its task in the incumbent connects those two tasks. The connected components are
// independent, so each is adopted or not by itself. Oscillation in one part of the problem then hides no progress
// elsewhere, and a change never makes a distant part worse. The incumbent starts as the standing allocation, and a
// component must gain to replace it, so a tie moves nobody.
//
// This is the service watching the solver, not a part of the papers' protocols: it sends no messages and counts no
// checks. Cost: the candidates of the tasks connected to the choices that changed. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster {

class Incumbent {
 public:
  explicit Incumbent(const WorldView& world) : world_(world) {}

  // Call from Solver::Notice. A new agent's choice is its standing task; a choice that has become impossible, none. The
  // best returns to the standing allocation.
  void Notice();

  TaskIndex choice(AgentIndex agent) const { return choices_[agent]; }
  // One of the agent's candidacies, or none. Teams may be incomplete.
  void Choose(AgentIndex agent, TaskIndex task);

  // Adopts each component of choices that gains, and returns whether any did. Adds the candidates looked at to `work`.
  bool Consider(uint64_t& work);

  TaskIndex best(AgentIndex agent) const {
    return improved_.contains(agent) ? bests_[agent] : world_.allocation().current(agent);
  }
  // Proposes the best, which is feasible. It becomes the standing allocation when the caller returns.
  void Propose(Proposal& proposal);

 private:
  void Recheck(AgentIndex agent);
  // Gathers in component_ the tasks connected to `start` that this pass has not seen, and returns whether their choices
  // gain.
  bool Gains(TaskIndex start, uint64_t& work);
  void Adopt();
  void SetBest(AgentIndex agent, TaskIndex task);

  const WorldView& world_;
  IndexSet<AgentIndex> known_;
  IndexMap<AgentIndex, TaskIndex> choices_;
  IndexSet<AgentIndex> improved_;  // Those whose best is in bests_, not in the standing allocation.
  IndexMap<AgentIndex, TaskIndex> bests_;
  IndexSet<TaskIndex> pending_;  // Tasks to look at in the next pass.
  IndexSet<TaskIndex> seen_;
  std::vector<TaskIndex> component_;
  std::vector<uint32_t> chosen_team_;
  std::vector<uint32_t> best_team_;
};

}  // namespace muster
