#include "solvers/capacity/auto/ejection_chain_repair.h"

#include <algorithm>
#include <limits>

#include "solvers/base/assert.h"
#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {
namespace {

constexpr double kNoRoom = std::numeric_limits<double>::infinity();

}  // namespace

void EjectionChainRepair::Add(TaskIndex task, int depth) {
  if (working_.group(task)) Add(working_.group(task), depth);
  depths_[task] = depth;
  tasks_.Add(task);
}

void EjectionChainRepair::Add(GroupIndex group, int depth) {
  depths_[group] = depth;
  groups_.Add(group);
}

void EjectionChainRepair::Add(AgentIndex agent, int depth) {
  depths_[agent] = depth;
  agents_.Add(agent);
}

bool EjectionChainRepair::MayImprove(TaskIndex task, std::span<const Holding> edges) {
  const double held = working_.of(task).gain;
  return std::ranges::any_of(edges, [&](const Holding& edge) {
    working_.CountChecks(1);
    return edge.gain > held && edge.gain - EjectionCost(edge.agent, edge.load, {}) > held;
  });
}

uint64_t EjectionChainRepair::Step() {
  MUSTER_ASSERT(!idle());
  work_ = 1;
  const auto repair = [this](auto key, const auto& roster) {
    depth_ = depths_[key];
    if (roster.contains(key)) Repair(key);
  };
  if (!groups_.empty()) {
    repair(groups_.Take(), problem_.groups);
  } else if (!tasks_.empty()) {
    repair(tasks_.Take(), problem_.tasks);
  } else {
    repair(agents_.Take(), problem_.agents);
  }
  MUSTER_ASSERT(depth_ <= kMaxDepth);
  MUSTER_ASSERT(working_.trial().empty());
  return work_;
}

void EjectionChainRepair::Repair(TaskIndex task) {
  const Holding held = working_.of(task);
  const GroupIndex group = working_.group(task);
  if (group && !held.agent) return;
  const Insertion insertion = BestInsertion(task, group ? held.gain : std::max(0.0, held.gain));
  if (insertion.holding.agent) {
    Place(task, insertion.holding);
  } else if (!group && held.gain < 0) {
    working_.Give(task, {});
  }
  CommitIfImproving();
}

void EjectionChainRepair::Repair(GroupIndex index) {
  const Group& group = problem_.groups[index];
  if (working_.group_gain(index) < 0) {
    working_.Drop(index);
    CommitIfImproving();
  }
  if (working_.served(index) == group.tasks.size()) return;
  members_.clear();
  for (const TaskIndex task : group.tasks) {
    const Insertion insertion = BestInsertion(task, -kNoRoom);
    if (insertion.holding.agent) members_.emplace_back(-insertion.net, task);
  }
  if (members_.size() < group.Needed()) return;
  std::sort(members_.begin(), members_.end());
  if (!ServeGroup(index)) {
    working_.Undo();
    ServeGroup(index);
  }
  CommitIfImproving();
}

bool EjectionChainRepair::ServeGroup(GroupIndex group) {
  working_.Drop(group);
  size_t unplaced = 0;
  for (size_t i = 0; i < members_.size() && working_.served(group) < problem_.groups[group].Needed(); ++i) {
    const Insertion insertion = BestInsertion(members_[i].second, -kNoRoom);
    if (insertion.holding.agent) {
      Place(members_[i].second, insertion.holding);
    } else {
      std::swap(members_[unplaced++], members_[i]);
    }
  }
  return working_.served(group) == problem_.groups[group].Needed();
}

void EjectionChainRepair::Repair(AgentIndex agent) {
  work_ += working_.edges(agent).size() / 2;
  // Only the best task that fits is taken, so that a step stays short. The agent is then queued again.
  const AgentEdge* best = nullptr;
  double best_net = 0;
  for (const AgentEdge& edge : working_.edges(agent)) {
    const Holding& held = working_.of(edge.task);
    if (held.agent == agent || !working_.Fits(agent, edge.load)) continue;
    if (working_.group(edge.task) && !held.agent) {
      if (depth_ == 0) Add(working_.group(edge.task), 1);
    } else if (edge.gain - held.gain > best_net) {
      best = &edge;
      best_net = edge.gain - held.gain;
    }
  }
  // The tasks that it holds were skipped.
  working_.CountChecks(working_.edges(agent).size() - working_.tasks(agent).size());
  if (best == nullptr) return;
  working_.Give(best->task, {agent, best->position, best->gain, best->load});
  if (CommitIfImproving()) Add(agent, std::max(1, depth_));
}

EjectionChainRepair::Insertion EjectionChainRepair::BestInsertion(TaskIndex task, double least) {
  const Task& source = problem_.tasks[task];
  Insertion best{.net = least};
  work_ += 1 + source.edges.size() / 2;
  working_.CountChecks(source.edges.size());
  for (EdgePlace edge = 0; edge < source.edges.size(); ++edge) {
    const Holding terms = Holding::Of(source, edge);
    const AgentIndex origin = working_.origin(task).agent;
    const auto beats = [&](double net) {
      return net > best.net || (net == best.net && best.holding.agent && terms.agent == origin);
    };
    if (!beats(terms.gain)) continue;
    const bool holds = terms.agent == working_.of(task).agent;
    const double net = terms.gain - (holds ? 0 : EjectionCost(terms.agent, terms.load, source.group));
    if (beats(net)) best = {terms, net};
  }
  return best;
}

// The cheaper of two choices: the least valuable single task that frees enough room, or tasks in rising order of gain /
// load until there is enough. Ejecting a task of a group loses the whole group's gain.
double EjectionChainRepair::EjectionCost(AgentIndex agent, double load, GroupIndex spared) {
  ejected_.clear();
  if (working_.Fits(agent, load)) return 0;
  if (!LoadFits(load, working_.capacity(agent))) return kNoRoom;
  ejectables_.clear();
  Ejectable single{.worth = kNoRoom};
  for (const TaskIndex task : working_.tasks(agent)) {
    const Holding& held = working_.of(task);
    const GroupIndex group = working_.group(task);
    if ((group && group == spared) || held.load == 0) continue;
    const Ejectable& ejectable =
        ejectables_.emplace_back(Ejectable{task, group ? working_.group_gain(group) : held.gain, held.load});
    if (ejectable.worth < single.worth && working_.Fits(agent, load - ejectable.load)) single = ejectable;
  }
  working_.CountChecks(ejectables_.size());
  double loss = 0;
  while (loss < single.worth && !working_.Fits(agent, load)) {
    work_ += 1 + ejectables_.size() / 2;
    if (ejectables_.empty()) return kNoRoom;
    Ejectable& next = *std::ranges::min_element(
        ejectables_, [](const Ejectable& a, const Ejectable& b) { return a.worth * b.load < b.worth * a.load; });
    loss += next.worth;
    load -= next.load;
    ejected_.push_back(next.task);
    next = ejectables_.back();
    ejectables_.pop_back();
  }
  if (loss < single.worth) return loss;
  ejected_.assign(1, single.task);
  return single.worth;
}

void EjectionChainRepair::Place(TaskIndex task, const Holding& holding) {
  EjectionCost(holding.agent, holding.load, working_.group(task));
  for (const TaskIndex ejected : ejected_) {
    if (working_.group(ejected)) working_.Drop(working_.group(ejected));
    working_.Give(ejected, {});
  }
  working_.Give(task, holding);
}

bool EjectionChainRepair::CommitIfImproving() {
  work_ += 4 * working_.trial().size();
  if (!working_.TrialImproves()) {
    working_.Undo();
    return false;
  }
  for (const auto& [task, from] : working_.trial()) {
    if (depth_ >= kMaxDepth || !from.agent || from.agent == working_.of(task).agent) continue;
    Add(from.agent, depth_ + 1);
    if (!working_.of(task).agent) Add(task, depth_ + 1);
  }
  working_.Keep();
  return true;
}

}  // namespace muster::capacity
