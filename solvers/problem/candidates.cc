#include "solvers/problem/candidates.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"

namespace muster {
namespace {

using AgentList = absl::InlinedVector<AgentIndex, 64>;

AgentList SortedAgents(std::span<const Edge> edges) {
  AgentList agents;
  for (const Edge& edge : edges) agents.push_back(edge.agent);
  std::ranges::sort(agents);
  return agents;
}

void EraseUnordered(std::vector<TaskIndex>& tasks, TaskIndex task) {
  *std::ranges::find(tasks, task) = tasks.back();
  tasks.pop_back();
}

void MoveCandidacies(Problem& problem, TaskIndex task, std::span<const Edge> edges) {
  // Usually one agent has come or gone, so what the lists share at either end is set aside.
  std::span<const Edge> own = problem.tasks[task].edges;
  while (!own.empty() && !edges.empty() && own.front().agent == edges.front().agent) {
    own = own.subspan(1);
    edges = edges.subspan(1);
  }
  while (!own.empty() && !edges.empty() && own.back().agent == edges.back().agent) {
    own = own.first(own.size() - 1);
    edges = edges.first(edges.size() - 1);
  }
  const AgentList before = SortedAgents(own);
  const AgentList after = SortedAgents(edges);
  for (const AgentIndex agent : before) {
    if (std::ranges::binary_search(after, agent)) continue;
    EraseUnordered(problem.agents.Annotate(agent).candidacies, task);
    problem.agents.Touch(agent);
  }
  for (const AgentIndex agent : after) {
    if (std::ranges::binary_search(before, agent)) continue;
    problem.agents.Annotate(agent).candidacies.push_back(task);
    problem.agents.Touch(agent);
  }
}

const Edge* FindAmong(const std::vector<Edge>& edges, AgentIndex agent) {
  const auto edge = std::ranges::find(edges, agent, &Edge::agent);
  return edge == edges.end() ? nullptr : &*edge;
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
  const Footprint footprint = Footprint::Of(task, task.offers.size());
  problem.footprint.Replace(std::exchange(task.footprint, footprint), footprint);
}

void SetEdges(Problem& problem, TaskIndex task, std::span<const Edge> edges) {
  MoveCandidacies(problem, task, edges);
  problem.tasks.Annotate(task).edges.assign(edges.begin(), edges.end());
  problem.tasks.Touch(task);
}

void ClearOffers(Problem& problem, TaskIndex index) {
  Task& task = problem.tasks.Annotate(index);
  if (std::exchange(task.lists_offers, false)) {
    for (const Edge& offer : task.offers) EraseUnordered(problem.agents.Annotate(offer.agent).listings, index);
  }
  task.offers.clear();
}

void ResolveCandidates(Problem& problem, TaskIndex index) {
  ClearOffers(problem, index);
  Task& task = problem.tasks.Edit(index);
  task.lists_offers = !task.demand.value;
  task.offers.reserve(task.candidates.size());
  for (const CandidateSpec& candidate : std::exchange(task.candidates, {})) {
    const AgentIndex agent = problem.agents.Find(candidate.agent);
    task.offers.push_back({.agent = agent, .value = candidate.value, .load = candidate.load});
    problem.agents.Annotate(agent).listings.push_back(index);
  }
  Recount(problem, index);
}

void AddCandidacy(Problem& problem, AgentIndex agent, const Candidacy& candidacy) {
  const TaskIndex index = problem.tasks.Find(candidacy.task);
  Task& task = problem.tasks.Edit(index);
  task.offers.push_back({.agent = agent, .value = candidacy.value, .load = candidacy.load});
  GrowTable(task.value_table, candidacy.value_table);
  problem.agents.Annotate(agent).listings.push_back(index);
  Recount(problem, index);
  problem.tasks.Touch(index);
}

void RemoveCandidacies(Problem& problem, AgentIndex agent) {
  const auto is_its = [agent](const Edge& edge) { return edge.agent == agent; };
  for (const TaskIndex index : std::exchange(problem.agents.Annotate(agent).listings, {})) {
    Task& task = problem.tasks.Edit(index);
    ShrinkTable(task.value_table, FindOffer(task, agent) - task.offers.data());
    std::erase_if(task.offers, is_its);
    Recount(problem, index);
  }
  for (const TaskIndex index : std::exchange(problem.agents.Annotate(agent).candidacies, {})) {
    std::erase_if(problem.tasks.Annotate(index).offers, is_its);
    std::erase_if(problem.tasks.Annotate(index).edges, is_its);
    problem.tasks.Touch(index);
  }
}

std::vector<CandidateSpec> NamedCandidates(const Problem& problem, TaskIndex task) {
  std::vector<CandidateSpec> candidates;
  candidates.reserve(problem.tasks[task].offers.size());
  for (const Edge& offer : problem.tasks[task].offers) {
    candidates.push_back({.agent = problem.agents[offer.agent].id, .value = offer.value, .load = offer.load});
  }
  return candidates;
}

const Edge* FindEdge(const Task& task, AgentIndex agent) { return FindAmong(task.edges, agent); }

const Edge* FindOffer(const Task& task, AgentIndex agent) { return FindAmong(task.offers, agent); }

}  // namespace muster
