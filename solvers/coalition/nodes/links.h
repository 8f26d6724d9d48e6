// The factor graph as its nodes see it: a link for each candidate of each task.
//
// A link keeps its index for as long as both its ends and the candidacy last, so a protocol can keep with it the last
// message in each direction, which both ends know. Cost of a notice: the candidates of the changed tasks.
#pragma once

#include <span>
#include <vector>

#include "solvers/network/meter.h"
#include "solvers/problem/problem.h"

namespace muster::nodes {

using LinkIndex = Index<struct LinkTag>;

struct Link {
  AgentIndex agent;
  TaskIndex task;
  double draw = 0;  // In [0, 1), from the seed and the two ids.
};

// Not thread-safe.
class Links {
 public:
  Links(const Problem& problem, uint64_t seed) : problem_(problem), seed_(seed) {}

  // Call from Solver::Notice, before anything that reads the links.
  void Notice();

  const Link& operator[](LinkIndex link) const { return slots_[link].link; }
  // In the order of the task's candidates. A removed node has none.
  std::span<const LinkIndex> of(TaskIndex task) const { return of_task_[task]; }
  std::span<const LinkIndex> of(AgentIndex agent) const { return of_agent_[agent]; }
  size_t degree(Node node) const { return node.task() ? of(node.task()).size() : of(node.agent()).size(); }

  // What the last notice found. An added link may have the index of a former one.
  std::span<const LinkIndex> added() const { return added_; }
  const IndexSet<TaskIndex>& changed_tasks() const { return problem_.tasks.delta().changed; }
  // Those that were updated, or gained or lost a link.
  const IndexSet<AgentIndex>& changed_agents() const { return changed_agents_; }

 private:
  struct Slot {
    Link link;
    size_t place = 0;  // Among its agent's links.
  };

  void Relink(TaskIndex task);
  LinkIndex Add(AgentIndex agent, TaskIndex task);
  void Drop(LinkIndex link);

  const Problem& problem_;
  const uint64_t seed_;
  IndexMap<LinkIndex, Slot> slots_;
  std::vector<LinkIndex> free_;
  IndexMap<TaskIndex, std::vector<LinkIndex>> of_task_;
  IndexMap<AgentIndex, std::vector<LinkIndex>> of_agent_;
  std::vector<LinkIndex> added_;
  IndexSet<AgentIndex> changed_agents_;
  IndexMap<AgentIndex, LinkIndex> former_;  // Scratch.
};

}  // namespace muster::nodes
