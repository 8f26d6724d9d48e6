#include "solvers/model/candidates.h"

#include <algorithm>
#include <utility>

namespace muster {
namespace {

std::vector<AgentIndex> SortedAgents(std::span<const Edge> edges) {
  std::vector<AgentIndex> agents;
  agents.reserve(edges.size());
  for (const Edge& edge : edges) agents.push_back(edge.agent);
  std::ranges::sort(agents);
  return agents;
}

}  // namespace

void ShrinkTable(std::vector<double>& table, size_t bit) {
  size_t kept = 0;
  for (size_t mask = 0; mask < table.size(); ++mask) {
    if ((mask >> bit & 1) == 0) table[kept++] = table[mask];
  }
  table.resize(kept);
}

void GrowTable(std::vector<double>& table, std::span<const double> with_newcomer) {
  const size_t half = table.size();
  table.resize(2 * half);
  std::copy_n(with_newcomer.empty() ? table.data() : with_newcomer.data(), half, table.data() + half);
}

void Recount(Problem& problem, TaskIndex index) {
  Task& task = problem.tasks.Annotate(index);
  const Footprint footprint = Footprint::Of(task, task.edges.size());
  problem.footprint.Replace(std::exchange(task.footprint, footprint), footprint);
}

void SetEdges(Problem& problem, TaskIndex task, std::vector<Edge> edges) {
  const std::vector<AgentIndex> before = SortedAgents(problem.tasks[task].edges);
  const std::vector<AgentIndex> after = SortedAgents(edges);
  for (const AgentIndex agent : before) {
    if (std::ranges::binary_search(after, agent)) continue;
    std::vector<TaskIndex>& candidacies = problem.agents.Annotate(agent).candidacies;
    *std::ranges::find(candidacies, task) = candidacies.back();
    candidacies.pop_back();
    problem.agents.Touch(agent);
  }
  for (const AgentIndex agent : after) {
    if (std::ranges::binary_search(before, agent)) continue;
    problem.agents.Annotate(agent).candidacies.push_back(task);
    problem.agents.Touch(agent);
  }
  problem.tasks.Annotate(task).edges = std::move(edges);
  Recount(problem, task);
  problem.tasks.Touch(task);
}

void ResolveCandidates(Problem& problem, TaskIndex task) {
  std::vector<Edge> edges;
  edges.reserve(problem.tasks[task].candidates.size());
  for (const CandidateSpec& candidate : std::exchange(problem.tasks.Edit(task).candidates, {})) {
    edges.push_back({.agent = problem.agents.Find(candidate.agent), .value = candidate.value, .load = candidate.load});
  }
  SetEdges(problem, task, std::move(edges));
}

void AddCandidacy(Problem& problem, AgentIndex agent, const Candidacy& candidacy) {
  const TaskIndex index = problem.tasks.Find(candidacy.task);
  Task& task = problem.tasks.Edit(index);
  task.edges.push_back({.agent = agent, .value = candidacy.value, .load = candidacy.load});
  GrowTable(task.value_table, candidacy.value_table);
  problem.agents.Annotate(agent).candidacies.push_back(index);
  Recount(problem, index);
  problem.tasks.Touch(index);
}

void RemoveCandidacies(Problem& problem, AgentIndex agent) {
  for (const TaskIndex index : std::exchange(problem.agents.Annotate(agent).candidacies, {})) {
    Task& task = problem.tasks[index].demand.value ? problem.tasks.Annotate(index) : problem.tasks.Edit(index);
    const auto edge = std::ranges::find(task.edges, agent, &Edge::agent);
    ShrinkTable(task.value_table, edge - task.edges.begin());
    task.edges.erase(edge);
    Recount(problem, index);
    problem.tasks.Touch(index);
  }
}

std::vector<CandidateSpec> NamedCandidates(const Problem& problem, TaskIndex task) {
  std::vector<CandidateSpec> candidates;
  candidates.reserve(problem.tasks[task].edges.size());
  for (const Edge& edge : problem.tasks[task].edges) {
    candidates.push_back({.agent = problem.agents[edge.agent].id, .value = edge.value, .load = edge.load});
  }
  return candidates;
}

const Edge* FindEdge(const Task& task, AgentIndex agent) {
  const auto edge = std::ranges::find(task.edges, agent, &Edge::agent);
  return edge == task.edges.end() ? nullptr : &*edge;
}

}  // namespace muster
