#pragma once

#include "solvers/travel/geometry.h"

namespace muster {

// How a task will end if nothing changes.
struct Outlook {
  bool completes = false;
  Seconds end = kNever;
  // Its end has come, and only the caller's report is missing. Its agents stay there, and no more are sent.
  bool awaits_report = false;
  // Growth model, which foresees no ends: the whole fleet could not finish it.
  bool uncontainable = false;
};

}  // namespace muster
