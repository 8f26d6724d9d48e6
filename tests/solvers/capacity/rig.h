// Ways to run the capacity model's solvers in tests.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "solvers/capacity/la_dcop/la_dcop.h"
#include "solvers/engine.h"
#include "tests/support/test_world.h"

namespace muster::capacity {

inline Change Carrier(std::string id, double capacity = 1) {
  return AddAgent{{.id = std::move(id), .capacity = capacity}};
}
inline Change Job(std::string id, std::vector<CandidateSpec> candidates, double delay_cost = 0) {
  return AddTask{{.id = std::move(id), .candidates = std::move(candidates), .delay_cost = delay_cost}};
}
inline Change Tie(std::string id, std::vector<std::string> tasks, uint32_t count = 0) {
  return AddGroup{{std::move(id), std::move(tasks), count}};
}

inline std::vector<std::string> SolverNames() {
  std::vector<std::string> names;
  for (const SolverType& type : AllSolvers()) {
    if (type.model == Model::kCapacity) names.push_back(type.name);
  }
  return names;
}

// A solver in its engine.
class Live {
 public:
  explicit Live(SolverChoice solver)
      : engine_(*Engine::Create({.config = {.model = Model::kCapacity, .solver = std::move(solver)}})) {}

  void Apply(std::vector<Change> changes) { ASSERT_EQ(engine_->Apply({std::move(changes)}), absl::OkStatus()); }
  void Work(int64_t units) {
    Budget budget(units);
    engine_->Step(budget);
    spent_ += budget.spent();
    ASSERT_EQ(engine_->fault(), absl::OkStatus());
  }
  // Fails if the solver does not go idle by itself.
  void Settle(int64_t units = 10'000'000) {
    for (const int64_t before = spent_; !engine_->idle();) {
      ASSERT_LT(spent_ - before, 10'000'000);
      Work(units);
    }
  }
  // Returns the messages that the changes cost.
  uint64_t Do(std::vector<Change> changes) {
    const uint64_t before = engine_->traffic().messages;
    Apply(std::move(changes));
    Settle();
    return engine_->traffic().messages - before;
  }

  Engine& engine() { return *engine_; }
  int64_t spent() const { return spent_; }
  const World& world() const { return engine_->world(); }
  double objective() const { return world().Objective(); }
  std::vector<Assignment> rows() const { return world().allocation().Assignments(); }

 private:
  std::unique_ptr<Engine> engine_;
  int64_t spent_ = 0;
};

// LA-DCOP alone, a message at a time and in random order, with its invariants checked after each.
class Tokens {
 public:
  Tokens(uint64_t seed, Parameters parameters)
      : parameters_(WithDefaults(LaDcopType(), std::move(parameters))), solver_({world_, meter_, seed, parameters_}) {
    solver_.Shuffle(seed);
  }

  TestWorld& world() { return world_; }
  const Traffic& traffic() const { return meter_.traffic(); }
  bool quiet() const { return solver_.quiet(); }

  void Notice() {
    solver_.Notice();
    world_.ClearNews();
    Check();
  }
  void Run(size_t steps) {
    for (Budget budget; steps > 0 && !solver_.quiet() && !::testing::Test::HasFailure(); --steps) {
      solver_.Step(budget);
      Check();
    }
  }
  // The rules refuse an overload, or a group that is served in part.
  void Publish() {
    Proposal proposal;
    solver_.holdings().Propose(proposal);
    ASSERT_EQ(world_.Commit(proposal).status(), absl::OkStatus());
  }
  void Settle() {
    Run(100'000);
    ASSERT_TRUE(solver_.quiet());
    for (const AgentIndex agent : world_.problem().agents) ASSERT_EQ(solver_.retained(agent), 0);
    Publish();
  }

 private:
  void Check() {
    const Problem& problem = world_.problem();
    const IndexMap<TaskIndex, int> tokens = solver_.CountTokens();
    for (const TaskIndex task : problem.tasks) ASSERT_EQ(tokens[task], 1) << problem.tasks[task].id;
    for (const AgentIndex agent : problem.agents) {
      double load = 0;
      for (const TaskIndex task : solver_.holdings().tasks(agent)) load += Holding::Of(problem.tasks[task], agent).load;
      ASSERT_LE(load, problem.agents[agent].capacity * (1 + 1e-12) + 2e-9);
      ASSERT_LE(solver_.retained(agent), parameters_.at("retain"));
    }
  }

  TestWorld world_{{.model = Model::kCapacity}};
  Meter meter_;
  const Parameters parameters_;
  LaDcop solver_;
};

}  // namespace muster::capacity
