#include "solvers/problem/footprint.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/problem/demand.h"

namespace muster {
namespace {

size_t MostPairs(const ProblemSize& size) {
  const Footprint& footprint = size.footprint;
  return footprint.listed_pairs +
         std::min(footprint.derived_pairs, footprint.derived_tasks * static_cast<int64_t>(size.agents));
}

absl::Status CheckAmount(const char* what, size_t before, size_t after, const char* limit, size_t most) {
  return after > most && after > before ? LimitPassed(what, after, limit, most) : absl::OkStatus();
}

}  // namespace

Footprint Footprint::Of(const TaskSpec& task, size_t listed) {
  const auto entries = static_cast<int64_t>(task.value_table.size() + task.value_by_size.size());
  // Each place in a crew has a stop of its own, and one at each of the drop-off's locations.
  listed += task.CrewSize() * (1 + task.drop_off.locations.size()) - 1;
  if (!task.demand.value) return {.listed_pairs = static_cast<int64_t>(listed), .value_entries = entries};
  const int64_t lists = 1 + std::ranges::count_if(task.demand.skills, [](const SkillNeed& n) { return n.count > 0; });
  return {.derived_tasks = 1,
          .derived_pairs = lists * static_cast<int64_t>(MaxCandidates(task.demand)),
          .value_entries = entries};
}

void Footprint::Replace(const Footprint& before, const Footprint& after) {
  listed_pairs += after.listed_pairs - before.listed_pairs;
  derived_tasks += after.derived_tasks - before.derived_tasks;
  derived_pairs += after.derived_pairs - before.derived_pairs;
  value_entries += after.value_entries - before.value_entries;
}

absl::Status LimitPassed(absl::string_view what, size_t amount, absl::string_view limit, size_t most) {
  return absl::ResourceExhaustedError(absl::StrCat(what, ": ", amount, " is over the limit ", limit, " of ", most));
}

absl::Status CheckGrowth(const ProblemSize& before, const ProblemSize& after, const ProblemLimits& limits) {
  MUSTER_RETURN_IF_ERROR(CheckAmount("agents", before.agents, after.agents, "max-agents", limits.agents));
  MUSTER_RETURN_IF_ERROR(CheckAmount("tasks", before.tasks, after.tasks, "max-tasks", limits.tasks));
  MUSTER_RETURN_IF_ERROR(CheckAmount("candidate pairs", MostPairs(before), MostPairs(after), "max-candidate-pairs",
                                     limits.candidate_pairs));
  return CheckAmount("entries of value_table and value_by_size", before.footprint.value_entries,
                     after.footprint.value_entries, "max-value-entries", limits.value_entries);
}

}  // namespace muster
