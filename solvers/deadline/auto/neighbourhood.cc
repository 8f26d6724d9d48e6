#include "solvers/deadline/auto/neighbourhood.h"

#include <algorithm>

namespace muster::routes {
namespace {

constexpr size_t kListedTasks = 40;
constexpr size_t kListedAgents = 10;
// A list is made again once this share of the items has moved, come or gone.
constexpr size_t kTurnoverShare = 16;
constexpr uint64_t kWorkPerFound = 12;

template <typename Key>
void InKeyOrder(const IndexSet<Key>& set, const IndexMap<Key, uint64_t>& keys, std::vector<Key>& sorted) {
  sorted.assign(set.begin(), set.end());
  std::ranges::sort(sorted, {}, [&keys](Key key) { return keys[key]; });
}

}  // namespace

template <typename Key>
bool Places<Key>::Put(Key key, const std::optional<Location>& place) {
  if (!all_.insert(key) && places_[key] == place) return false;
  places_[key] = place;
  if (place) {
    placeless_.erase(key);
    index_.Put(key.slot(), *place);
  } else {
    placeless_.insert(key);
    index_.Erase(key.slot());
  }
  return true;
}

template <typename Key>
void Places<Key>::Erase(Key key) {
  all_.erase(key);
  placeless_.erase(key);
  index_.Erase(key.slot());
}

template <typename Key>
void Places<Key>::Nearest(const std::optional<Location>& centre, size_t count, uint64_t draw, std::vector<Key>& found) {
  found.clear();
  const IndexSet<Key>& anywhere = centre ? placeless_ : all_;
  for (size_t i = 0; i < std::min(count, anywhere.size()); ++i)
    found.push_back(anywhere[(draw % anywhere.size() + i) % anywhere.size()]);
  if (!centre) return;
  ranked_.clear();
  index_.Nearest(*centre, count, [this](size_t slot, double rank) { ranked_.emplace_back(rank, Key(slot)); });
  std::ranges::stable_sort(ranked_, {}, &std::pair<double, Key>::first);
  for (const auto& [rank, key] : ranked_) found.push_back(key);
}

template <typename Key>
void Places<Key>::Nearest(const std::optional<Location>& centre, size_t count, absl::FunctionRef<bool(Key)> accepts,
                          std::vector<Key>& found) const {
  found.clear();
  for (const Key key : centre ? placeless_ : all_) {
    if (found.size() < count && accepts(key)) found.push_back(key);
  }
  if (!centre) return;
  index_.Nearest(
      *centre, count, [&](size_t slot) { return accepts(Key(slot)); }, [&](size_t slot) { found.emplace_back(slot); });
}

Neighbourhood::Neighbourhood(const WorldView& world)
    : world_(world), agents_(world.problem().config.metric), tasks_(world.problem().config.metric) {}

void Neighbourhood::Notice(std::vector<AgentIndex>& agents, std::vector<TaskIndex>& tasks) {
  const Problem& problem = world_.problem();
  InKeyOrder(problem.agents.delta().removed, agent_keys_, agents);
  turnover_ += agents_.size();
  for (const AgentIndex agent : agents) agents_.Erase(agent);
  turnover_ -= agents_.size();
  InKeyOrder(problem.tasks.delta().removed, task_keys_, tasks);
  for (const TaskIndex task : tasks) tasks_.Erase(task);
  agent_moves_ += agents.size();
  task_moves_ += tasks.size();

  for (const AgentIndex agent : problem.agents.delta().changed) agent_keys_[agent] = problem.agents[agent].key;
  InKeyOrder(problem.agents.delta().changed, agent_keys_, agents);
  for (const AgentIndex agent : agents) {
    const Agent& spec = problem.agents[agent];
    const size_t on_duty = agents_.size();
    if (spec.on_duty) {
      const bool is_homeward = spec.base && !world_.allocation().current(agent);
      agent_moves_ += agents_.Put(agent, is_homeward ? spec.base : world_.Position(agent)) ? 1 : 0;
    } else {
      agents_.Erase(agent);
      ++agent_moves_;
    }
    turnover_ += agents_.size() == on_duty ? 0 : 1;
  }
  for (const TaskIndex task : problem.tasks.delta().changed) task_keys_[task] = problem.tasks[task].key;
  InKeyOrder(problem.tasks.delta().changed, task_keys_, tasks);
  for (const TaskIndex task : tasks) {
    if (!problem.tasks[task].demand.skills.empty()) lists_[task].agents_expiry = 0;
    if (!tasks_.Put(task, problem.tasks[task].location)) continue;
    ++task_moves_;
    lists_[task].tasks_expiry = lists_[task].agents_expiry = 0;
  }
}

double Neighbourhood::TakeTurnover() {
  return static_cast<double>(std::exchange(turnover_, 0)) / static_cast<double>(std::max<size_t>(1, agents_.size()));
}

std::span<const TaskIndex> Neighbourhood::TasksNear(TaskIndex task) {
  Lists& lists = lists_[task];
  if (lists.tasks_expiry <= task_moves_) {
    const std::span<const TaskIndex> found = TasksNear(tasks_.place(task), kListedTasks, task_keys_[task]);
    lists.tasks.assign(found.begin(), found.end());
    lists.tasks_expiry = task_moves_ + 1 + world_.problem().tasks.size() / kTurnoverShare;
  }
  return lists.tasks;
}

std::span<const AgentIndex> Neighbourhood::AgentsNear(TaskIndex task) {
  Lists& lists = lists_[task];
  if (lists.agents_expiry <= agent_moves_) {
    const std::span<const AgentIndex> found = AgentsNear(task, kListedAgents);
    lists.agents.assign(found.begin(), found.end());
    lists.agents_expiry = agent_moves_ + 1 + world_.problem().agents.size() / kTurnoverShare;
  }
  return lists.agents;
}

std::span<const AgentIndex> Neighbourhood::AgentsNear(TaskIndex task, size_t count) {
  const Problem& problem = world_.problem();
  if (problem.tasks[task].demand.skills.empty()) {
    agents_.Nearest(tasks_.place(task), count, task_keys_[task], found_agents_);
  } else {
    const auto is_skilled = [&](AgentIndex agent) { return HasSkills(problem.agents[agent], problem.tasks[task]); };
    agents_.Nearest(tasks_.place(task), count, is_skilled, found_agents_);
  }
  work_ += kWorkPerFound * found_agents_.size();
  return found_agents_;
}

std::span<const TaskIndex> Neighbourhood::TasksNear(const std::optional<Location>& place, size_t count, uint64_t draw) {
  tasks_.Nearest(place, count, draw, found_tasks_);
  work_ += kWorkPerFound * found_tasks_.size();
  return found_tasks_;
}

}  // namespace muster::routes
