// Helpers for the growth solvers' tests.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "experiments/growth/fires.h"

namespace muster::growth {

// On a line, with speed 1, so a trip takes its length.
AgentSpec EngineAt(const std::string& id, double x, double rate = 1);
// It grows by `share` of its cost each second.
TaskSpec FireAt(const std::string& id, double x, double cost, double share);
ProblemSpec Fires(std::vector<AgentSpec> agents, std::vector<TaskSpec> tasks);

// A run that fails is a failure of the test.
RunResult Solved(ProblemSpec problem, const std::string& solver, Parameters parameters = {});
// An engine that has answered the problem.
std::unique_ptr<Engine> Settled(ProblemSpec problem, const std::string& solver, Parameters parameters = {});
// Applies the change and answers it.
void Answer(Engine& engine, Change change);
// The id of the agent's task, or "".
std::string TaskOf(const Engine& engine, const std::string& agent);

}  // namespace muster::growth
