#include "solvers/world/changes/reference_check.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"

namespace muster {

absl::Status PrecedenceCheck::Check(const std::string& task, const std::vector<Precedence>& named_before) {
  const TaskSpec* spec = draft_.FindTask(task);
  for (size_t i = 0; spec != nullptr && i < spec->after.size(); ++i) {
    const std::string& other = spec->after[i].task;
    if (draft_.FindTask(other) != nullptr || std::ranges::count(named_before, other, &Precedence::task) > 0) continue;
    return absl::NotFoundError(absl::StrCat("after[", i, "].task ", Quoted(other), " is not among the open tasks"));
  }
  return FindCycleFrom(task);
}

// A depth-first search, with its own stack since a chain may be long.
absl::Status PrecedenceCheck::FindCycleFrom(const std::string& task) {
  struct Step {
    std::string id;
    size_t next = 0;
  };
  std::vector<Step> path = {{task}};
  absl::flat_hash_set<std::string> on_path = {task};
  while (!path.empty()) {
    const TaskSpec* spec = draft_.FindTask(path.back().id);
    if (spec == nullptr || path.back().next == spec->after.size()) {
      on_path.erase(path.back().id);
      sound_.insert(std::move(path.back().id));
      path.pop_back();
      continue;
    }
    const std::string& other = spec->after[path.back().next++].task;
    if (sound_.contains(other)) continue;
    if (on_path.insert(other).second) {
      path.push_back({other});
      continue;
    }
    constexpr ptrdiff_t kMaxNamed = 8;
    const auto first = std::ranges::find(path, other, &Step::id);
    std::string cycle;
    for (auto step = first; step != path.end() && step - first <= kMaxNamed; ++step) {
      absl::StrAppend(&cycle, step - first < kMaxNamed ? Quoted(step->id) : "...", " after ");
    }
    return absl::InvalidArgumentError(absl::StrCat("after makes a cycle: ", cycle, Quoted(other)));
  }
  return absl::OkStatus();
}

absl::Status CheckStops(ProblemDraft& draft, const char* field, const std::vector<std::string>& stops) {
  absl::flat_hash_map<absl::string_view, int> mentions;
  for (size_t i = 0; i < stops.size(); ++i) {
    const auto about = [&](const char* cause) {
      return absl::StrCat(field, "[", i, "] ", Quoted(stops[i]), " ", cause);
    };
    const TaskSpec* task = draft.FindTask(stops[i]);
    if (task == nullptr) return absl::NotFoundError(about("is not among the open tasks"));
    if (task->release > draft.problem().now) return absl::FailedPreconditionError(about("has not been released"));
    if (++mentions[stops[i]] > (task->has_drop_off() ? 2 : 1)) {
      return absl::InvalidArgumentError(
          about(task->has_drop_off() ? "is named a third time" : "is named twice, and has no drop-off"));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckPlacesAreUnused(ProblemDraft& draft, const std::vector<std::string>& removed) {
  absl::flat_hash_set<absl::string_view> bare;
  for (const std::string& id : removed) {
    const std::optional<Location> place = draft.travel().Locate(std::nullopt, id);
    if (place && !place->has_coordinates()) bare.insert(id);
  }
  absl::Status status;
  const auto check = [&](const char* noun, const std::string& id, const std::string& place) {
    if (!status.ok() || !bare.contains(place)) return;
    status = absl::FailedPreconditionError(absl::StrCat("remove_places: ", Quoted(place), " has no coordinates, and ",
                                                        noun, " ", Quoted(id), " is still there"));
  };
  if (bare.empty()) return status;
  draft.ForEachTask([&](const TaskSpec& task) {
    check("task", task.id, task.place);
    for (const NamedLocation& drop_off : task.drop_off.locations) check("the drop-off of", task.id, drop_off.place);
  });
  for (const std::string& id : draft.AgentIds()) {
    const AgentSpec agent = draft.DescribeAgent(id).spec;
    check("agent", id, agent.place);
    check("the base of", id, agent.base_place);
  }
  return status;
}

}  // namespace muster
