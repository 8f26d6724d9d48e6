#include "solvers/growth/auto/steepest.h"

#include <algorithm>
#include <array>
#include <utility>

namespace muster::growth {
namespace {

constexpr std::array kMargins = {0.1, 0.02, 0.002};
constexpr size_t kMaxPairs = 10'000;
// A simulation is exact and the plan's forecast is not, so the plan has to be better by more than its error.
constexpr double kForecastError = 0.002;

double GrowthRateAt(const Growth& curve, double cost) { return cost > kFinishedCost ? GrowthAt(curve, cost) : 0; }

}  // namespace

SteepestFirst::SteepestFirst(const WorldView& world, Plan& plan, Neighbourhood& near, double reluctance,
                             double most_work)
    : world_(world), plan_(plan), near_(near), reluctance_(reluctance), most_work_(most_work) {}

bool SteepestFirst::Applies() const {
  const Problem& problem = world_.problem();
  const IndexSet<TaskIndex>& tasks = near_.task_places().all();
  const IndexSet<AgentIndex>& agents = near_.agent_places().agents();
  if (tasks.size() < 2 || agents.empty() || tasks.size() * agents.size() > kMaxPairs) return false;
  const auto is_with_first = [&](TaskIndex task) {
    return problem.tasks[task].location == problem.tasks[tasks[0]].location;
  };
  const auto grows = [&](TaskIndex task) { return problem.tasks[task].growth.coefficient > 0; };
  const auto is_there = [&](AgentIndex agent) {
    const std::optional<Location> position = world_.Position(agent);
    return !problem.agents[agent].shift_end &&
           std::ranges::all_of(tasks, [&](TaskIndex task) { return problem.Trip(agent, position, task) == 0; });
  };
  return std::ranges::all_of(tasks, is_with_first) && std::ranges::any_of(tasks, grows) &&
         std::ranges::all_of(agents, is_there);
}

void SteepestFirst::BeginReview() {
  best_cost_ = 0;
  for (const TaskIndex task : near_.task_places().all()) {
    best_cost_ += (1 + kForecastError) * plan_.forecast(task).cost;
    if (plan_.forecast(task).lost) best_cost_ = kForever;
  }
  best_margin_.reset();
  simulation_ = 0;
  Load();
}

bool SteepestFirst::ReviewOn() {
  SimulateSecond(kMargins[simulation_]);
  const bool is_better = cost_ < best_cost_;
  if (is_better && unfinished_ > 0 && static_cast<double>(plan_.work() - began_) < most_work_) return true;
  if (is_better && unfinished_ == 0) {
    best_cost_ = cost_;
    best_margin_ = kMargins[simulation_];
  }
  if (++simulation_ < kMargins.size()) {
    Load();
    return true;
  }
  margin_ = best_margin_;
  return false;
}

void SteepestFirst::Send(Proposal& proposal) {
  Load();
  SimulateSecond(margin_.value_or(0));
  for (size_t i = 0; i < agents_.size(); ++i) {
    const AgentIndex agent = near_.agent_places().agents()[i];
    const TaskIndex task = near_.task_places().all()[agents_[i].task];
    if (task != world_.allocation().current(agent)) proposal.Assign(agent, task);
  }
}

void SteepestFirst::Load() {
  const Problem& problem = world_.problem();
  tasks_.clear();
  for (const TaskIndex index : near_.task_places().all()) {
    const Task& task = problem.tasks[index];
    place_of_[index] = tasks_.size();
    tasks_.push_back({&task.growth, task.workload, GrowthRateAt(task.growth, task.workload)});
  }
  agents_.clear();
  for (const AgentIndex agent : near_.agent_places().agents()) {
    const TaskIndex task = world_.allocation().current(agent);
    const bool counts = task && near_.task_places().all().contains(task);
    agents_.push_back({problem.agents[agent].work_rate, counts ? place_of_[task] : kNoTask});
  }
  cost_ = 0;
  began_ = plan_.work();
}

void SteepestFirst::SimulateSecond(double margin) {
  for (TaskState& task : tasks_) {
    if (task.cost <= kFinishedCost) task.curve = nullptr;
    if (task.curve == nullptr) continue;
    cost_ += task.growth_rate;
    task.cost += task.growth_rate;
    task.growth_rate = GrowthRateAt(*task.curve, task.cost);
  }
  double weighed_rate = -1;
  for (AgentState& agent : agents_) {
    if (std::exchange(weighed_rate, agent.rate) != agent.rate) {
      for (TaskState& task : tasks_) Weigh(task, agent.rate);
    }
    const size_t chosen = Choose(agent, margin);
    const bool was_busy = agent.task != kNoTask && tasks_[agent.task].curve != nullptr;
    if (std::exchange(agent.task, chosen) != chosen && was_busy)
      cost_ += world_.problem().config.solver.switching_cost.value_or(0) + reluctance_ * agent.rate * kSwitchingSeconds;
    TaskState& task = tasks_[chosen];
    task.cost -= agent.rate;
    task.growth_rate = GrowthRateAt(*task.curve, task.cost);
    Weigh(task, agent.rate);
  }
  unfinished_ = std::ranges::count_if(tasks_, [](const TaskState& task) { return task.cost > kFinishedCost; });
  plan_.Spend(agents_.size() + tasks_.size());
}

void SteepestFirst::Weigh(TaskState& task, double rate) {
  if (task.curve == nullptr) return;
  task.drop = task.cost > kFinishedCost ? task.growth_rate - GrowthRateAt(*task.curve, task.cost - rate) : -kForever;
  plan_.CountCheck();
}

size_t SteepestFirst::Choose(const AgentState& agent, double margin) const {
  size_t best = agent.task != kNoTask && tasks_[agent.task].curve != nullptr ? agent.task : kNoTask;
  double most = best == kNoTask ? 0 : std::max(tasks_[best].drop, tasks_[best].drop * (1 + margin));
  for (size_t i = 0; i < tasks_.size(); ++i) {
    if (tasks_[i].curve == nullptr || (best != kNoTask && tasks_[i].drop <= most)) continue;
    best = i;
    most = tasks_[i].drop;
  }
  return best;
}

}  // namespace muster::growth
