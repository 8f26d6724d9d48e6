#include "tests/solvers/dispatch/referee/facts.h"

#include <algorithm>
#include <cmath>

namespace muster::dispatch_referee {
namespace {

double Price(std::optional<double> Costs::*price, const Costs& own, const Config& config, double otherwise) {
  return (own.*price).value_or((config.costs.*price).value_or(otherwise));
}

}  // namespace

Scene::Scene(const World& world) : config(world.problem().config), now(world.now()), objective(world.Objective()) {
  for (const AgentIndex index : world.problem().agents) {
    const Agent& agent = world.problem().agents[index];
    agents[agent.id] = {world.Describe(index), agent.heard_at, agent.shift.has_begun, agent.shift.set_out_at,
                        agent.shift.departs_at};
  }
  for (const TaskIndex index : world.problem().tasks) tasks[world.problem().tasks[index].id] = world.Describe(index);
  for (const Assignment& row : world.allocation().Assignments()) agents.at(row.agent).rows.push_back(row);
}

void Roads::Learn(const TravelSpec& change) {
  has_gaps_ |= empty() && change.places.empty();
  for (const TravelMatrixSpec& matrix : change.matrices) {
    auto seconds = matrix.seconds->begin();
    for (const std::string& from : matrix.places) {
      for (const std::string& to : matrix.places) {
        listed_[{matrix.profile, from, to}] = *seconds < 0 ? kNever : *seconds;
        has_gaps_ |= *seconds++ < 0;
      }
    }
  }
}

Seconds Roads::Trip(const World& world, const AgentSpec& agent, const Spot& from, const Spot& to) const {
  if (!from || !to) return 0;
  const Problem& problem = world.problem();
  if (from->behind.seconds > 0 || from->ahead.place != 0)
    return Traveller(problem.config.metric, agent.speed, problem.travel.TableOf(agent.profile)).Trip(from, to);
  if (from->behind.place != 0 && to->behind.place != 0) {
    if (from->behind.place == to->behind.place && (!from->has_coordinates() || from->x == to->x)) return 0;
    const auto found = listed_.find(
        {agent.profile, problem.travel.place(from->behind.place).id, problem.travel.place(to->behind.place).id});
    if (found != listed_.end()) return found->second;
  }
  if (!from->has_coordinates() || !to->has_coordinates()) return kNever;
  const double dx = std::abs(from->x - to->x);
  const double dy = std::abs(from->y - to->y);
  const double distance = problem.config.metric == Metric::kManhattan ? dx + dy : std::hypot(dx, dy);
  if (distance == 0) return 0;
  return agent.speed == 0 ? kNever : static_cast<Seconds>(std::ceil(distance / agent.speed - 1e-6));
}

const Spot& SpotOf(const TaskSpec& task, VisitRole role) {
  const bool is_drop_off = role.kind == VisitKind::kDropOff && role.location < task.drop_off.locations.size();
  return is_drop_off ? task.drop_off.locations[role.location].location : task.location;
}

Seconds DurationOf(const TaskSpec& task, VisitRole role) {
  if (role.kind == VisitKind::kDropOff) return task.drop_off.duration;
  return role.number < task.needs.size() ? task.needs[role.number].duration.value_or(task.duration) : task.duration;
}

std::span<const Window> WindowsOf(const TaskSpec& task, VisitRole role) {
  return role.kind == VisitKind::kDropOff ? task.drop_off.windows : task.windows;
}

Seconds OpenAt(std::span<const Window> windows, Seconds time) {
  Seconds first = windows.empty() ? time : kNever;
  for (const Window& window : windows) {
    if (time <= window.latest) first = std::min(first, std::max(time, window.earliest));
  }
  return first;
}

Seconds LastClose(std::span<const Window> windows) {
  return windows.empty() ? kNoDeadline : std::ranges::max(windows, {}, &Window::latest).latest;
}

std::vector<uint16_t> PlacesOf(const TaskSpec& task) {
  std::vector<uint16_t> places(task.needs.empty() ? 1 : 0);
  for (size_t need = 0; need < task.needs.size(); ++need) places.insert(places.end(), task.needs[need].count, need);
  return places;
}

bool IsQualified(const AgentSpec& agent, const TaskSpec& task, size_t need) {
  const auto has = [&agent](const SkillNeed& skill) {
    return agent.skills.contains(skill.name) && agent.skills.at(skill.name) >= skill.min_level;
  };
  return std::ranges::all_of(task.demand.skills, has) &&
         (task.needs.empty() ? need == 0
                             : need < task.needs.size() && std::ranges::all_of(task.needs[need].skills, has));
}

bool IsForbidden(const AgentSpec& agent, const TaskSpec& task) {
  return std::ranges::count(task.forbidden, agent.id) > 0;
}

NamedNumbers LoadsOf(const TaskSpec& task) {
  NamedNumbers loads = task.loads;
  if (task.load > 0) loads[""] = task.load;
  return loads;
}

NamedNumbers CapacitiesOf(const AgentSpec& agent) {
  NamedNumbers capacities = agent.capacities;
  if (agent.max_load) capacities[""] = *agent.max_load;
  return capacities;
}

double AmountOf(const NamedNumbers& amounts, const std::string& name) {
  return amounts.contains(name) ? amounts.at(name) : 0;
}

double CostOfStart(const Config& config, const TaskSpec& task, Seconds since, Seconds start) {
  since = std::max(since, OpenAt(task.windows, 0));
  double cost = Price(&Costs::wait, task.costs, config, 1) * static_cast<double>(std::max<Seconds>(0, start - since));
  if (task.target && start > *task.target) {
    cost += Price(&Costs::late, task.costs, config, 10) * static_cast<double>(start - *task.target) +
            Price(&Costs::miss, task.costs, config, 0);
  }
  return cost;
}

double CostOfEffort(const Config& config, const AgentSpec& agent, Seconds busy, Seconds driving, Seconds working) {
  const auto before = static_cast<double>(busy);
  const auto after = static_cast<double>(busy + driving + working);
  return Price(&Costs::travel, agent.costs, config, 0.1) * static_cast<double>(driving) +
         Price(&Costs::balance, agent.costs, config, 0) * (after * after - before * before) / 3600;
}

double CostOfUse(const Config& config, const AgentSpec& agent) { return Price(&Costs::use, agent.costs, config, 0); }

}  // namespace muster::dispatch_referee
