#include "solvers/coalition/rules/tier_check.h"

#include <vector>

#include "solvers/coalition/rules/best_team.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/untimed/tier_check.h"

namespace muster {
namespace {

void RescueByTeam(const WorldView& world, TaskIndex task, Proposal& proposal) {
  const Problem& problem = world.problem();
  const Allocation& allocation = world.allocation();
  const auto is_idle = [&](AgentIndex agent) { return !allocation.current(agent); };
  std::vector<AgentIndex> team = BestTeam(world, task, is_idle);
  for (uint32_t tier = problem.tiers.lowest(); team.empty() && tier < problem.tasks[task].tier; ++tier) {
    team = BestTeam(world, task,
                    [&](AgentIndex a) { return is_idle(a) || problem.tasks[allocation.current(a)].tier <= tier; });
  }
  for (const AgentIndex agent : team) proposal.Assign(agent, task);
  for (const AgentIndex agent : team) {
    if (is_idle(agent)) continue;
    const TaskIndex left = allocation.current(agent);
    const std::vector<Edge>& edges = problem.tasks[left].edges;
    std::vector<uint32_t> rest;
    for (uint32_t i = 0; i < edges.size(); ++i) {
      if (allocation.current(edges[i].agent) == left && !proposal.agents().contains(edges[i].agent)) rest.push_back(i);
    }
    if (world.ValueOf(left).Allows(rest)) continue;
    for (const uint32_t member : rest) proposal.Assign(edges[member].agent, TaskIndex());
  }
}

class CoalitionTierCheck final : public UntimedTierCheck {
 public:
  explicit CoalitionTierCheck(const WorldView& world) : UntimedTierCheck(world) {}

  uint64_t Rescue(TaskIndex index, Proposal& proposal) override {
    if (!world_.allocation().crew(index).empty()) return 1;
    RescueByTeam(world_, index, proposal);
    const Task& task = world_.problem().tasks[index];
    return 20 + 4 * task.edges.size() + task.value_table.size() / 8;
  }
};

}  // namespace

std::unique_ptr<TierCheck> MakeCoalitionTierCheck(const WorldView& world) {
  return std::make_unique<CoalitionTierCheck>(world);
}

}  // namespace muster
