// Problems of any model and size at one density, and random changes that keep them so.
#pragma once

#include <string>

#include "solvers/base/random.h"
#include "solvers/problem/change.h"

namespace muster {

// Located agents and tasks, five tasks to an agent unless told otherwise. There is more work than the fleet can do. In
// the untimed models the candidates are derived, about a dozen to a task.
class CityMaker {
 public:
  CityMaker(Model model, size_t tasks, size_t agents = 0);

  ProblemSpec MakeProblem();
  // Moves an agent by a short way, or replaces a task by a new one anywhere.
  Batch MakeChange();

 private:
  Location Anywhere() { return {random_.Uniform(0, side_), random_.Uniform(0, side_)}; }
  TaskSpec MakeTask(size_t number);

  Model model_;
  size_t tasks_;
  double side_ = 0;
  std::vector<Location> places_;  // Of the agents.
  Random random_{1};
};

}  // namespace muster
