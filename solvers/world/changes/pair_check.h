#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "solvers/world/changes/problem_draft.h"

namespace muster {

// Checks the pinned and forbidden agents of a task of the draft. A pin that stood before is not judged again.
absl::Status CheckPairs(ProblemDraft& draft, const TaskSpec& task, const std::vector<std::string>& pinned_before);

}  // namespace muster
