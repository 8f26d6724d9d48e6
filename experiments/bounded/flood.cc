#include "experiments/bounded/flood.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"
#include "solvers/base/status.h"

namespace muster::bounded {
namespace {

int64_t StepsBetween(Cell a, Cell b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }

class FloodPlay {
 public:
  FloodPlay(Flood flood, Trial& trial)
      : flood_(std::move(flood)), trial_(trial), listed_(flood_.tasks.size()), targets_(flood_.agents.size()) {}

  absl::StatusOr<int> ToEnd() {
    for (; now_ < flood_.steps; ++now_) {
      bool news = now_ == 0;
      for (size_t task = 0; task < flood_.tasks.size(); ++task) news |= IsOpen(task) != listed_[task];
      if (news) MUSTER_RETURN_IF_ERROR(Replan());
      for (size_t agent = 0; agent < flood_.agents.size(); ++agent) Act(flood_.agents[agent], targets_[agent]);
    }
    return static_cast<int>(std::ranges::count(flood_.tasks, 0, &FloodTask::workload));
  }

 private:
  bool IsOpen(size_t number) const {
    const FloodTask& task = flood_.tasks[number];
    return task.release <= now_ && now_ < task.deadline && task.workload > 0;
  }

  TaskSpec Describe(size_t number) const {
    constexpr size_t kCandidates = 5;
    const FloodTask& task = flood_.tasks[number];
    const auto trip = [&](size_t agent) { return StepsBetween(flood_.agents[agent], task.cell); };
    std::vector<size_t> nearest(flood_.agents.size());
    std::iota(nearest.begin(), nearest.end(), 0);
    std::ranges::stable_sort(nearest, {}, trip);
    nearest.resize(std::min(nearest.size(), kCandidates));

    TaskSpec spec{.id = absl::StrCat(number), .value_table = std::vector<double>(size_t{1} << nearest.size())};
    for (const size_t agent : nearest) spec.candidates.push_back({absl::StrCat(agent)});
    for (size_t mask = 1; mask < spec.value_table.size(); ++mask) {
      // The first m members to arrive are done after (the workload + their trips) / m steps. Later ones may not help.
      int64_t members = 0;
      int64_t effort = task.workload;
      for (size_t i = 0; i < nearest.size(); ++i) {
        if ((mask >> i & 1) == 0 || (members > 0 && trip(nearest[i]) * members >= effort)) continue;
        effort += trip(nearest[i]);
        ++members;
      }
      if (effort > members * (std::min(task.deadline, flood_.steps) - now_)) continue;
      spec.value_table[mask] = static_cast<double>(members) / static_cast<double>(effort);
    }
    return spec;
  }

  absl::Status Replan() {
    std::vector<Change> changes;
    for (size_t agent = 0; now_ == 0 && agent < flood_.agents.size(); ++agent) {
      changes.emplace_back(AddAgent{{.id = absl::StrCat(agent)}});
    }
    for (size_t task = 0; task < flood_.tasks.size(); ++task) {
      if (IsOpen(task) && listed_[task]) {
        changes.emplace_back(UpdateTask{Describe(task), {TaskField::kCandidates, TaskField::kValueTable}});
      } else if (IsOpen(task)) {
        changes.emplace_back(AddTask{Describe(task)});
      } else if (listed_[task]) {
        changes.emplace_back(RemoveTask{absl::StrCat(task)});
      }
      listed_[task] = IsOpen(task);
    }
    MUSTER_RETURN_IF_ERROR(trial_.Apply(std::move(changes)).status());
    const World& world = trial_.world();
    for (size_t agent = 0; agent < targets_.size(); ++agent) {
      const TaskIndex task = world.allocation().current(world.problem().agents.Find(absl::StrCat(agent)));
      targets_[agent] = task ? &flood_.tasks[std::stoul(world.problem().tasks[task].id)] : nullptr;
    }
    return absl::OkStatus();
  }

  static void Act(Cell& agent, FloodTask* target) {
    if (target == nullptr) return;
    if (agent.x != target->cell.x) {
      agent.x += agent.x < target->cell.x ? 1 : -1;
    } else if (agent.y != target->cell.y) {
      agent.y += agent.y < target->cell.y ? 1 : -1;
    } else if (target->workload > 0) {
      --target->workload;
    }
  }

  Flood flood_;
  Trial& trial_;
  int64_t now_ = 0;
  std::vector<bool> listed_;  // Whether the solver has the task.
  std::vector<FloodTask*> targets_;
};

}  // namespace

Flood MakeFlood(size_t tasks, uint64_t seed) {
  constexpr int kAgents = 10;
  constexpr int64_t kLateTasks = 10;
  constexpr int64_t kSide = 20;
  Random random(seed);
  const auto anywhere = [&random] { return Cell{random.Between(1, kSide), random.Between(1, kSide)}; };
  const auto count = static_cast<int64_t>(tasks);
  Flood flood{.steps = 10 * count};
  for (int i = 0; i < kAgents; ++i) flood.agents.push_back(anywhere());
  for (int64_t i = -count; i < kLateTasks; ++i) {
    const int64_t release = i < 0 ? 0 : i * count + 1;
    flood.tasks.push_back(
        {anywhere(), release, release + random.Between(1, flood.steps), random.Between(1, flood.steps / 2)});
  }
  return flood;
}

Flood WithForesight(Flood flood) {
  for (FloodTask& task : flood.tasks) task.release = 0;
  return flood;
}

absl::StatusOr<int> PlayFlood(Flood flood, Trial& trial) { return FloodPlay(std::move(flood), trial).ToEnd(); }

}  // namespace muster::bounded
