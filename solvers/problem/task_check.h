#pragma once

#include "absl/status/status.h"
#include "solvers/problem/specs.h"

namespace muster {

// Checks that the fields of a task agree with each other. The error names the fields, not the task.
absl::Status CheckTaskFields(const TaskSpec& task);

}  // namespace muster
