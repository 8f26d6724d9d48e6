#include "solvers/growth/auto/steepest.h"

#include <algorithm>
#include <array>
#include <utility>

namespace muster::growth {
namespace {

constexpr std::array kMargins = {0.1, 0.02, 0.002};
constexpr size_t kMaxPairs = 10'000;
// A rehearsal is exact and the plan's forecast is not, so the plan has to be better by more than its error.
constexpr double kForecastError = 0.002;

double HeightAt(const Growth& curve, double cost) { return cost > kFinishedCost ? GrowthAt(curve, cost) : 0; }

}  // namespace

SteepestFirst::SteepestFirst(const WorldView& world, Plan& plan, Neighbourhood& near, double reluctance,
                             double most_work)
    : world_(world), plan_(plan), near_(near), reluctance_(reluctance), most_work_(most_work) {}

bool SteepestFirst::Applies() const {
  const Problem& problem = world_.problem();
  const IndexSet<TaskIndex>& tasks = near_.task_places().all();
  const IndexSet<AgentIndex>& agents = near_.agent_places().all();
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
  rehearsal_ = 0;
  Load();
}

bool SteepestFirst::ReviewOn() {
  PlaySecond(kMargins[rehearsal_]);
  const bool is_better = cost_ < best_cost_;
  if (is_better && burning_ > 0 && static_cast<double>(plan_.work() - began_) < most_work_) return true;
  if (is_better && burning_ == 0) {
    best_cost_ = cost_;
    best_margin_ = kMargins[rehearsal_];
  }
  if (++rehearsal_ < kMargins.size()) {
    Load();
    return true;
  }
  margin_ = best_margin_;
  return false;
}

void SteepestFirst::Send(Proposal& proposal) {
  Load();
  PlaySecond(margin_.value_or(0));
  for (size_t i = 0; i < hands_.size(); ++i) {
    const AgentIndex agent = near_.agent_places().all()[i];
    const TaskIndex task = near_.task_places().all()[hands_[i].fire];
    if (task != world_.allocation().current(agent)) proposal.Assign(agent, task);
  }
}

void SteepestFirst::Load() {
  const Problem& problem = world_.problem();
  fires_.clear();
  for (const TaskIndex index : near_.task_places().all()) {
    const Task& task = problem.tasks[index];
    fire_of_[index] = fires_.size();
    fires_.push_back({&task.growth, task.workload, HeightAt(task.growth, task.workload)});
  }
  hands_.clear();
  for (const AgentIndex agent : near_.agent_places().all()) {
    const TaskIndex task = world_.allocation().current(agent);
    const bool counts = task && near_.task_places().all().contains(task);
    hands_.push_back({problem.agents[agent].work_rate, counts ? fire_of_[task] : kNoTask});
  }
  cost_ = 0;
  began_ = plan_.work();
}

void SteepestFirst::PlaySecond(double margin) {
  for (Fire& fire : fires_) {
    if (fire.cost <= kFinishedCost) fire.curve = nullptr;
    if (fire.curve == nullptr) continue;
    cost_ += fire.height;
    fire.cost += fire.height;
    fire.height = HeightAt(*fire.curve, fire.cost);
  }
  double weighed_rate = -1;
  for (Hand& hand : hands_) {
    if (std::exchange(weighed_rate, hand.rate) != hand.rate) {
      for (Fire& fire : fires_) Weigh(fire, hand.rate);
    }
    const size_t chosen = Choose(hand, margin);
    const bool was_busy = hand.fire != kNoTask && fires_[hand.fire].curve != nullptr;
    if (std::exchange(hand.fire, chosen) != chosen && was_busy)
      cost_ += world_.problem().config.solver.switching_cost.value_or(0) + reluctance_ * hand.rate * kSwitchingSeconds;
    Fire& fire = fires_[chosen];
    fire.cost -= hand.rate;
    fire.height = HeightAt(*fire.curve, fire.cost);
    Weigh(fire, hand.rate);
  }
  burning_ = std::ranges::count_if(fires_, [](const Fire& fire) { return fire.cost > kFinishedCost; });
  plan_.Spend(hands_.size() + fires_.size());
}

void SteepestFirst::Weigh(Fire& fire, double rate) {
  if (fire.curve == nullptr) return;
  fire.drop = fire.cost > kFinishedCost ? fire.height - HeightAt(*fire.curve, fire.cost - rate) : -kForever;
  plan_.CountCheck();
}

size_t SteepestFirst::Choose(const Hand& hand, double margin) const {
  size_t best = hand.fire != kNoTask && fires_[hand.fire].curve != nullptr ? hand.fire : kNoTask;
  double most = best == kNoTask ? 0 : std::max(fires_[best].drop, fires_[best].drop * (1 + margin));
  for (size_t i = 0; i < fires_.size(); ++i) {
    if (fires_[i].curve == nullptr || (best != kNoTask && fires_[i].drop <= most)) continue;
    best = i;
    most = fires_[i].drop;
  }
  return best;
}

}  // namespace muster::growth
