#include "solvers/world/tier_guard.h"

#include <algorithm>

#include "solvers/base/status.h"
#include "solvers/world/rescue.h"

namespace muster {
namespace {

// A group cannot be held, and a hold can lapse.
constexpr int kMaxRescues = 4;

}  // namespace

void TierGuard::Notice() {
  if (!IsActive()) return;
  for (const TaskIndex task : problem_.tasks.delta().removed) raised_.erase(task);
  for (const TaskIndex task : problem_.tasks.delta().changed) {
    problem_.tasks[task].tier > 0 ? void(raised_.insert(task)) : raised_.erase(task);
    Suspect(task);
    for (const AgentIndex agent : world_.allocation().crew(task)) agents_.insert(agent);
  }
  for (const AgentIndex agent : problem_.agents.delta().changed) agents_.insert(agent);
}

void TierGuard::Notice(const Proposal& proposal) {
  if (!IsActive()) return;
  for (const AgentIndex agent : proposal.agents()) {
    agents_.insert(agent);
    for (const Stay& stay : world_.allocation().stays(agent)) Suspect(stay.task);
  }
}

bool TierGuard::has_work() const {
  return IsActive() && (!agents_.empty() || !std::ranges::all_of(suspects_, &IndexSet<TaskIndex>::empty));
}

absl::StatusOr<size_t> TierGuard::Work(Budget& budget) {
  size_t taken_away = 0;
  do {
    budget.Spend(1);
    if (!agents_.empty()) {
      const AgentIndex agent = TakeLast(agents_);
      if (problem_.agents.contains(agent)) budget.Spend(SuspectAround(agent));
      continue;
    }
    const TaskIndex task = TakeSuspect();
    if (!problem_.tasks.contains(task) || !IsWaiting(world_, task)) continue;
    Record& record = records_[task];
    if (record.round != round_) record = {round_};
    if (record.rescues == kMaxRescues) continue;
    proposal_.clear();
    budget.Spend(Rescue(world_, task, proposal_));
    if (proposal_.empty()) continue;
    const bool holds = ++record.rescues > 1 && !problem_.tasks[task].group;
    MUSTER_ASSIGN_OR_RETURN(const size_t moved, world_.Overrule(proposal_, holds ? task : TaskIndex()));
    taken_away += moved;
  } while (has_work() && !budget.Exhausted());
  return taken_away;
}

void TierGuard::GiveUp() {
  agents_.clear();
  for (IndexSet<TaskIndex>& suspects : suspects_) suspects.clear();
}

void TierGuard::Suspect(TaskIndex task) {
  const auto suspect = [this](TaskIndex index) {
    if (const uint32_t tier = problem_.tasks[index].tier; tier > problem_.tiers.lowest()) suspects_[tier].insert(index);
  };
  suspect(task);
  if (const GroupIndex group = problem_.tasks[task].group) std::ranges::for_each(problem_.groups[group].tasks, suspect);
}

uint64_t TierGuard::SuspectAround(AgentIndex agent) {
  if (!IsTimed(problem_.config.model)) {
    for (const TaskIndex task : problem_.agents[agent].candidacies) Suspect(task);
    return problem_.agents[agent].candidacies.size();
  }
  if (!IsSpare(world_, agent, kHighestTier)) return 1;
  const std::optional<Location> position = world_.Position(agent);
  for (const TaskIndex task : raised_) {
    const bool might_help = problem_.tasks.contains(task) && IsWaiting(world_, task) &&
                            problem_.now + problem_.Trip(agent, position, task) <= problem_.tasks[task].deadline;
    if (might_help) Suspect(task);
  }
  return raised_.size();
}

// The highest tier first.
TaskIndex TierGuard::TakeSuspect() {
  for (size_t tier = suspects_.size(); tier-- > 0;) {
    if (!suspects_[tier].empty()) return TakeLast(suspects_[tier]);
  }
  return {};
}

}  // namespace muster
