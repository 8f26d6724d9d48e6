// The part of World that follows a dispatcher's controls: pins, forbidden pairs, duty and tiers.
#include <algorithm>
#include <vector>

#include "solvers/base/status.h"
#include "solvers/problem/pins.h"
#include "solvers/world/world.h"

namespace muster {

void World::Control(TaskIndex index) {
  Problem& edited = state_.problem;
  const Task& task = edited.tasks[index];
  if (edited.tiers.Add(task.tier)) Revalue();
  if (!task.forbidden.empty() || !task.preferred_agent.empty()) forbidding_.insert(index);
  if (task.pins.empty() && task.pinned.empty()) return;
  for (const AgentIndex agent : std::vector(task.pins)) {
    if (std::ranges::binary_search(task.pinned, edited.agents[agent].id)) continue;
    EditAgent(agent, [&](Agent& /*agent*/) { Unpin(edited, agent, index); });
  }
  for (const std::string& id : std::vector(task.pinned)) {
    const AgentIndex agent = edited.agents.Find(id);
    if (!IsPinned(edited, agent, index)) EditAgent(agent, [&](Agent& /*agent*/) { Pin(edited, agent, index); });
  }
}

void World::ReviewDuty(AgentIndex index) {
  Agent& agent = state_.problem.agents.Annotate(index);
  const Seconds end = EndOfDuty(agent, agent.heard_at);
  agent.on_duty = now() < end;
  state_.duty_ends.Set(problem(), index, end);
  PlanHomecoming(state_, index);
}

void World::Revalue() {
  for (const TaskIndex task : problem().tasks) state_.problem.tasks.Touch(task);
  rules_->AfterRevaluation();
}

void World::ForgetBans(const std::string& agent) {
  const auto names_it = [&agent](const TaskSpec& task) {
    return task.preferred_agent == agent || std::ranges::binary_search(task.forbidden, agent);
  };
  const auto forget = [&agent](TaskSpec& task) {
    std::erase(task.forbidden, agent);
    if (task.preferred_agent == agent) task.preferred_agent.clear();
    return true;
  };
  for (size_t i = forbidding_.size(); i-- > 0;) {
    const TaskIndex task = forbidding_[i];
    if (problem().tasks[task].forbidden.empty() && problem().tasks[task].preferred_agent.empty()) {
      forbidding_.erase(task);
    } else if (names_it(problem().tasks[task])) {
      forget(state_.problem.tasks.Edit(task));
    }
  }
  upcoming_.EditNames([&](TaskSpec& task) { return names_it(task) && forget(task); });
}

absl::StatusOr<size_t> World::Overrule(const Proposal& proposal, TaskIndex held) {
  Problem& edited = state_.problem;
  std::vector<std::pair<AgentIndex, TaskIndex>> made;
  for (const AgentIndex agent : proposal.agents()) {
    edited.agents.Touch(agent);
    if (proposal.first_task(agent) != allocation().current(agent)) rules_->LiftHold(agent);
    for (const Stay& stay : allocation().stays(agent)) edited.tasks.Touch(stay.task);
    for (const Visit& visit : proposal.route(agent)) {
      edited.tasks.Touch(visit.task);
      const GroupIndex group = edited.tasks[visit.task].group;
      if (visit.task == held || (held && group && group == edited.tasks[held].group))
        made.emplace_back(agent, visit.task);
    }
  }
  MUSTER_ASSIGN_OR_RETURN(const size_t taken_away, Commit(proposal));
  for (const auto& [agent, task] : made) {
    if (edited.tasks.contains(task)) rules_->Hold(agent, task);
  }
  rules_->Reconcile();
  return taken_away;
}

std::optional<double> World::BoundFrom(std::optional<double> solver_bound) const {
  return solver_bound ? rules_->BoundFrom(*solver_bound) : std::nullopt;
}

}  // namespace muster
