#include "solvers/world/tier_guard.h"

#include <utility>

#include "solvers/base/status.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

std::unique_ptr<TierCheck> TierCheckOf(const WorldView& world) {
  const auto make = TypeOf(world.problem().config.model).make_tier_check;
  return make == nullptr ? nullptr : make(world);
}

}  // namespace

TierGuard::TierGuard(World& world) : world_(world), problem_(world.problem()), check_(TierCheckOf(world)) {}

void TierGuard::Notice() {
  if (check_ == nullptr || !problem_.tiers.in_use()) return;
  const auto notice = [this](const auto& agents, const auto& tasks) {
    for (const AgentIndex agent : agents) agents_.insert(agent);
    for (const TaskIndex task : tasks) {
      check_->Notice(task);
      if (!problem_.tasks.contains(task)) continue;
      AddSuspect(task);
      for (const AgentIndex agent : world_.allocation().crew(task)) agents_.insert(agent);
    }
  };
  if (!std::exchange(is_active_, true)) return notice(problem_.agents, problem_.tasks);
  notice(problem_.agents.delta().removed, problem_.tasks.delta().removed);
  notice(problem_.agents.delta().changed, problem_.tasks.delta().changed);
}

void TierGuard::Notice(const Proposal& proposal) {
  if (!is_active_) return;
  for (const AgentIndex agent : proposal.agents()) {
    if (!problem_.agents.contains(agent)) continue;  // The proposal will be refused.
    agents_.insert(agent);
    for (const Stay& stay : world_.allocation().stays(agent)) AddSuspect(stay.task);
    for (const Visit& visit : proposal.route(agent)) {
      if (problem_.tasks.contains(visit.task)) AddSuspect(visit.task);
    }
  }
}

absl::StatusOr<bool> TierGuard::Work(Budget& budget) {
  bool has_overruled = false;
  do {
    budget.Spend(1);
    if (!agents_.empty()) {
      budget.Spend(check_->Notice(TakeLast(agents_), [this](TaskIndex task) { AddSuspect(task); }));
      continue;
    }
    const TaskIndex task = std::get<TaskIndex>(suspects_.extract(suspects_.begin()).value());
    proposal_.clear();
    if (problem_.tasks.contains(task)) budget.Spend(check_->Rescue(task, proposal_));
    if (proposal_.empty()) continue;
    Notice(proposal_);
    MUSTER_RETURN_IF_ERROR(world_.Overrule(proposal_, task).status());
    has_overruled = true;
  } while (has_work() && !budget.Exhausted());
  return has_overruled;
}

void TierGuard::AddSuspect(TaskIndex task) {
  const auto add = [this](TaskIndex index) {
    const Task& suspect = problem_.tasks[index];
    if (suspect.tier <= problem_.tiers.lowest()) return;
    suspects_.emplace(-static_cast<int>(suspect.tier), check_->Rank(index), suspect.key, index);
  };
  const GroupIndex group = problem_.tasks[task].group;
  group ? void(std::ranges::for_each(problem_.groups[group].tasks, add)) : add(task);
}

}  // namespace muster
