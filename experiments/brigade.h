// The problems of the D-CTS paper's test framework (Section 5.1).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "experiments/experiment.h"
#include "solvers/run.h"

namespace muster {

// Records of a city that does not exist, of about London's size: 103 stations, and calls that thin out from the centre.
// A call is attended from its nearest station, after a turnout and a trip that is longer than the straight line.
std::vector<Attendance> GenerateAttendances(size_t count, uint64_t seed);

struct BrigadeOptions {
  size_t agents = 150;
  size_t tasks = 150;
  // Problem n takes the nth run of `tasks` records. After the last record comes the first again.
  size_t number = 0;
  RateRule rule = RateRule::kUcNdcs;
  double speed = 13.4;
  // The chance that an agent drops out, at a time drawn evenly up to the last deadline.
  double dropout = 0;
  uint64_t seed = 0;
};

struct BrigadeProblem {
  ProblemSpec problem;
  std::vector<TimedChange> dropouts;
};

// Every task is there from the start, with its record's attendance time as its deadline and a workload from 10 to 300.
// Agent i starts at the station of the ith record. The rule changes nothing else. `records` is not empty.
BrigadeProblem MakeBrigadeProblem(std::span<const Attendance> records, const BrigadeOptions& options);

}  // namespace muster
