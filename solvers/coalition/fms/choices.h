#pragma once

#include "solvers/base/budget.h"
#include "solvers/coalition/incumbent.h"
#include "solvers/coalition/nodes/links.h"

namespace muster::fms {

// An Incumbent that also tracks which agents a repair may have moved, so that their choices can be reset to the best
// allocation when it ends. Choices left to differ from the best would in time connect into one component as large as
// the problem, which each later repair would have to evaluate. Not thread-safe.
class Choices {
 public:
  Choices(const WorldView& world, const nodes::Links& links) : incumbent_(world), links_(links) {}

  void Notice() {
    incumbent_.Notice();
    for (const AgentIndex agent : links_.changed_agents()) affected_.insert(agent);
  }

  void Choose(AgentIndex agent, TaskIndex task) {
    if (task == incumbent_.choice(agent)) return;
    for (const TaskIndex touched : {task, incumbent_.choice(agent), best(agent)}) {
      if (!touched || !affected_tasks_.insert(touched)) continue;
      for (const nodes::LinkIndex link : links_.of(touched)) affected_.insert(links_[link].agent);
    }
    incumbent_.Choose(agent, task);
  }

  void Consider(Budget& budget) {
    uint64_t work = 0;
    incumbent_.Consider(work);
    budget.Spend(work);
  }

  TaskIndex best(AgentIndex agent) const { return incumbent_.best(agent); }
  void Propose(Proposal& proposal) { incumbent_.Propose(proposal); }

  // The agents whose choice or best may have changed since Close. Some may have been removed.
  const IndexSet<AgentIndex>& affected() const { return affected_; }
  void Close() {
    affected_.clear();
    affected_tasks_.clear();
  }

 private:
  Incumbent incumbent_;
  const nodes::Links& links_;
  IndexSet<AgentIndex> affected_;
  IndexSet<TaskIndex> affected_tasks_;
};

}  // namespace muster::fms
