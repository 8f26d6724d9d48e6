// Engines of the coalition model that have answered every change.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "solvers/engine.h"

namespace muster {

inline std::unique_ptr<Engine> Solved(SolverChoice solver, ProblemSpec problem = {}) {
  // These tests ask for the optimum, and most moves on their small grids would be taken for noise.
  solver.switching_cost = solver.switching_cost.value_or(0);
  problem.config = {.model = Model::kCoalition, .solver = std::move(solver)};
  std::unique_ptr<Engine> engine = Engine::Create(std::move(problem)).value();
  engine->Settle();
  EXPECT_EQ(engine->fault(), absl::OkStatus());
  return engine;
}

// Returns what the answer cost.
inline Traffic Answer(Engine& engine, std::vector<Change> changes) {
  const Traffic before = engine.traffic();
  EXPECT_EQ(engine.Apply({std::move(changes)}), absl::OkStatus());
  engine.Settle();
  EXPECT_EQ(engine.fault(), absl::OkStatus());
  return engine.traffic() - before;
}

inline std::vector<Assignment> RowsOf(const Engine& engine) { return engine.world().allocation().Assignments(); }

// Agent "a" is worth 3 at task "x" and 1 at task "y".
inline ProblemSpec OneAgentTwoTasks() {
  return {.agents = {{.id = "a"}},
          .tasks = {{.id = "x", .candidates = {{"a", 3}}}, {.id = "y", .candidates = {{"a", 1}}}}};
}

// Two medics and four firefighters at one station, and tasks worth 10, 30 and 20 that each need a medic and two
// firefighters. Travel is free.
inline ProblemSpec ThreeFiresTwoCrews() {
  ProblemSpec problem;
  for (const char* id : {"m1", "m2", "f1", "f2", "f3", "f4"}) {
    problem.agents.push_back({.id = id, .skills = {{id[0] == 'm' ? "medic" : "fire", 1}}});
  }
  for (const int value : {10, 30, 20}) {
    problem.tasks.push_back(
        {.id = std::to_string(value), .demand = {.value = value, .skills = {{"medic", 0, 1}, {"fire", 0, 2}}}});
  }
  return problem;
}

}  // namespace muster
