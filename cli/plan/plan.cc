#include "cli/plan/plan.h"

#include <algorithm>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// Orders ids by the number that they end in.
auto NaturalKey(std::string_view id) {
  return std::tuple(id.substr(0, id.find_last_not_of("0123456789") + 1), id.size(), id);
}

bool ComesBefore(const Activity& a, const Activity& b) {
  const auto key = [](const v1::Assignment& it) {
    return std::tuple(NaturalKey(it.agent()), it.start(), it.end(), it.order());
  };
  return key(a.stop) < key(b.stop);
}

void CountWaits(std::vector<Activity>& activities) {
  for (auto it = activities.begin(); it != activities.end(); ++it) {
    if (!it->stop.has_arrival()) continue;
    it->wait = it->stop.start() - it->stop.arrival();
    for (auto before = std::make_reverse_iterator(it);
         before != activities.rend() && before->kind == Activity::kBreak && before->stop.agent() == it->stop.agent();
         ++before) {
      it->wait -= std::max(0.0, before->stop.end() - std::max(before->stop.start(), it->stop.arrival()));
    }
  }
}

void CompareWithProblem(const v1::Problem& problem, Plan& plan) {
  absl::flat_hash_map<std::string, double> targets;
  for (const v1::Task& task : problem.tasks()) {
    if (task.has_target()) targets[task.id()] = task.target();
  }
  absl::flat_hash_set<std::string> busy;
  absl::flat_hash_set<std::string> served;
  for (Activity& it : plan.activities) {
    busy.insert(it.stop.agent());
    served.insert(it.stop.task());
    if (const auto target = targets.find(it.stop.task()); target != targets.end() && it.kind != Activity::kDropOff) {
      it.past_target = std::max(0.0, it.stop.start() - target->second);
    }
  }
  for (const v1::Agent& agent : problem.agents()) {
    if (!busy.contains(agent.id())) plan.idle_agents.push_back(agent.id());
  }
  std::ranges::sort(plan.idle_agents, {}, NaturalKey);
  for (const v1::Task& task : problem.tasks()) {
    if (!served.contains(task.id())) plan.unassigned.push_back({task.id()});
  }
}

}  // namespace

bool HaveSchedule(const Stops& stops) { return !stops.empty() && stops[0].has_arrival(); }

Plan MakePlan(const Stops& stops, const Breaks& breaks, const v1::Problem& problem) {
  absl::flat_hash_set<std::string> carried;
  for (const v1::Assignment& stop : stops) {
    if (stop.drop_off()) carried.insert(stop.task());
  }
  Plan plan;
  for (const v1::Assignment& stop : stops) {
    const Activity::Kind first_stop = carried.contains(stop.task()) ? Activity::kPickUp : Activity::kWork;
    plan.activities.push_back({.kind = stop.drop_off() ? Activity::kDropOff : first_stop, .stop = stop});
  }
  for (const v1::Break& rest : breaks) {
    Activity& activity = plan.activities.emplace_back(Activity{.kind = Activity::kBreak});
    activity.stop.set_agent(rest.agent());
    activity.stop.set_start(rest.start());
    activity.stop.set_end(rest.end());
  }
  std::ranges::stable_sort(plan.activities, ComesBefore);
  CountWaits(plan.activities);
  CompareWithProblem(problem, plan);
  return plan;
}

Plan DaysOf(const std::set<std::string>& agents, const v1::Allocation& allocation) {
  Plan plan = MakePlan(allocation.assignments(), allocation.breaks());
  std::erase_if(plan.activities, [&agents](const Activity& it) { return !agents.contains(it.stop.agent()); });
  return plan;
}

Plan DifferenceOf(Plan removed, Plan added) {
  for (Activity& it : removed.activities) it.mark = "-";
  for (Activity& it : added.activities) {
    it.mark = "+";
    removed.activities.push_back(std::move(it));
  }
  std::ranges::stable_sort(removed.activities, {}, [](const Activity& it) { return NaturalKey(it.stop.agent()); });
  return removed;
}

std::optional<std::string> ReasonIn(const std::string& summary, const std::string& task) {
  const std::string opening = Quoted(task) + " is unassigned: ";
  return summary.starts_with(opening) ? std::optional(summary.substr(opening.size())) : std::nullopt;
}

}  // namespace muster
