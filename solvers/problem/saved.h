// A world as it is stored or moved: all that cannot be worked out again. Derived candidates, outlooks and the objective
// can.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/allocation.h"
#include "solvers/problem/outlook.h"
#include "solvers/problem/specs.h"

namespace muster {

struct SavedLandmark {
  std::string place;
  Seconds seconds = 0;
};

struct SavedAgent {
  AgentSpec spec;  // With the location as of `located_at`.
  Seconds located_at = 0;
  Seconds heard_at = 0;
  // The landmarks of that location.
  SavedLandmark behind;
  SavedLandmark ahead;
  AgentReports reports;
  ShiftProgress shift;
};

struct SavedTask {
  TaskSpec spec;  // With the workload as of `progress.measured_at`.
  TaskProgress progress;
  Outlook outlook;  // Only of a task that awaits its report.
};

// The items of one kind, oldest first. In a difference, the removed ones go first, and an item that is still known is
// replaced in its place.
template <typename Item>
struct SavedItems {
  std::vector<std::string> removed;
  std::vector<Item> items;

  bool empty() const { return removed.empty() && items.empty(); }
};

// A whole world, or the difference between two. Only a whole one has the assignments.
struct SavedWorld {
  Config config;  // Its start time is the clock's time.
  SavedItems<SavedAgent> agents;
  SavedItems<SavedTask> tasks;
  SavedItems<GroupSpec> groups;
  TravelSpec travel;
  std::vector<Assignment> assignments;  // An agent's are in the order of its route.
  uint64_t completed = 0;
  uint64_t expired = 0;
  double banked = 0;
};

}  // namespace muster
