// The checks of ids by which tasks, agents and routes name tasks and places. Each is made on a draft that has all of
// the batch, since what is named may be added later in it.
#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "solvers/world/changes/problem_draft.h"

namespace muster {

// Refuses an `after` that names an unknown task or closes a cycle. Not thread-safe.
class PrecedenceCheck {
 public:
  explicit PrecedenceCheck(ProblemDraft& draft) : draft_(draft) {}

  // `named_before` may be unknown: they have been removed, or have expired, since they were named.
  absl::Status Check(const std::string& task, const std::vector<Precedence>& named_before);

 private:
  absl::Status FindCycleFrom(const std::string& task);

  ProblemDraft& draft_;
  absl::flat_hash_set<std::string> sound_;  // No cycle can be reached from these.
};

// The stops of a route, or the first ones: each names an open and released task, twice only if it has a drop-off.
absl::Status CheckStops(ProblemDraft& draft, const char* field, const std::vector<std::string>& stops);

// Refuses the removal of a place without coordinates while something is there, since nothing else says where that is.
absl::Status CheckPlacesAreUnused(ProblemDraft& draft, const std::vector<std::string>& removed);

}  // namespace muster
