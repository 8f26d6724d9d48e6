#include "benchmarks/turnover.h"

#include <cmath>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"

namespace muster {
namespace {

// Agents and tasks that have only their ids.
ProblemSpec Bare(Model model, size_t agents, size_t tasks) {
  ProblemSpec problem{.config = {.model = model}};
  for (size_t i = 0; i < agents; ++i) problem.agents.push_back({.id = absl::StrCat("a", i)});
  for (size_t i = 0; i < tasks; ++i) problem.tasks.push_back({.id = absl::StrCat("t", i)});
  return problem;
}

void DrawCandidates(Random& random, size_t count, ProblemSpec& problem) {
  std::vector<AgentSpec> agents = problem.agents;
  for (TaskSpec& task : problem.tasks) {
    random.Shuffle(agents);
    for (size_t i = 0; i < count; ++i) task.candidates.push_back({.agent = agents[i].id, .value = random.Uniform()});
  }
}

}  // namespace

ProblemSpec LongRoutes() {
  Random random(1);
  const auto anywhere = [&random] { return Location{random.Uniform(0, 50), random.Uniform(0, 50)}; };
  ProblemSpec problem = Bare(Model::kDeadline, 10, 300);
  for (AgentSpec& agent : problem.agents) agent.location = anywhere();
  for (TaskSpec& task : problem.tasks) {
    task.location = anywhere();
    task.workload = static_cast<double>(random.Between(10, 50));
    task.deadline = random.Between(5, 600);
  }
  return problem;
}

ProblemSpec Synergies() {
  Random random(1);
  ProblemSpec problem = Bare(Model::kCoalition, 400, 200);
  DrawCandidates(random, 8, problem);
  for (TaskSpec& task : problem.tasks) {
    const double worth = random.Uniform(0.1, 0.5);
    for (int size = 0; size <= 4; ++size) task.value_by_size.push_back(worth * std::pow(size, 1.5));
  }
  return problem;
}

ProblemSpec GroupedTasks() {
  constexpr size_t kGroupSize = 5;
  Random random(1);
  ProblemSpec problem = Bare(Model::kCapacity, 300, 900);
  DrawCandidates(random, 12, problem);
  for (size_t i = 0; i < problem.tasks.size(); ++i) {
    const double load = 0.25 * static_cast<double>(random.Between(1, 3));
    for (CandidateSpec& candidate : problem.tasks[i].candidates) candidate.load = load;
    if (5 * i >= 3 * problem.tasks.size()) continue;
    if (i % kGroupSize == 0) problem.groups.push_back({.id = absl::StrCat("g", i)});
    problem.groups.back().tasks.push_back(problem.tasks[i].id);
  }
  return problem;
}

Turnover::Turnover(const ProblemSpec& problem) {
  absl::flat_hash_map<std::string, size_t> item_of;
  for (const GroupSpec& group : problem.groups) {
    for (const std::string& task : group.tasks) item_of[task] = tasks_.present.size();
    tasks_.present.push_back({.leave = {{RemoveGroup{group.id}}}});
  }
  for (const TaskSpec& task : problem.tasks) {
    Item& item = item_of.contains(task.id) ? tasks_.present[item_of[task.id]] : tasks_.present.emplace_back();
    item.leave.changes.emplace_back(RemoveTask{task.id});
    item.come_back.changes.emplace_back(AddTask{task});
  }
  for (size_t i = 0; i < problem.groups.size(); ++i) {
    tasks_.present[i].come_back.changes.emplace_back(AddGroup{problem.groups[i]});
  }
  for (const AgentSpec& agent : problem.agents) {
    const auto set = [&agent](bool unavailable) {
      return Batch{{UpdateAgent{{.id = agent.id, .unavailable = unavailable}, {AgentField::kUnavailable}}}};
    };
    agents_.present.push_back({set(true), set(false)});
  }
}

Batch Turnover::MakeChange() {
  Pool& pool = random_.Chance(0.6) ? tasks_ : agents_;
  const auto all = static_cast<double>(pool.present.size() + pool.away.size());
  const bool comes_back = random_.Uniform(0, 0.3 * all) < static_cast<double>(pool.away.size());
  std::vector<Item>& from = comes_back ? pool.away : pool.present;
  std::swap(from[random_.Below(from.size())], from.back());
  const Item& item = (comes_back ? pool.present : pool.away).emplace_back(std::move(from.back()));
  from.pop_back();
  return comes_back ? item.come_back : item.leave;
}

}  // namespace muster
