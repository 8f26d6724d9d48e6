#include "solvers/untimed/shortlist_extender.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/untimed/load.h"

namespace muster {

bool ShortlistExtender::Need::Affords(const Availability& agent) const {
  if (agent.free_load >= 0 && LoadFits(load, agent.free_load)) return true;
  if (is_served) return false;
  return agent.tier < tier || (agent.tier == tier && (load - agent.free_load) * agent.unit_worth < max_cost);
}

bool ShortlistExtender::IsActive() {
  if (is_active_ || !finder_.has_cut_a_list()) return is_active_;
  for (const AgentIndex agent : problem_.agents) changed_agents_.insert(agent);
  return is_active_ = true;
}

void ShortlistExtender::Notice() {
  if (!IsActive()) return;
  for (const auto* agents : {&problem_.agents.delta().removed, &problem_.agents.delta().changed}) {
    for (const AgentIndex agent : *agents) changed_agents_.insert(agent);
  }
  for (const TaskIndex task : problem_.tasks.delta().removed) {
    short_.erase(task);
    changed_tasks_.erase(task);
  }
  for (const TaskIndex task : problem_.tasks.delta().changed) {
    changed_tasks_.insert(task);
    for (const AgentIndex agent : allocation_.crew(task)) changed_agents_.insert(agent);
  }
  for (const TaskIndex task : std::exchange(queue_, {})) changed_tasks_.insert(task);
}

void ShortlistExtender::Notice(const Proposal& proposal) {
  if (!IsActive()) return;
  for (const AgentIndex agent : proposal.agents()) {
    changed_agents_.insert(agent);
    for (const Stay& stay : allocation_.stays(agent)) changed_tasks_.insert(stay.task);
    for (const Visit& visit : proposal.route(agent)) changed_tasks_.insert(visit.task);
  }
}

void ShortlistExtender::Review(TaskIndex index) {
  short_.erase(index);
  const Task& task = problem_.tasks[index];
  if (!IsExtensible(index)) return;
  Need need{.tier = task.tier,
            .load = task.demand.load.value_or(1),
            .max_cost = (*task.demand.value / MinTeam(task.demand) + task.delay_cost) / 2};
  if (task.pins.size() >= MaxTeam(task.demand)) return;
  if (!allocation_.crew(index).empty()) {
    CandidateFinder::Rank slowest{.trip = -1};
    for (const AgentIndex agent : allocation_.crew(index)) {
      if (const auto member = finder_.Application(agent, index, 0)) slowest = std::max(slowest, member->rank);
      need.is_in_the_way |= std::ranges::any_of(problem_.agents[agent].candidacies,
                                                [this](TaskIndex other) { return allocation_.crew(other).empty(); });
    }
    need.is_served = true;
    if (slowest.trip > finder_.cutoff(index).trip) need.max_trip = slowest.trip - 1;
    if (need.max_trip < 0 && !need.is_in_the_way) return;
  }
  needs_[index] = need;
  short_.insert(index);
}

void ShortlistExtender::ReviewChangedTasks(Budget& budget) {
  // The tasks that hold the candidates of an unserved one may now be in its way.
  for (size_t i = 0, count = changed_tasks_.size(); i < count; ++i) {
    const TaskIndex task = changed_tasks_[i];
    if (!problem_.tasks.contains(task) || !allocation_.crew(task).empty()) continue;
    for (const Edge& offer : problem_.tasks[task].offers) {
      for (const Stay& stay : allocation_.stays(offer.agent)) changed_tasks_.insert(stay.task);
    }
    budget.Spend(problem_.tasks[task].offers.size() / 8);
  }
  for (const TaskIndex task : changed_tasks_) Review(task);
  budget.Spend(changed_tasks_.size());
}

void ShortlistExtender::StartRound(absl::FunctionRef<Availability(AgentIndex)> availability, Budget& budget) {
  ReviewChangedTasks(budget);
  if (short_.empty()) return changed_tasks_.clear();
  const bool covers_all = std::ranges::all_of(short_, [this](TaskIndex task) { return changed_tasks_.contains(task); });
  for (const AgentIndex agent : changed_agents_) {
    const bool can_serve = problem_.agents.contains(agent) && problem_.agents[agent].on_duty;
    const Availability& now = availabilities_[agent] = can_serve ? availability(agent) : Availability{.free_load = -1};
    if (covers_all || !can_serve) continue;
    // Its own tasks may have counted on it.
    for (const TaskIndex task : problem_.agents[agent].candidacies) changed_tasks_.insert(task);
    for (const TaskIndex task : short_) {
      if (needs_[task].Affords(now) && !changed_tasks_.contains(task) && finder_.Application(agent, task, 0)) {
        changed_tasks_.insert(task);
      }
    }
    budget.Spend(1 + short_.size() / 8);
  }
  changed_agents_.clear();
  for (const TaskIndex task : changed_tasks_) {
    if (short_.contains(task)) queue_.push_back(task);
  }
  changed_tasks_.clear();
  std::ranges::sort(queue_, {}, [this](TaskIndex task) {
    return std::tuple(needs_[task].tier, needs_[task].max_cost, problem_.tasks[task].key);
  });
  if (queue_.empty()) return;
  cheapest_ = {.free_load = -1, .unit_worth = HUGE_VAL};
  for (const AgentIndex agent : problem_.agents) {
    const Availability& each = availabilities_[agent];
    cheapest_.free_load = std::max(cheapest_.free_load, each.free_load);
    cheapest_.tier = std::min(cheapest_.tier, each.tier);
    if (each.tier <= kHighestTier) cheapest_.unit_worth = std::min(cheapest_.unit_worth, each.unit_worth);
  }
  budget.Spend(problem_.agents.size() / 8);
}

void ShortlistExtender::Work(Budget& budget, absl::FunctionRef<Availability(AgentIndex)> availability,
                             absl::FunctionRef<void(TaskIndex)> on_extended) {
  if (queue_.empty()) StartRound(availability, budget);
  while (!queue_.empty()) {
    const TaskIndex index = queue_.back();
    queue_.pop_back();
    budget.Spend(1);
    if (!needs_[index].Affords(cheapest_)) continue;
    const Demand& demand = problem_.tasks[index].demand;
    const Need& need = needs_[index];
    const auto extend = [&](Seconds max_trip) {
      size_t offers = 0;
      uint32_t skill = 1;
      for (const SkillNeed& each : demand.skills) {
        if (each.count > 0) offers += Extend(index, std::exchange(skill, skill << 1), each.count, max_trip);
      }
      return offers + Extend(index, 0, MinTeam(demand), max_trip);
    };
    size_t added = need.max_trip >= 0 ? extend(need.max_trip) : 0;
    if (!need.is_served || need.is_in_the_way) added += extend(kNever);
    if (added > 0) on_extended(index);
    budget.Spend(problem_.agents.size() / 8 + problem_.tasks[index].offers.size());
    if (budget.Exhausted()) return;
  }
}

size_t ShortlistExtender::Extend(TaskIndex index, uint32_t skills, size_t count, Seconds max_trip) {
  const Task& task = problem_.tasks[index];
  const Need& need = needs_[index];
  const double best_size = task.value_by_size.empty() ? 0 : std::max(0.0, std::ranges::max(task.value_by_size));
  const auto is_of_use = [&](AgentIndex agent) {
    const Agent& candidate = problem_.agents[agent];
    if (problem_.traits.has_capacities && !LoadFits(need.load, candidate.room)) return false;
    const auto applicant = finder_.Application(agent, index, skills);
    return applicant && applicant->rank.trip <= max_trip &&
           *task.demand.value + task.delay_cost + best_size +
                   MemberValue(task.demand, candidate, applicant->rank.trip) >
               0;
  };
  const auto is_cheap = [&](AgentIndex agent) { return need.Affords(availabilities_[agent]); };

  // A task that is served wants one more agent, and any that it has been offered will do.
  size_t lacking = need.is_served ? 1 : count;
  for (const Edge& offer : task.offers) {
    const bool is_pinned = !need.is_served && std::ranges::count(task.pins, offer.agent) > 0;
    if ((offer.covers & skills) != skills || !(is_pinned || (is_cheap(offer.agent) && is_of_use(offer.agent))))
      continue;
    if (--lacking == 0) return 0;
  }
  if (std::ranges::none_of(problem_.agents, is_cheap)) return 0;
  const auto accepts = [&](AgentIndex agent) {
    return is_cheap(agent) && is_of_use(agent) && FindOffer(task, agent) == nullptr;
  };
  const std::vector<ReachIndex::Reach>& found = finder_.agents().Soonest(task.location, lacking, task.key, accepts);
  for (const ReachIndex::Reach& reach : found) {
    finder_.AddOffer(index, *finder_.Application(reach.agent, index, 0));
    // Until the next round, it counts as taken.
    Availability& left = availabilities_[reach.agent];
    left = {.free_load = left.free_load > need.load ? left.free_load - need.load : -1};
  }
  return found.size();
}

}  // namespace muster
