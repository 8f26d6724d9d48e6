// Small random coalition problems and changes, and brute force to check solvers against.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/problem/change.h"
#include "solvers/world/world.h"

namespace muster {

// Makes valid changes that keep a world small, with values of every form.
class CoalitionChanges {
 public:
  struct Shape {
    size_t agents = 6;      // At most.
    size_t tasks = 5;       // At most.
    size_t candidates = 4;  // At most, when a task is listed.
    bool derived = true;    // Whether some tasks derive their candidates.
  };

  CoalitionChanges(uint64_t seed, Shape shape) : random_(seed), shape_(shape) {}

  Change Next(const World& world) {
    const Problem& problem = world.problem();
    const size_t kind = random_.Below(10);
    if (problem.agents.size() < 2 || (kind < 3 && problem.agents.size() < shape_.agents)) return NewAgent(problem);
    if (problem.tasks.empty() || (kind < 6 && problem.tasks.size() < shape_.tasks)) {
      return AddTask{RandomTask(problem, absl::StrCat("t", serial_++))};
    }
    switch (random_.Below(5)) {
      case 0:
        return RemoveAgent{AnyId(problem.agents)};
      case 1:
        return RemoveTask{AnyId(problem.tasks)};
      case 2:
        return UpdateAgent{RandomAgent(AnyId(problem.agents)), {AgentField::kLocation, AgentField::kSkills}};
      default:
        return UpdateTask{RandomTask(problem, AnyId(problem.tasks)), AllTaskFields()};
    }
  }

 private:
  static std::vector<TaskField> AllTaskFields() {
    using F = TaskField;
    return {F::kLocation, F::kCandidates, F::kValueBySize, F::kValueTable, F::kValue,      F::kSkills,
            F::kMinTeam,  F::kMaxTeam,    F::kRange,       F::kTravelCost, F::kLevelValue, F::kMaxCandidates};
  }

  template <typename Roster>
  std::string AnyId(const Roster& roster) {
    return roster[roster.begin()[static_cast<ptrdiff_t>(random_.Below(roster.size()))]].id;
  }

  std::optional<Location> AnyPlace() {
    if (random_.Chance(0.1)) return std::nullopt;
    return Location{static_cast<double>(random_.Below(10)), static_cast<double>(random_.Below(10))};
  }

  std::vector<double> AnyValues(size_t count) {
    std::vector<double> values(count);
    for (double& value : values) value = random_.Uniform(-0.3, 1);
    return values;
  }

  AgentSpec RandomAgent(std::string id) {
    AgentSpec agent{.id = std::move(id), .location = AnyPlace()};
    for (const char* skill : {"medic", "fire"}) {
      if (random_.Chance(0.6)) agent.skills[skill] = random_.Uniform(0, 2);
    }
    return agent;
  }

  Change NewAgent(const Problem& problem) {
    AddAgent change{RandomAgent(absl::StrCat("a", serial_++))};
    for (const TaskIndex index : problem.tasks) {
      const Task& task = problem.tasks[index];
      if (task.demand.value || task.edges.size() >= shape_.candidates || !random_.Chance(0.4)) continue;
      change.candidacies.push_back(
          {.task = task.id, .value = random_.Uniform(-0.3, 0.5), .value_table = AnyValues(task.value_table.size())});
    }
    return change;
  }

  Demand RandomDemand() {
    Demand demand{.value = random_.Uniform(0.5, 3), .travel_cost = random_.Uniform(0, 0.1)};
    if (random_.Chance(0.5)) demand.skills.push_back({"medic", 0.3, static_cast<uint32_t>(random_.Below(2))});
    if (random_.Chance(0.5)) demand.skills.push_back({"fire", 0, static_cast<uint32_t>(random_.Below(3))});
    if (!demand.skills.empty()) demand.level_value = random_.Uniform(0, 0.3);
    if (random_.Chance(0.5)) demand.min_team = 2;
    if (random_.Chance(0.3)) demand.max_team = 3;
    if (random_.Chance(0.5)) demand.range = random_.Uniform(3, 9);
    if (random_.Chance(0.6)) demand.max_candidates = 2 + random_.Below(2);
    return demand;
  }

  TaskSpec RandomTask(const Problem& problem, std::string id) {
    TaskSpec task{.id = std::move(id)};
    if (random_.Chance(0.4)) task.value_by_size = AnyValues(1 + random_.Below(4));
    if (task.value_by_size.size() > 1) task.value_by_size[0] = 0;
    if (shape_.derived && random_.Chance(0.3)) {
      task.location = AnyPlace();
      task.demand = RandomDemand();
      return task;
    }
    std::vector<AgentIndex> agents(problem.agents.begin(), problem.agents.end());
    random_.Shuffle(agents);
    agents.resize(std::min(agents.size(), random_.Below(shape_.candidates + 1)));
    for (const AgentIndex agent : agents) task.candidates.push_back({problem.agents[agent].id, AnyValues(1)[0]});
    if (random_.Chance(0.5)) {
      task.value_table = AnyValues(size_t{1} << agents.size());
      task.value_table[0] = 0;
    }
    return task;
  }

  Random random_;
  Shape shape_;
  int serial_ = 0;
};

// The objective when each agent takes `choice(agent)`.
inline double CoalitionObjective(const World& world, const std::function<TaskIndex(AgentIndex)>& choice) {
  double total = 0;
  std::vector<uint32_t> team;
  for (const TaskIndex task : world.problem().tasks) {
    team.clear();
    const std::vector<Edge>& edges = world.problem().tasks[task].edges;
    for (uint32_t i = 0; i < edges.size(); ++i) {
      if (choice(edges[i].agent) == task) team.push_back(i);
    }
    total += world.ValueOf(task)(team);
  }
  return total;
}

// The optimum, by trying every team of every task on every set of agents, for at most a dozen or so agents. With
// `may_join`, only over the edges that it accepts.
inline double CoalitionOptimum(const World& world,
                               const std::function<bool(AgentIndex, TaskIndex)>& may_join = nullptr) {
  const Problem& problem = world.problem();
  IndexMap<AgentIndex, size_t> bits;
  size_t sets = 1;
  for (const AgentIndex agent : problem.agents) bits[agent] = std::exchange(sets, 2 * sets);
  std::vector<double> best(sets, 0);  // What the tasks so far can earn with each set of agents.
  std::vector<uint32_t> team;
  for (const TaskIndex task : problem.tasks) {
    const std::vector<Edge>& edges = problem.tasks[task].edges;
    const std::vector<double> before = best;
    for (size_t mask = 1; mask < size_t{1} << edges.size(); ++mask) {
      team.clear();
      size_t used = 0;
      for (uint32_t i = 0; i < edges.size(); ++i) {
        if ((mask >> i & 1) == 0 || (may_join && !may_join(edges[i].agent, task))) continue;
        team.push_back(i);
        used |= bits[edges[i].agent];
      }
      const double value = world.ValueOf(task)(team);
      for (size_t set = used; set < sets; set = (set + 1) | used) {
        best[set] = std::max(best[set], before[set ^ used] + value);
      }
    }
  }
  return best.back();
}

}  // namespace muster
