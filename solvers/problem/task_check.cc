#include "solvers/problem/task_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "solvers/problem/demand.h"

namespace muster {
namespace {

const char* FirstDemandField(const Demand& demand) {
  if (std::ranges::any_of(demand.skills, [](const SkillNeed& need) { return need.count > 0; })) return "skills.count";
  if (demand.min_team) return "min_team";
  if (demand.max_team) return "max_team";
  if (demand.range) return "range";
  if (demand.travel_cost) return "travel_cost";
  if (demand.level_value) return "level_value";
  if (demand.load) return "load";
  return demand.max_candidates ? "max_candidates" : nullptr;
}

absl::Status CheckListedTask(const TaskSpec& task) {
  if (const char* field = FirstDemandField(task.demand)) {
    return absl::InvalidArgumentError(
        absl::StrFormat("%s would be ignored: it applies to derived candidates, which setting value asks for", field));
  }
  if (task.value_table.empty()) return absl::OkStatus();
  const size_t count = task.candidates.size();
  if (count > kMaxTableCandidates) {
    return absl::InvalidArgumentError(
        absl::StrFormat("value_table serves at most %d candidates, and there are %d; use value_by_size and the "
                        "candidates' own values",
                        kMaxTableCandidates, count));
  }
  if (task.value_table.size() != size_t{1} << count) {
    return absl::InvalidArgumentError(absl::StrFormat("value_table has %d entries, but %d candidates need %d",
                                                      task.value_table.size(), count, size_t{1} << count));
  }
  return absl::OkStatus();
}

absl::Status CheckDerivedTask(const TaskSpec& task) {
  if (!task.candidates.empty() || !task.value_table.empty()) {
    return absl::InvalidArgumentError(absl::StrFormat("%s cannot go with value, which asks for derived candidates",
                                                      task.candidates.empty() ? "value_table" : "candidates"));
  }
  return CheckDemand(task.demand);
}

}  // namespace

absl::Status CheckTaskFields(const TaskSpec& task) {
  return task.demand.value ? CheckDerivedTask(task) : CheckListedTask(task);
}

}  // namespace muster
