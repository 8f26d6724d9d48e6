#include "solvers/world/rescue.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/coalition/rules/best_team.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/deadline/rules/team.h"
#include "solvers/problem/candidates.h"

namespace muster {
namespace {

void RescueByTeam(const World& world, TaskIndex task, Proposal& proposal) {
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

// Puts tasks on agents, and takes those of lower tiers off to make room.
class Loader {
 public:
  Loader(const World& world, uint32_t tier) : world_(world), problem_(world.problem()), tier_(tier) {}

  // Returns the gain; empty if no candidate has the room.
  std::optional<double> Load(TaskIndex index) {
    const Task& task = problem_.tasks[index];
    const Edge* best = nullptr;
    for (const Edge& edge : task.edges) {
      if ((best == nullptr || edge.value > best->value) && Fits(edge, tier_)) best = &edge;
    }
    if (best == nullptr) return std::nullopt;
    while (!Fits(*best, 0)) Evict(best->agent);
    HandOf(best->agent).push_back(index);
    return GainOf(task, *best);
  }

  void Propose(Proposal& proposal) const {
    for (const auto& [agent, tasks] : hands_) proposal.Assign(agent, tasks);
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
  std::vector<TaskIndex>& HandOf(AgentIndex agent) {
    const auto [hand, is_new] = hands_.try_emplace(agent);
    for (const Stay& stay : is_new ? world_.allocation().stays(agent) : std::span<const Stay>()) {
      hand->second.push_back(stay.task);
    }
    return hand->second;
  }

  // Beside the agent's tasks from this tier up.
  bool Fits(const Edge& edge, uint32_t tier) {
    double load = edge.load;
    for (const TaskIndex held : HandOf(edge.agent)) {
      if (TierOf(problem_, held) >= tier) load += FindEdge(problem_.tasks[held], edge.agent)->load;
    }
    return LoadFits(load, problem_.agents[edge.agent].room);
  }

  void Evict(AgentIndex agent) {
    const TaskIndex least = std::ranges::min(HandOf(agent), {}, [&](TaskIndex index) {
      const Task& task = problem_.tasks[index];
      const Edge& edge = *FindEdge(task, agent);
      return std::tuple(TierOf(problem_, index), edge.load == 0, GainOf(task, edge) / std::max(edge.load, 1e-100),
                        task.key);
    });
    std::erase(HandOf(agent), least);
    const GroupIndex group = problem_.tasks[least].group;
    for (const TaskIndex member : group ? std::span(problem_.groups[group].tasks) : std::span<const TaskIndex>()) {
      for (const AgentIndex holder : world_.allocation().crew(member)) std::erase(HandOf(holder), member);
    }
  }

  const World& world_;
  const Problem& problem_;
  const uint32_t tier_;
  std::map<AgentIndex, std::vector<TaskIndex>> hands_;
};

void RescueByLoading(const World& world, TaskIndex task, Proposal& proposal) {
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

void RescueInTime(const World& world, TaskIndex task, Proposal& proposal) {
  const Problem& problem = world.problem();
  Offers offers;
  for (const AgentIndex agent : problem.agents) {
    if (!IsSpare(world, agent, problem.tasks[task].tier)) continue;
    const Seconds arrival = problem.now + problem.Trip(agent, world.Position(agent), task);
    if (arrival <= problem.tasks[task].deadline) offers.push_back({arrival, problem.agents[agent].key, agent});
  }
  std::sort(offers.begin(), offers.end());
  for (const Offer& member : TaskConstraint(world, task).SmallestTeam(offers).members)
    proposal.Assign(member.agent, task);
}

}  // namespace

bool IsWaiting(const World& world, TaskIndex index) {
  const Task& task = world.problem().tasks[index];
  if (world.problem().config.model == Model::kDeadline) {
    return task.priority > 0 && !world.OutlookOf(index).completes && !world.OutlookOf(index).awaits_report;
  }
  const auto is_served = [&world](TaskIndex member) { return !world.allocation().crew(member).empty(); };
  return task.group ? std::ranges::none_of(world.problem().groups[task.group].tasks, is_served) : !is_served(index);
}

bool IsSpare(const World& world, AgentIndex agent, uint32_t tier) {
  const auto is_lower = [&](const Stay& stay) {
    return world.problem().tasks[stay.task].tier < tier && !world.OutlookOf(stay.task).awaits_report;
  };
  return world.problem().agents[agent].pins.empty() && !world.IsLocked(agent) &&
         std::ranges::all_of(world.allocation().stays(agent), is_lower);
}

uint64_t Rescue(const World& world, TaskIndex task, Proposal& proposal) {
  const Problem& problem = world.problem();
  if (problem.config.model == Model::kDeadline) {
    RescueInTime(world, task, proposal);
    return problem.agents.size();
  }
  problem.config.model == Model::kCoalition ? RescueByTeam(world, task, proposal)
                                            : RescueByLoading(world, task, proposal);
  return 20 + 4 * problem.tasks[task].edges.size() + problem.tasks[task].value_table.size() / 8;
}

}  // namespace muster
