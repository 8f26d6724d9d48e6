#include "solvers/deadline/rules/tier_check.h"

#include <algorithm>
#include <array>
#include <vector>

#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/switching.h"
#include "solvers/deadline/rules/team.h"

namespace muster {
namespace {

class DeadlineTierCheck final : public TierCheck {
 public:
  explicit DeadlineTierCheck(const WorldView& world)
      : world_(world), problem_(world.problem()), allocation_(world.allocation()) {}

  void Notice(TaskIndex task) override {
    for (IndexSet<TaskIndex>& tasks : tasks_by_tier_) tasks.erase(task);
    if (problem_.tasks.contains(task)) tasks_by_tier_[problem_.tasks[task].tier].insert(task);
  }

  uint64_t Notice(AgentIndex agent, absl::FunctionRef<void(TaskIndex)> suspect) override {
    for (IndexSet<AgentIndex>& agents : spare_from_) agents.erase(agent);
    if (!problem_.agents.contains(agent)) return 1;
    // It may have been delayed, and so may those who work with it.
    for (const Stay& stay : allocation_.stays(agent)) {
      suspect(stay.task);
      for (const AgentIndex member : allocation_.crew(stay.task)) {
        if (member == agent) continue;
        for (const Stay& other : allocation_.stays(member)) suspect(other.task);
      }
    }
    const TaskIndex current = allocation_.current(agent);
    const uint32_t first_tier = std::max(problem_.tiers.lowest(), current ? problem_.tasks[current].tier : 0) + 1;
    if (current && first_tier > kHighestTier) return 1;
    spare_from_[current ? problem_.tasks[current].tier + 1 : 0].insert(agent);
    if (!IsSpare(agent, kHighestTier)) return 1;
    const std::optional<Location> position = world_.Position(agent);
    uint64_t work = 1;
    for (uint32_t tier = first_tier; tier <= kHighestTier; ++tier) {
      work += tasks_by_tier_[tier].size();
      for (const TaskIndex task : tasks_by_tier_[tier]) {
        if (!problem_.tasks.contains(task)) continue;
        const Seconds latest = LatestUsefulArrival(task);
        if (latest >= problem_.now && problem_.now + problem_.Trip(agent, position, task) <= latest) suspect(task);
      }
    }
    return work;
  }

  double Rank(TaskIndex task) const override { return static_cast<double>(problem_.tasks[task].deadline); }

  uint64_t Rescue(TaskIndex task, Proposal& proposal) override {
    const Seconds latest = LatestUsefulArrival(task);
    if (latest < problem_.now) return 1;
    const uint32_t tier = problem_.tasks[task].tier;
    const bool is_planned = world_.OutlookOf(task).completes;
    uint64_t work = 1;
    Offers offers;
    for (const IndexSet<AgentIndex>& agents : std::span(spare_from_).first(tier + 1)) {
      work += 2 * agents.size();
      for (const AgentIndex agent : agents) {
        if (!IsSpare(agent, tier)) continue;
        const Seconds arrival = problem_.now + problem_.Trip(agent, world_.Position(agent), task);
        if (arrival <= latest) offers.push_back({arrival, problem_.agents[agent].key, agent});
      }
    }
    std::sort(offers.begin(), offers.end());
    TaskConstraint constraint(world_, task);
    if (is_planned) constraint.DismissCrew();
    const auto* const soonest_alone = std::ranges::find_if(offers, [&](const Offer& offer) {
      return constraint.FinishWith({&offer, 1}) != kNever;
    });
    const Offers team =
        soonest_alone != offers.end() ? Offers{*soonest_alone} : constraint.SmallestTeam(offers).members;
    if (is_planned && !team.empty()) DismissCrew(task, proposal);
    for (const Offer& member : team) proposal.Assign(member.agent, task);
    return work + constraint.checks();
  }

 private:
  // An agent that the guard holds is locked against the solver alone.
  bool IsSpare(AgentIndex agent, uint32_t tier) const {
    if (!problem_.agents.contains(agent) || !problem_.agents[agent].pins.empty()) return false;
    const std::optional<uint32_t> held_for = world_.HeldForTier(agent);
    if (held_for ? *held_for >= tier : world_.IsLocked(agent)) return false;
    const TaskIndex current = allocation_.current(agent);
    return !current || (problem_.tasks[current].tier < tier && !world_.OutlookOf(current).awaits_report);
  }

  // By when a spare agent would have to arrive to do the task any good; negative if none can.
  Seconds LatestUsefulArrival(TaskIndex index) const {
    const Task& task = problem_.tasks[index];
    const Outlook outlook = world_.OutlookOf(index);
    if (outlook.awaits_report) return -1;
    if (!outlook.completes) return CutOff(problem_, index, outlook);
    if (!task.pins.empty()) return -1;
    Seconds latest = kNever;
    for (const AgentIndex agent : allocation_.crew(index)) {
      const bool is_in_hand = allocation_.current(agent) == index;
      if (is_in_hand && world_.IsLocked(agent)) return -1;
      const Seconds arrival = std::ranges::find(allocation_.stays(agent), index, &Stay::task)->start;
      // Saving a share of the wait counts as that share of the task's priority, against the caller's switching cost.
      const double cost =
          is_in_hand && allocation_.WasPublished(agent, index) ? problem_.config.solver.switching_cost.value_or(0) : 0;
      const double share = cost > 0 ? cost / std::max(cost, task.priority) : 0;
      const double to_pay = share * static_cast<double>(arrival - problem_.now);
      latest = std::min(latest, arrival - 1 - static_cast<Seconds>(std::max(SwitchSeconds(problem_, agent), to_pay)));
    }
    return latest;
  }

  void DismissCrew(TaskIndex task, Proposal& proposal) const {
    for (const AgentIndex agent : allocation_.crew(task)) {
      std::vector<Visit> route;
      for (const Stay& stay : allocation_.stays(agent)) {
        if (stay.task != task) route.push_back(stay.visit());
      }
      proposal.AssignRoute(agent, route);
    }
  }

  const WorldView& world_;
  const Problem& problem_;
  const Allocation& allocation_;
  std::array<IndexSet<TaskIndex>, kHighestTier + 1> tasks_by_tier_;
  // The agents, by the lowest tier for which the task in hand lets them be spare.
  std::array<IndexSet<AgentIndex>, kHighestTier + 1> spare_from_;
};

}  // namespace

std::unique_ptr<TierCheck> MakeDeadlineTierCheck(const WorldView& world) {
  return std::make_unique<DeadlineTierCheck>(world);
}

}  // namespace muster
