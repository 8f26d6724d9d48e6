#include "solvers/capacity/rules/tier_check.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/candidates.h"
#include "solvers/untimed/tier_check.h"

namespace muster {
namespace {

// Puts tasks on agents, and takes those of lower tiers off to make room.
class Loader {
 public:
  Loader(const WorldView& world, uint32_t tier) : world_(world), problem_(world.problem()), tier_(tier) {}

  // Returns the gain; empty if no candidate has the room.
  std::optional<double> Load(TaskIndex index) {
    const Task& task = problem_.tasks[index];
    const Edge* best = nullptr;
    for (const Edge& edge : task.edges) {
      if ((best == nullptr || edge.value > best->value) && Fits(edge, tier_)) best = &edge;
    }
    if (best == nullptr) return std::nullopt;
    while (!Fits(*best, 0)) Evict(best->agent);
    TasksOf(best->agent).push_back(index);
    return GainOf(task, *best);
  }

  void Propose(Proposal& proposal) const {
    for (const auto& [agent, tasks] : tasks_) proposal.Assign(agent, tasks);
  }

  // A group is as urgent as the most urgent of its tasks.
  static uint32_t TierOf(const Problem& problem, TaskIndex task) {
    uint32_t tier = problem.tasks[task].tier;
    if (const GroupIndex group = problem.tasks[task].group) {
      for (const TaskIndex member : problem.groups[group].tasks) tier = std::max(tier, problem.tasks[member].tier);
    }
    return tier;
  }

 private:
  std::vector<TaskIndex>& TasksOf(AgentIndex agent) {
    const auto [held, is_new] = tasks_.try_emplace(agent);
    for (const Stay& stay : is_new ? world_.allocation().stays(agent) : std::span<const Stay>()) {
      held->second.push_back(stay.task);
    }
    return held->second;
  }

  // Beside the agent's tasks from this tier up.
  bool Fits(const Edge& edge, uint32_t tier) {
    double load = edge.load;
    for (const TaskIndex held : TasksOf(edge.agent)) {
      if (TierOf(problem_, held) >= tier) load += FindEdge(problem_.tasks[held], edge.agent)->load;
    }
    return LoadFits(load, problem_.agents[edge.agent].room);
  }

  void Evict(AgentIndex agent) {
    const TaskIndex least = std::ranges::min(TasksOf(agent), {}, [&](TaskIndex index) {
      const Task& task = problem_.tasks[index];
      const Edge& edge = *FindEdge(task, agent);
      return std::tuple(TierOf(problem_, index), edge.load == 0, GainOf(task, edge) / std::max(edge.load, 1e-100),
                        task.key);
    });
    std::erase(TasksOf(agent), least);
    const GroupIndex group = problem_.tasks[least].group;
    for (const TaskIndex member : group ? std::span(problem_.groups[group].tasks) : std::span<const TaskIndex>()) {
      for (const AgentIndex holder : world_.allocation().crew(member)) std::erase(TasksOf(holder), member);
    }
  }

  const WorldView& world_;
  const Problem& problem_;
  const uint32_t tier_;
  std::map<AgentIndex, std::vector<TaskIndex>> tasks_;
};

void RescueByLoading(const WorldView& world, TaskIndex task, Proposal& proposal) {
  const Problem& problem = world.problem();
  const GroupIndex group = problem.tasks[task].group;
  Loader loader(world, Loader::TierOf(problem, task));
  size_t lacking = group ? problem.groups[group].Needed() : 1;
  double gain = 0;
  for (const TaskIndex member : group ? problem.groups[group].tasks : std::vector{task}) {
    if (const std::optional<double> loaded = lacking > 0 ? loader.Load(member) : std::nullopt) {
      gain += *loaded;
      --lacking;
    }
  }
  if (lacking == 0 && gain > 0) loader.Propose(proposal);
}

class CapacityTierCheck final : public UntimedTierCheck {
 public:
  explicit CapacityTierCheck(const WorldView& world) : UntimedTierCheck(world) {}

  uint64_t Rescue(TaskIndex index, Proposal& proposal) override {
    const Task& task = world_.problem().tasks[index];
    const auto is_served = [this](TaskIndex member) { return world_.allocation().IsStaffed(member); };
    if (task.group ? std::ranges::any_of(world_.problem().groups[task.group].tasks, is_served) : is_served(index))
      return 1;
    RescueByLoading(world_, index, proposal);
    return 20 + 4 * task.edges.size();
  }
};

}  // namespace

std::unique_ptr<TierCheck> MakeCapacityTierCheck(const WorldView& world) {
  return std::make_unique<CapacityTierCheck>(world);
}

}  // namespace muster
