// Dispatch problems of any size at one density: a day of appointments for a fleet that sets out from a few depots.
#pragma once

#include "solvers/base/random.h"
#include "solvers/problem/change.h"

namespace muster {

// Jobs take 10 to 30 minutes, and three in four have a window of one to four hours. There is an agent for every ten
// jobs, which is enough for all. The cost is the seconds of driving.
class WorkdayMaker {
 public:
  struct Options {
    size_t jobs = 0;
    bool has_drop_offs = false;  // Each job is then a shipment, and there are twice the agents.
    size_t jobs_per_depot = 250;
  };

  explicit WorkdayMaker(Options options);

  ProblemSpec MakeProblem();
  // One more, with an id of its own.
  TaskSpec MakeJob();

 private:
  Location Anywhere() { return {random_.Uniform(0, side_), random_.Uniform(0, side_)}; }

  Options options_;
  double side_;
  size_t made_ = 0;
  Random random_{1};
};

// Names every location as a place without coordinates, and gives the same trips as one matrix.
void ReplaceCoordinatesByMatrix(ProblemSpec& problem);

}  // namespace muster
