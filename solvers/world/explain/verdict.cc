#include "solvers/world/explain/verdict.h"

#include <algorithm>

#include "solvers/problem/pins.h"
#include "solvers/world/explain/explainer.h"
#include "solvers/world/model.h"

namespace muster {

Verdict Judge(const WorldView& world, AgentIndex agent, TaskIndex task) {
  const Problem& problem = world.problem();
  const Agent& who = problem.agents[agent];
  const Task& what = problem.tasks[task];
  Verdict verdict{.agent = agent, .task = task};
  const bool is_pinned_elsewhere = !problem.traits.TakesSeveralPins() && HasCallersPin(problem, agent);
  verdict.Note(Reason::kOffDuty, !who.on_duty);
  verdict.Note(Reason::kForbidden, std::ranges::binary_search(what.forbidden, who.id));
  verdict.Note(Reason::kNoSkill, !HasSkills(who, what));
  verdict.Note(Reason::kPinnedElsewhere, is_pinned_elsewhere);
  verdict.Note(Reason::kHigherTier, what.tier < who.lowest_tier);
  TypeOf(problem.config.model).explainer->Judge(world, verdict);
  if (is_pinned_elsewhere) verdict.obstacles &= ~Only(Reason::kBusy);

  const std::span<const Stay> stays = world.allocation().stays(agent);
  const auto stay = std::ranges::find(stays, task, &Stay::task);
  if (stay == stays.end() && (problem.traits.has_schedules || !IsPinned(problem, agent, task))) return verdict;
  return {.agent = agent,
          .task = task,
          .is_assigned = true,
          .arrival = problem.traits.is_timed ? stay->start - stay->delays.waited : verdict.arrival,
          .value = verdict.value};
}

std::vector<std::string> OtherTasks(const WorldView& world, AgentIndex agent, TaskIndex task) {
  std::vector<std::string> ids;
  for (const TaskIndex fixed : world.allocation().fixed_tasks(agent)) {
    if (fixed != task) ids.push_back(world.problem().tasks[fixed].id);
  }
  for (const Stay& stay : world.allocation().stays(agent)) {
    if (!stay.task || stay.task == task) continue;
    const std::string& id = world.problem().tasks[stay.task].id;
    if (stay.visit().IsWork() || std::ranges::count(ids, id) == 0) ids.push_back(id);
  }
  return ids;
}

Pairing Named(const WorldView& world, const Verdict& verdict) {
  Pairing pairing{.agent = world.problem().agents[verdict.agent].id,
                  .task = world.problem().tasks[verdict.task].id,
                  .arrival = verdict.arrival,
                  .late_by = verdict.late_by,
                  .value = verdict.value,
                  .cost = verdict.cost};
  for (Obstacles rest = verdict.obstacles; rest != 0; rest &= ~Only(FirstOf(rest)))
    pairing.obstacles.push_back(FirstOf(rest));
  if ((verdict.obstacles & (Only(Reason::kBusy) | Only(Reason::kPinnedElsewhere) | Only(Reason::kHigherTier))) != 0) {
    pairing.busy_with = OtherTasks(world, verdict.agent, verdict.task);
  }
  return pairing;
}

}  // namespace muster
