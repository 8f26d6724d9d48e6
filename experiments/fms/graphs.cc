#include "experiments/fms/graphs.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"

namespace muster::fms {
namespace {

// Up to `count` different items of the roster.
template <typename Key, typename Item>
std::vector<const Item*> DrawItems(const Roster<Key, Item>& roster, size_t count, Random& random) {
  std::vector<const Item*> drawn;
  while (drawn.size() < std::min(count, roster.size())) {
    const Item* item = &roster[roster.begin()[static_cast<ptrdiff_t>(random.Below(roster.size()))]];
    if (std::ranges::count(drawn, item) == 0) drawn.push_back(item);
  }
  return drawn;
}

}  // namespace

std::vector<std::vector<size_t>> GraphMaker::DrawCandidates(size_t agents) {
  std::vector<std::vector<size_t>> candidates(shape_.tasks);
  // A node is drawn from its urn. In a scale-free graph, each link puts both its ends in again.
  std::vector<size_t> agent_urn;
  std::vector<size_t> task_urn;
  size_t links = 0;
  const auto draw = [this](const std::vector<size_t>& urn) { return urn[random_.Below(urn.size())]; };
  const auto link = [&](size_t agent, size_t task) {
    if (candidates[task].size() == kMaxCandidates || std::ranges::count(candidates[task], agent) > 0) return false;
    candidates[task].push_back(agent);
    ++links;
    if (shape_.topology == Topology::kScaleFree) {
      agent_urn.push_back(agent);
      task_urn.push_back(task);
    }
    return true;
  };

  // A random graph has all its agents from the start. The others grow, by an agent for every two tasks.
  agent_urn.resize(shape_.topology == Topology::kRandom ? agents : 1);
  std::iota(agent_urn.begin(), agent_urn.end(), 0);
  size_t next_agent = agent_urn.size();
  for (size_t task = 0; task < shape_.tasks; ++task) {
    task_urn.push_back(task);
    link(draw(agent_urn), task);
    if (task % 2 == 0 || next_agent == agents) continue;
    while (!link(next_agent, draw(task_urn))) {
    }
    agent_urn.push_back(next_agent++);
  }
  const size_t wanted = shape_.topology == Topology::kTree ? 0 : shape_.density * (shape_.tasks + agents) / 2;
  while (links < wanted) {
    const size_t agent = draw(agent_urn);
    link(agent, draw(task_urn));
  }
  return candidates;
}

std::vector<double> GraphMaker::DrawWithNewcomer(const std::vector<double>& table) {
  std::vector<double> with(table.size());
  for (size_t mask = 0; mask < table.size(); ++mask) {
    if (shape_.values == Values::kRandom || mask == 0) {
      with[mask] = random_.Uniform();
    } else if (std::has_single_bit(mask)) {
      with[mask] = with[0] + random_.Uniform(0, 0.5);
    } else {
      const size_t rest = mask & (mask - 1);
      with[mask] = with[rest] + with[mask ^ rest] - with[0];
    }
  }
  if (shape_.values == Values::kSuperadditive) std::ranges::transform(with, table, with.begin(), std::plus<>());
  return with;
}

std::vector<double> GraphMaker::DrawTable(size_t candidates) {
  std::vector<double> table = {0};
  for (size_t i = 0; i < candidates; ++i) {
    const std::vector<double> with = DrawWithNewcomer(table);
    table.insert(table.end(), with.begin(), with.end());
  }
  return table;
}

ProblemSpec GraphMaker::MakeProblem() {
  ProblemSpec problem{.config = {.model = Model::kCoalition}};
  for (size_t i = 0; i < shape_.tasks / 2; ++i) problem.agents.push_back({.id = absl::StrCat("a", i)});
  for (const std::vector<size_t>& candidates : DrawCandidates(problem.agents.size())) {
    TaskSpec task{.id = absl::StrCat("t", problem.tasks.size()), .value_table = DrawTable(candidates.size())};
    for (const size_t agent : candidates) task.candidates.push_back({problem.agents[agent].id});
    problem.tasks.push_back(std::move(task));
  }
  return problem;
}

Change GraphMaker::MakeChange(const Problem& problem) {
  const bool of_agent = random_.Chance(0.5);
  if (random_.Chance(0.5) && !problem.agents.empty() && !problem.tasks.empty()) {
    if (of_agent) return RemoveAgent{DrawItems(problem.agents, 1, random_).front()->id};
    return RemoveTask{DrawItems(problem.tasks, 1, random_).front()->id};
  }
  std::string id = absl::StrCat("new", newcomers_++);
  if (of_agent) {
    AddAgent change{{.id = std::move(id)}};
    for (const Task* task : DrawItems(problem.tasks, shape_.density, random_)) {
      if (task->edges.size() == kMaxCandidates) continue;
      change.candidacies.push_back({.task = task->id, .value_table = DrawWithNewcomer(task->value_table)});
    }
    return change;
  }
  AddTask change{{.id = std::move(id)}};
  for (const Agent* agent : DrawItems(problem.agents, shape_.density, random_)) {
    change.task.candidates.push_back({agent->id});
  }
  change.task.value_table = DrawTable(change.task.candidates.size());
  return change;
}

}  // namespace muster::fms
