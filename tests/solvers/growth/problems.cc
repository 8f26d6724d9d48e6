#include "tests/solvers/growth/problems.h"

#include <utility>

#include "gtest/gtest.h"

namespace muster::growth {

AgentSpec EngineAt(const std::string& id, double x, double rate) {
  return {.id = id, .location = Location{x}, .work_rate = rate};
}

TaskSpec FireAt(const std::string& id, double x, double cost, double share) {
  return {.id = id, .location = Location{x}, .workload = cost, .growth = {.coefficient = share, .exponent = 1}};
}

ProblemSpec Fires(std::vector<AgentSpec> agents, std::vector<TaskSpec> tasks) {
  return {.config = {.model = Model::kGrowth}, .agents = std::move(agents), .tasks = std::move(tasks)};
}

RunResult Solved(ProblemSpec problem, const std::string& solver, Parameters parameters) {
  absl::StatusOr<RunResult> result = RunFires({.problem = std::move(problem)}, solver, std::move(parameters));
  EXPECT_EQ(result.status(), absl::OkStatus());
  return std::move(result).value_or(RunResult());
}

std::unique_ptr<Engine> Settled(ProblemSpec problem, const std::string& solver, Parameters parameters) {
  problem.config.solver.name = solver;
  problem.config.solver.parameters = std::move(parameters);
  // A solver that does not go idle soon runs into this limit, which is a fault.
  std::unique_ptr<Engine> engine = Engine::Create(std::move(problem), {.max_repair_work = 100'000'000}).value();
  engine->Settle();
  EXPECT_EQ(engine->fault(), absl::OkStatus());
  return engine;
}

void Answer(Engine& engine, Change change) {
  EXPECT_EQ(engine.Apply({.changes = {std::move(change)}}), absl::OkStatus());
  engine.Settle();
  EXPECT_EQ(engine.fault(), absl::OkStatus());
}

std::string TaskOf(const Engine& engine, const std::string& agent) {
  const Problem& problem = engine.world().problem();
  const TaskIndex task = engine.world().allocation().current(problem.agents.Find(agent));
  return task ? problem.tasks[task].id : "";
}

}  // namespace muster::growth
