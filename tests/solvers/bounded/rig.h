// A bounded solver on a world of its own, run a step at a time, and what the tests ask of its tree.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solvers/coalition/bounded/bounded_max_sum.h"
#include "tests/support/test_world.h"

namespace muster::bounded {

// Union-find.
class Components {
 public:
  Node Find(Node node) {
    while (above_[node] != kNobody) node = above_[node];
    return node;
  }
  // Returns whether they were apart.
  bool Join(Node a, Node b) {
    a = Find(a);
    b = Find(b);
    if (a != b) above_[a] = b;
    return a != b;
  }

 private:
  IndexMap<Node, Node> above_;
};

using EdgeSet = std::set<std::pair<TaskIndex, AgentIndex>>;

class Rig {
 public:
  explicit Rig(const Options& options) : solver({.world = world, .meter = meter}, options) {}

  void Apply(std::vector<Change> changes) {
    world.Do(std::move(changes));
    for (const TaskIndex task : world.problem().tasks) task_slots_ = std::max(task_slots_, task.slot() + 1);
    solver.Notice();
    world.ClearNews();
  }

  // Returns whether the repair has ended. One unit is one step: at most one message is delivered.
  bool Work(int64_t units) {
    Budget budget(units);
    Proposal proposal;
    const bool ended = solver.Work(budget, proposal).value() == Progress::kIdle;
    EXPECT_TRUE(ended || proposal.empty());
    EXPECT_EQ(world.Commit(proposal).status(), absl::OkStatus());
    return ended;
  }

  void Solve(std::vector<Change> changes) {
    Apply(std::move(changes));
    EXPECT_TRUE(Work(Budget::kUnlimited));
  }

  // The edges that both ends call a branch, even those of nodes whose removal the solver has not taken in.
  EdgeSet Branches() const {
    EdgeSet branches;
    for (size_t slot = 0; slot < task_slots_; ++slot) {
      const TaskIndex task(slot);
      for (const Link& link : solver.graph()[task].links) {
        const Link* back = link.is_branch() ? solver.graph()[link.peer].Find(task) : nullptr;
        if (back != nullptr && back->is_branch()) branches.emplace(task, link.peer.agent());
      }
    }
    return branches;
  }

  bool HasCycle() const {
    Components components;
    return !std::ranges::all_of(Branches(), [&](const auto& edge) { return components.Join(edge.first, edge.second); });
  }

  // When quiet: the maximum spanning forest of the world's edges, by the solver's ranks.
  EdgeSet Kruskal() const {
    std::vector<Rank> ranks;
    for (const TaskIndex task : world.problem().tasks) {
      for (const Edge& edge : world.problem().tasks[task].edges) {
        ranks.push_back(solver.graph()[task].Find(edge.agent)->rank);
      }
    }
    std::sort(ranks.begin(), ranks.end(), std::greater<>());
    EdgeSet tree;
    Components components;
    for (const Rank& rank : ranks) {
      if (components.Join(rank.task, rank.agent)) tree.emplace(rank.task, rank.agent);
    }
    return tree;
  }

  // When quiet, as "task-agent".
  std::vector<std::string> RemovedEdges() const {
    const EdgeSet branches = Branches();
    std::vector<std::string> removed;
    for (const TaskIndex task : world.problem().tasks) {
      for (const Edge& edge : world.problem().tasks[task].edges) {
        if (branches.contains({task, edge.agent})) continue;
        removed.push_back(absl::StrCat(world.problem().tasks[task].id, "-", world.problem().agents[edge.agent].id));
      }
    }
    return removed;
  }

  TestWorld world{{.model = Model::kCoalition, .solver = {.switching_cost = 0}}};
  Meter meter;
  BoundedMaxSum solver;

 private:
  size_t task_slots_ = 0;
};

// Adds the agents that the tasks name, and then the tasks.
inline std::vector<Change> WithTheirAgents(const std::vector<TaskSpec>& tasks) {
  std::vector<Change> changes;
  std::set<std::string> seen;
  for (const TaskSpec& task : tasks) {
    for (const CandidateSpec& candidate : task.candidates) {
      if (seen.insert(candidate.agent).second) changes.emplace_back(AddAgent{{.id = candidate.agent}});
    }
  }
  for (const TaskSpec& task : tasks) changes.emplace_back(AddTask{task});
  return changes;
}

}  // namespace muster::bounded
