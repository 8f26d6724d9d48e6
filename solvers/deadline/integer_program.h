// The binary integer program of the D-CTS paper (Equations 1 to 8), for an exact solver such as CBC or GLPK.
//
// Second t runs from t - 1 to t, so an agent that arrives at s first works in second s + 1, as in the model. Every
// schedule of the model is a solution, so the optimum bounds every solver. It may be out of their reach: the program
// sees tasks before their release, and lets an agent at a task stand by where the coalition is faster without it.
//
// Departures from the paper: tasks count by their priority, and no work is done before a release. Equation 7 is read
// for two different tasks with t1 <= t2, and written once for each agent, through the sum of its coalitions, in place
// of once for each pair of coalitions. That allows the same schedules.
//
// Cost: a variable for each task, second and coalition, so only tiny problems are taken.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "solvers/problem/specs.h"

namespace muster {

// The program in the CPLEX LP format. Refuses a problem that is invalid, of another model or too large, one with no
// tasks, and a task with no workload, whose visit takes no second.
absl::StatusOr<std::string> DeadlineProgram(const ProblemSpec& spec);

}  // namespace muster
