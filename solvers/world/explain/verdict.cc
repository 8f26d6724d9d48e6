#include "solvers/world/explain/verdict.h"

#include <algorithm>

#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/problem/pins.h"

namespace muster {
namespace {

void Note(Verdict& verdict, Reason reason, bool applies) { verdict.obstacles |= applies ? Only(reason) : 0; }

void JudgeInTime(const World& world, Verdict& verdict) {
  const Problem& problem = world.problem();
  const Task& task = problem.tasks[verdict.task];
  const Seconds trip = problem.Travel(verdict.agent, world.Position(verdict.agent), task.location);
  Note(verdict, Reason::kBusy, static_cast<bool>(world.allocation().current(verdict.agent)));
  Note(verdict, Reason::kUnreachable, trip == kNever);
  if (trip == kNever) return;
  verdict.arrival = problem.now + trip;
  Seconds end = *verdict.arrival + 1;
  if (problem.config.model == Model::kDeadline) {
    Worksite work(problem, verdict.task, world.Remaining(verdict.task), problem.now);
    work.Join(verdict.agent, *verdict.arrival);
    end = work.Finish();
    Note(verdict, Reason::kTooLate, end > task.deadline);
    Note(verdict, Reason::kNotWorthIt, task.priority == 0);
    if (end < kNever) verdict.late_by = std::max<Seconds>(0, end - task.deadline);
  }
  Note(verdict, Reason::kShiftEnds, end > problem.LeaveBy(verdict.agent, verdict.task));
}

// As the matcher would offer it, were nothing in the way.
Edge WouldOffer(const Problem& problem, Verdict& verdict) {
  const Agent& agent = problem.agents[verdict.agent];
  const Task& task = problem.tasks[verdict.task];
  const Seconds trip = problem.Travel(verdict.agent, agent.location, task.location);
  const double distance =
      agent.location && task.location ? Distance(problem.config.metric, *agent.location, *task.location) : 0;
  Note(verdict, Reason::kNoSkill, !Qualify(task.demand, agent));
  Note(verdict, Reason::kUnreachable, trip == kNever);
  Note(verdict, Reason::kOutOfRange, distance > task.demand.range.value_or(distance));
  Note(verdict, Reason::kNotCandidate, verdict.obstacles == 0 && FindOffer(task, verdict.agent) == nullptr);
  if (trip < kNever) verdict.arrival = problem.now + trip;
  const double shared = problem.config.model == Model::kCapacity ? *task.demand.value : 0;
  return {.value = shared + MemberValue(task.demand, agent, trip < kNever ? trip : 0),
          .load = task.demand.load.value_or(1)};
}

void JudgeByValue(const World& world, Verdict& verdict) {
  const Problem& problem = world.problem();
  const Task& task = problem.tasks[verdict.task];
  const Edge* listed = FindOffer(task, verdict.agent);
  if (!task.demand.value && listed == nullptr) return Note(verdict, Reason::kNotCandidate, true);
  const Edge offer = task.demand.value ? WouldOffer(problem, verdict) : *listed;
  verdict.value = offer.value;
  if (problem.config.model == Model::kCoalition) {
    return Note(verdict, Reason::kBusy, static_cast<bool>(world.allocation().current(verdict.agent)));
  }
  const Agent& agent = problem.agents[verdict.agent];
  double load = offer.load;
  for (const Stay& stay : world.allocation().stays(verdict.agent)) {
    load += FindEdge(problem.tasks[stay.task], verdict.agent)->load;
  }
  Note(verdict, Reason::kNotWorthIt, !task.group && GainOf(task, offer) <= 0);
  if (!LoadFits(offer.load, agent.capacity)) return Note(verdict, Reason::kTooHeavy, true);
  Note(verdict, LoadFits(offer.load, agent.room) ? Reason::kBusy : Reason::kPinnedElsewhere,
       !LoadFits(load, agent.room));
}

}  // namespace

Verdict Judge(const World& world, AgentIndex agent, TaskIndex task) {
  const Problem& problem = world.problem();
  const Agent& who = problem.agents[agent];
  const Task& what = problem.tasks[task];
  Verdict verdict{.agent = agent, .task = task};
  const bool is_pinned_elsewhere = problem.config.model != Model::kCapacity && !who.pins.empty();
  Note(verdict, Reason::kOffDuty, !who.on_duty);
  Note(verdict, Reason::kForbidden, std::ranges::binary_search(what.forbidden, who.id));
  Note(verdict, Reason::kNoSkill, !HasSkills(who, what));
  Note(verdict, Reason::kPinnedElsewhere, is_pinned_elsewhere);
  Note(verdict, Reason::kHigherTier, what.tier < who.lowest_tier);
  IsTimed(problem.config.model) ? JudgeInTime(world, verdict) : JudgeByValue(world, verdict);
  if (is_pinned_elsewhere) verdict.obstacles &= ~Only(Reason::kBusy);

  const std::span<const Stay> stays = world.allocation().stays(agent);
  const auto stay = std::ranges::find(stays, task, &Stay::task);
  if (stay == stays.end() && !IsPinned(problem, agent, task)) return verdict;
  return {.agent = agent,
          .task = task,
          .is_assigned = true,
          .arrival = IsTimed(problem.config.model) ? stay->start : verdict.arrival,
          .value = verdict.value};
}

std::vector<std::string> OtherTasks(const World& world, AgentIndex agent, TaskIndex task) {
  std::vector<std::string> ids;
  for (const TaskIndex fixed : world.allocation().fixed_tasks(agent)) {
    if (fixed != task) ids.push_back(world.problem().tasks[fixed].id);
  }
  for (const Stay& stay : world.allocation().stays(agent)) {
    if (stay.task != task) ids.push_back(world.problem().tasks[stay.task].id);
  }
  return ids;
}

Pairing Named(const World& world, const Verdict& verdict) {
  Pairing pairing{.agent = world.problem().agents[verdict.agent].id,
                  .task = world.problem().tasks[verdict.task].id,
                  .arrival = verdict.arrival,
                  .late_by = verdict.late_by,
                  .value = verdict.value};
  for (Obstacles rest = verdict.obstacles; rest != 0; rest &= rest - 1) pairing.obstacles.push_back(FirstOf(rest));
  if ((verdict.obstacles & (Only(Reason::kBusy) | Only(Reason::kPinnedElsewhere) | Only(Reason::kHigherTier))) != 0) {
    pairing.busy_with = OtherTasks(world, verdict.agent, verdict.task);
  }
  return pairing;
}

}  // namespace muster
