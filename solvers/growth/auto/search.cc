#include "solvers/growth/auto/search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "solvers/growth/auto/moves.h"

namespace muster::growth {
namespace {

constexpr size_t kNeighbours = 9;
constexpr int kChances = 3;
constexpr double kMaxNews = 64;  // The allowance is at most this many times the effort.
constexpr double kNeighbourEfforts = 3;
constexpr double kMovesPerPair = 60;
constexpr double kLeastEpisodeWork = 20'000;
constexpr double kMaxTemperature = 0.04;  // As a share of a task's mean growth.
constexpr double kCooling = 5;            // The temperature falls by this power of e.
constexpr double kWorthwhile = 1e-4;

}  // namespace

void Search::Attend(TaskIndex task, double weight) {
  allowance_ = std::min(allowance_ + weight * effort_, kMaxNews * effort_);
  waiting_.erase(task);
  urgent_.insert(task);
  chances_[task] = kChances;
}

void Search::Surprise(TaskIndex task, double weight) {
  const double extra = std::min(weight * kNeighbourEfforts, kNeighbourEfforts - for_neighbours_);
  for_neighbours_ += extra;
  Attend(task, weight + extra);
}

void Search::Forget(TaskIndex task) {
  urgent_.erase(task);
  waiting_.erase(task);
}

bool Search::Step() {
  if (!centre_) return Begin();
  const double progress = std::max(moves_ / most_moves_, static_cast<double>(plan_.work() - began_) / most_work_);
  if (progress < 1) {
    TryMove(progress);
    return true;
  }
  const bool improved = gained_ < Score{0, -kWorthwhile * growth_};
  chances_[centre_] = improved ? kChances : chances_[centre_] - 1;
  Forget(centre_);
  if (chances_[centre_] > 0) waiting_.insert(centre_);
  Interrupt();
  return true;
}

void Search::Interrupt() {
  if (!centre_) return;
  plan_.Revert();
  allowance_ -= static_cast<double>(plan_.work() - began_);
  centre_ = {};
}

bool Search::Begin() {
  const IndexSet<TaskIndex>& queue = urgent_.empty() ? waiting_ : urgent_;
  if (queue.empty() || allowance_ <= 0 || near_.agent_places().agents().empty()) return false;
  centre_ = queue[near_.random().Below(queue.size())];
  began_ = plan_.work();
  near_.Gather(centre_, kNeighbours);
  growth_ = 0;
  for (const TaskIndex task : near_.tasks()) {
    growth_ += plan_.forecast(task).growth;
    plan_.PruneSkipped(task);
    // This episode covers its urgent neighbours too, so they become ordinary waiting tasks.
    if (!urgent_.contains(task) || task == centre_) continue;
    urgent_.erase(task);
    waiting_.insert(task);
  }
  plan_.Commit();
  const auto tasks = static_cast<double>(near_.tasks().size());
  const auto episodes = static_cast<double>(1 + queue.size());
  most_work_ = std::min(allowance_, std::max(kLeastEpisodeWork, allowance_ / episodes));
  most_moves_ = kMovesPerPair * tasks * static_cast<double>(near_.agents().size());
  // Short episodes accept only improvements. The others draw their starting temperature from a wide range, since no one
  // value suits all problems.
  temperature_ =
      most_work_ <= kLeastEpisodeWork ? 0 : kMaxTemperature * growth_ / tasks * std::exp(-3 * near_.random().Uniform());
  moves_ = 0;
  above_best_ = gained_ = {};
  return true;
}

void Search::TryMove(double progress) {
  ++moves_;
  const uint64_t draw = near_.random().Bits();
  const std::optional<Score> change = plan_.Try([&] { return MakeMove(plan_, near_, draw); });
  if (!change) return;
  const double tolerance =
      -temperature_ * std::exp(-kCooling * progress) * (1 - progress) * std::log(1 - near_.random().Uniform());
  if (*change > Score{0, tolerance}) return plan_.Reject();
  above_best_ = above_best_ + *change;
  if (above_best_ > Score()) return;
  plan_.Commit();
  gained_ = gained_ + std::exchange(above_best_, {});
}

}  // namespace muster::growth
