#include "solvers/deadline/auto/neighbourhood.h"

#include <algorithm>

#include "solvers/deadline/rules/late_work.h"

namespace muster::routes {
namespace {

constexpr size_t kListedTasks = 40;
constexpr size_t kListedAgents = 10;
// A list is made again once this share of the items has moved, come or gone.
constexpr size_t kTurnoverShare = 16;
constexpr uint64_t kWorkPerFound = 12;
// An idle agent on its way to its base is filed again after this long.
constexpr Seconds kHomewardRefiling = 30;

template <typename Key>
void InKeyOrder(const IndexSet<Key>& set, const IndexMap<Key, uint64_t>& keys, std::vector<Key>& sorted) {
  sorted.assign(set.begin(), set.end());
  std::ranges::sort(sorted, {}, [&keys](Key key) { return keys[key]; });
}

}  // namespace

Neighbourhood::Neighbourhood(const WorldView& world)
    : world_(world),
      problem_(world.problem()),
      agents_(problem_.config.metric),
      idle_agents_(problem_.config.metric),
      task_places_(problem_.config.metric) {}

void Neighbourhood::Notice(std::vector<AgentIndex>& agents, std::vector<TaskIndex>& tasks) {
  InKeyOrder(problem_.agents.delta().removed, agent_keys_, agents);
  for (const AgentIndex agent : agents) {
    turnover_ += agents_.agents().contains(agent) ? 1 : 0;
    agents_.Erase(agent);
    idle_agents_.Erase(agent);
  }
  InKeyOrder(problem_.tasks.delta().removed, task_keys_, tasks);
  for (const TaskIndex task : tasks) {
    tasks_.erase(task);
    placeless_tasks_.erase(task);
    task_places_.Erase(task.slot());
  }
  agent_moves_ += agents.size();
  task_moves_ += tasks.size();

  for (const AgentIndex agent : problem_.agents.delta().changed) agent_keys_[agent] = problem_.agents[agent].key;
  InKeyOrder(problem_.agents.delta().changed, agent_keys_, agents);
  for (const AgentIndex agent : agents) File(agent);
  for (const TaskIndex task : problem_.tasks.delta().changed) task_keys_[task] = problem_.tasks[task].key;
  InKeyOrder(problem_.tasks.delta().changed, task_keys_, tasks);
  for (const TaskIndex task : tasks) {
    const Task& spec = problem_.tasks[task];
    if (!spec.demand.skills.empty() || !spec.forbidden.empty() || !spec.place.empty()) lists_[task].agents_expiry = 0;
    if (!File(task)) continue;
    ++task_moves_;
    lists_[task].tasks_expiry = lists_[task].agents_expiry = 0;
  }
}

void Neighbourhood::File(AgentIndex agent) {
  const Agent& spec = problem_.agents[agent];
  turnover_ += agents_.agents().contains(agent) == spec.on_duty ? 0 : 1;
  if (spec.on_duty) {
    const std::optional<Location> position = world_.Position(agent);
    const Traveller traveller = problem_.TravellerOf(agent);
    sightings_[agent] = {Waypoint::Of(problem_.config.metric, position), static_cast<double>(problem_.now), traveller};
    const bool is_homeward = spec.base && !world_.allocation().current(agent);
    agent_moves_ += agents_.Put(agent, is_homeward ? spec.base : position, traveller) ? 1 : 0;
  } else {
    agents_.Erase(agent);
    ++agent_moves_;
  }
  unfiled_.insert(agent);
}

void Neighbourhood::FileIfIdle(AgentIndex agent) {
  const Agent& spec = problem_.agents[agent];
  if (!problem_.agents.contains(agent) || !spec.on_duty || world_.allocation().current(agent)) {
    return idle_agents_.Erase(agent);
  }
  const std::optional<Location> position = world_.Position(agent);
  idle_agents_.Put(agent, position, problem_.TravellerOf(agent));
  if (spec.base && position != spec.base &&
      std::exchange(homeward_since_[agent], problem_.now + 1) != problem_.now + 1) {
    homeward_.emplace_back(problem_.now + 1, agent);
  }
  work_ += kWorkPerFound;
}

bool Neighbourhood::File(TaskIndex task) {
  const std::optional<Location>& place = problem_.tasks[task].location;
  reachable_[task].deadline = static_cast<double>(CutOff(world_, task));
  if (!tasks_.insert(task) && task_locations_[task] == place) return false;
  task_locations_[task] = place;
  reachable_[task].place = Waypoint::Of(problem_.config.metric, place);
  if (place) {
    placeless_tasks_.erase(task);
    task_places_.Put(task.slot(), *place);
  } else {
    placeless_tasks_.insert(task);
    task_places_.Erase(task.slot());
  }
  return true;
}

void Neighbourhood::Restart() {
  for (const AgentIndex agent : taken_) unfiled_.insert(agent);
  taken_.clear();
}

double Neighbourhood::TakeTurnover() {
  return static_cast<double>(std::exchange(turnover_, 0)) /
         static_cast<double>(std::max<size_t>(1, agents_.agents().size()));
}

std::span<const TaskIndex> Neighbourhood::TasksNear(TaskIndex task) {
  Lists& lists = lists_[task];
  if (lists.tasks_expiry <= task_moves_) {
    const std::span<const TaskIndex> found = TasksNear(task_locations_[task], kListedTasks, task_keys_[task]);
    lists.tasks.assign(found.begin(), found.end());
    lists.tasks_expiry = task_moves_ + 1 + problem_.tasks.size() / kTurnoverShare;
  }
  return lists.tasks;
}

std::span<const AgentIndex> Neighbourhood::AgentsNear(TaskIndex task) {
  Lists& lists = lists_[task];
  if (lists.agents_expiry <= agent_moves_) {
    const std::span<const AgentIndex> found = AgentsNear(task, kListedAgents);
    lists.agents.assign(found.begin(), found.end());
    lists.agents_expiry = agent_moves_ + 1 + problem_.agents.size() / kTurnoverShare;
  }
  return lists.agents;
}

// Duty and pins change too often to go into a list that is kept.
bool Neighbourhood::MayEverServe(AgentIndex agent, TaskIndex task) const {
  const Task& spec = problem_.tasks[task];
  if (spec.demand.skills.empty() && spec.forbidden.empty()) return true;
  return HasSkills(problem_.agents[agent], spec) &&
         !std::ranges::binary_search(spec.forbidden, problem_.agents[agent].id);
}

std::span<const AgentIndex> Neighbourhood::AgentsNear(TaskIndex task, size_t count) {
  found_agents_.clear();
  const auto accepts = [&](AgentIndex agent) { return MayEverServe(agent, task); };
  for (const ReachIndex::Reach& reach : agents_.Soonest(task_locations_[task], count, task_keys_[task], accepts)) {
    found_agents_.push_back(reach.agent);
  }
  work_ += kWorkPerFound * found_agents_.size();
  return found_agents_;
}

std::span<const AgentIndex> Neighbourhood::IdleAgentsNear(TaskIndex task, size_t count,
                                                          absl::FunctionRef<bool(AgentIndex)> is_idle) {
  for (; !homeward_.empty() && homeward_.front().first + kHomewardRefiling <= problem_.now; homeward_.pop_front()) {
    if (const auto [since, agent] = homeward_.front(); homeward_since_[agent] == since) unfiled_.insert(agent);
  }
  for (const AgentIndex agent : unfiled_) FileIfIdle(agent);
  unfiled_.clear();
  const auto accepts = [&](AgentIndex agent) { return MayEverServe(agent, task); };
  size_t taken = 0;
  do {
    taken = taken_.size();
    found_agents_.clear();
    for (const ReachIndex::Reach& reach :
         idle_agents_.Soonest(task_locations_[task], count, task_keys_[task], accepts)) {
      (is_idle(reach.agent) ? found_agents_ : taken_).push_back(reach.agent);
      work_ += kWorkPerFound;
    }
    for (const AgentIndex agent : std::span(taken_).subspan(taken)) idle_agents_.Erase(agent);
  } while (taken_.size() > taken && found_agents_.empty());
  return found_agents_;
}

void Neighbourhood::AgentsInReach(TaskIndex task, double time, std::vector<AgentIndex>& agents) {
  ranked_agents_.clear();
  const Waypoint& place = reachable_[task].place;
  for (const AgentIndex agent : agents_.agents()) {
    const Sighting& seen = sightings_[agent];
    const double trip = seen.traveller.Trip(seen.place, place);
    // Listed times may make a detour quicker than the direct way.
    if ((seen.time + trip <= time || seen.traveller.has_table()) && MayEverServe(agent, task)) {
      ranked_agents_.emplace_back(trip, agent);
    }
  }
  std::ranges::stable_sort(ranked_agents_, {}, &std::pair<double, AgentIndex>::first);
  agents.clear();
  for (const auto& [trip, agent] : ranked_agents_) agents.push_back(agent);
  work_ += agents_.agents().size() / 4 + agents.size();
}

std::span<const TaskIndex> Neighbourhood::TasksNear(const std::optional<Location>& place, size_t count, uint64_t draw) {
  found_tasks_.clear();
  // `draw` picks among those that no distance tells apart.
  const IndexSet<TaskIndex>& anywhere = place ? placeless_tasks_ : tasks_;
  for (size_t i = 0; i < std::min(count, anywhere.size()); ++i) {
    found_tasks_.push_back(anywhere[(draw % anywhere.size() + i) % anywhere.size()]);
  }
  if (place) {
    ranked_tasks_.clear();
    task_places_.Nearest(*place, count,
                         [this](size_t slot, double rank) { ranked_tasks_.emplace_back(rank, TaskIndex(slot)); });
    std::ranges::stable_sort(ranked_tasks_, {}, &std::pair<double, TaskIndex>::first);
    for (const auto& [rank, task] : ranked_tasks_) found_tasks_.push_back(task);
  }
  work_ += kWorkPerFound * found_tasks_.size();
  return found_tasks_;
}

}  // namespace muster::routes
