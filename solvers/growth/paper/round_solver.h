// The base of the solvers of Parker, Farinelli and Gini. Each answers a change, or the passing of a second, with one
// round over the whole problem. A round starts from the standing allocation and is published at its end. A change
// during a round restarts it.
//
// A round allocates the tasks that the fleet can contain. An agent that can reach none of them is sent to slow the
// nearest uncontainable one. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/world/solver.h"

namespace muster::growth {

class RoundSolver : public Solver {
 public:
  void Notice() final;
  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) final;
  void Conclude(Proposal& proposal) final;
  // The next second, if the solver weighs options, something grows and some agent has a choice.
  Seconds NextWakeup() const final;

 protected:
  // A task that an agent may take.
  struct Option {
    AgentIndex agent;
    TaskIndex task;
    double wait = 0;  // Seconds until the agent could work there.
  };

  // An agent's options are its `most_options` nearest tasks, and its present one. With 0, no options are listed, and
  // rounds run only after changes.
  RoundSolver(const SolverContext& context, size_t most_options);

  virtual void Begin() = 0;
  // Does a small part of the round. Returns false once there is none left.
  virtual bool Step(Budget& budget) = 0;

  // Counts work that `node` has done, both as checks and against the budget.
  void Charge(Node node, uint64_t checks, Budget& budget);
  // Of these tasks, the nearest that is wanted and that the agent can reach, or none.
  template <typename Predicate>
  TaskIndex NearestOf(std::span<const TaskIndex> among, AgentIndex agent, Predicate&& is_wanted, Budget& budget);
  double RateOf(AgentIndex agent) const { return problem.agents[agent].work_rate; }

  const WorldView& world;
  const Problem& problem;
  Meter& meter;
  std::vector<AgentIndex> agents;  // Those that can be moved, oldest first.
  std::vector<TaskIndex> tasks;    // Those that can be contained, oldest first.
  // The round's result. It starts as the agent's standing task, if that is one of `tasks`.
  IndexMap<AgentIndex, TaskIndex> choices;
  std::vector<Option> options;
  IndexMap<AgentIndex, std::vector<size_t>> options_of_agent;  // Places in `options`, nearest first.
  IndexMap<TaskIndex, std::vector<size_t>> options_of_task;

 private:
  enum class Phase { kSurvey, kListOptions, kDecide, kPlaceRest, kDone };

  struct Nearby {
    Seconds wait = 0;
    uint64_t draw = 0;
    TaskIndex task;
  };

  Seconds WaitFor(AgentIndex agent, TaskIndex task) const;
  void Survey(Budget& budget);
  void ListOptions(AgentIndex agent, Budget& budget);
  void PlaceIfLeftOver(AgentIndex agent, Budget& budget);
  void Publish(Proposal& proposal);

  const size_t most_options_;
  Phase phase_ = Phase::kDone;
  size_t next_ = 0;
  bool rosters_changed_ = true;
  bool grows_ = false;
  bool has_choice_ = false;
  std::vector<TaskIndex> uncontainable_;
  IndexMap<AgentIndex, std::optional<Location>> positions_;
  std::vector<Nearby> nearby_;  // Scratch.
};

template <typename Predicate>
TaskIndex RoundSolver::NearestOf(std::span<const TaskIndex> among, AgentIndex agent, Predicate&& is_wanted,
                                 Budget& budget) {
  TaskIndex nearest;
  Seconds least = kNever;
  uint64_t checks = 0;
  for (const TaskIndex task : among) {
    ++checks;
    const Seconds wait = is_wanted(task) ? WaitFor(agent, task) : kNever;
    if (wait >= least) continue;
    nearest = task;
    least = wait;
    if (least == 0) break;
  }
  Charge(agent, checks, budget);
  return nearest;
}

}  // namespace muster::growth
