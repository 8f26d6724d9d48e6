// An optimistic estimate of a group's gain, in which every task has its best candidate whatever the capacities, and the
// order in which to try the group's tasks.
#pragma once

#include <vector>

#include "solvers/network/meter.h"
#include "solvers/problem/problem.h"

namespace muster::capacity {

struct GroupEstimate {
  struct Member {
    TaskIndex task;
    // With its best candidate.
    double gain = 0;
    double load = 0;
  };

  // Those that have a candidate: the fewest candidates first if all are needed, else the greatest gain first.
  std::vector<Member> members;
  size_t needed = 0;
  // Of the first `needed` members.
  double gain = 0;
  double load = 0;

  // Counts one constraint check at `checker` for each candidate.
  static GroupEstimate Of(const Problem& problem, GroupIndex group, Meter& meter, Node checker);

  bool viable() const { return members.size() >= needed && gain > 0; }
  // The mean gain of the tasks that are needed.
  double share() const { return gain / static_cast<double>(needed); }
};

}  // namespace muster::capacity
