#include "solvers/growth/paper/rt_lff.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "solvers/base/assert.h"
#include "solvers/growth/forecast.h"
#include "solvers/growth/paper/round_solver.h"

namespace muster {
namespace growth {
namespace {

class RtLff final : public RoundSolver {
 public:
  explicit RtLff(const SolverContext& context)
      : RoundSolver(context, static_cast<size_t>(context.parameters.at("options"))),
        min_gain_(context.parameters.at("min_gain")) {}

 private:
  enum class Stage { kForesee, kAssign, kTransfer };

  struct Estimate {
    double seconds = 0;
    double growth = 0;
    double shortfall = 0;  // Of a task that is never finished: the work rate that it lacks.

    bool finishes() const { return seconds < kForever; }
  };

  struct Transfer {
    size_t option = 0;
    double score = 0;
  };

  void Begin() override {
    stage_ = Stage::kForesee;
    next_ = 0;
    queue_.clear();
    moved_.clear();
    best_.reset();
  }

  bool Step(Budget& budget) override {
    if (stage_ == Stage::kForesee) {
      const TaskIndex task = tasks[next_++];
      Refresh(task, budget);
      Enqueue(task);
      if (next_ == tasks.size()) stage_ = Stage::kAssign;
    } else if (stage_ == Stage::kAssign) {
      AssignFreeAgent(budget);
    } else if (queue_.empty()) {
      return false;
    } else {
      SeekTransfer(budget);
    }
    return true;
  }

  // The task's forecast with its crew, less the agent `without` and plus the agent `with`.
  Estimate EstimateOf(TaskIndex task, AgentIndex without, AgentIndex with, Budget& budget) {
    shifts_.clear();
    double rate = 0;
    for (const size_t place : options_of_task[task]) {
      const Option& option = options[place];
      if (option.agent != with && (choices[option.agent] != task || option.agent == without)) continue;
      shifts_.push_back({option.wait, RateOf(option.agent)});
      rate += RateOf(option.agent);
    }
    const Growth& curve = problem.tasks[task].growth;
    const Course course = Foresee(curve, world.Remaining(task), shifts_);
    meter.Check(Node());
    budget.Spend(course.work + options_of_task[task].size() / 8);
    if (course.finished()) return {course.seconds, course.growth};
    return {kForever, course.growth, std::max(0.0, PeakGrowth(curve, course.cost) - rate)};
  }

  void Refresh(TaskIndex task, Budget& budget) { estimates_[task] = EstimateOf(task, {}, {}, budget); }

  // Orders the queue: the last to finish is the greatest.
  auto Lateness() const {
    return [this](TaskIndex task) {
      return std::tuple(estimates_[task].seconds, -estimates_[task].shortfall, ~problem.tasks[task].serial);
    };
  }

  void Enqueue(TaskIndex task) {
    queue_.push_back(task);
    std::ranges::push_heap(queue_, {}, Lateness());
  }

  // Gives the task that would finish last its nearest free agent.
  void AssignFreeAgent(Budget& budget) {
    if (queue_.empty()) {
      queue_ = tasks;
      std::ranges::sort(queue_, {}, Lateness());
      budget.Spend(queue_.size());
      stage_ = Stage::kTransfer;
      next_ = 0;
      return;
    }
    std::ranges::pop_heap(queue_, {}, Lateness());
    const TaskIndex task = queue_.back();
    queue_.pop_back();
    const Option* nearest = nullptr;
    for (const size_t place : options_of_task[task]) {
      const Option& option = options[place];
      if (!choices[option.agent] && (nearest == nullptr || option.wait < nearest->wait)) nearest = &option;
    }
    budget.Spend(options_of_task[task].size());
    if (nearest == nullptr) return;
    choices[nearest->agent] = task;
    Refresh(task, budget);
    Enqueue(task);
  }

  // Weighs one more agent for the task at the end of the queue; after the last, moves the best.
  void SeekTransfer(Budget& budget) {
    const TaskIndex task = queue_.back();
    if (next_ < options_of_task[task].size()) {
      const size_t place = options_of_task[task][next_++];
      const std::optional<double> score = TransferScore(options[place], budget);
      if (score && (!best_ || *score > best_->score)) best_ = {place, *score};
      return;
    }
    next_ = 0;
    if (!best_) return queue_.pop_back();
    const AgentIndex agent = options[std::exchange(best_, std::nullopt)->option].agent;
    MUSTER_ASSERT(choices[agent] && !moved_.contains(agent));  // Every agent with an option has a task by now.
    moved_.insert(agent);
    Refresh(std::exchange(choices[agent], task), budget);
    Refresh(task, budget);
  }

  // Nothing if the agent should not take this option.
  std::optional<double> TransferScore(const Option& option, Budget& budget) {
    const TaskIndex from = choices[option.agent];
    if (from == option.task || moved_.contains(option.agent)) return std::nullopt;
    const Estimate giver = estimates_[from];
    const Estimate taker = estimates_[option.task];
    if (!giver.finishes() && (taker.finishes() || taker.shortfall >= giver.shortfall)) return std::nullopt;
    const Estimate taker_after = EstimateOf(option.task, {}, option.agent, budget);
    if (!taker_after.finishes() && taker_after.shortfall >= taker.shortfall) return std::nullopt;
    const Estimate giver_after = EstimateOf(from, option.agent, {}, budget);
    if (giver.finishes() && !giver_after.finishes()) return std::nullopt;
    if (!taker.finishes()) return -option.wait;
    const double before = giver.growth + taker.growth;
    const double gain = before - giver_after.growth - taker_after.growth;
    return gain > min_gain_ * before + problem.SwitchingCost(from) ? std::optional(gain) : std::nullopt;
  }

  const double min_gain_;
  Stage stage_ = Stage::kForesee;
  size_t next_ = 0;
  IndexMap<TaskIndex, Estimate> estimates_;
  std::vector<TaskIndex> queue_;  // A heap while free agents are assigned, and then sorted.
  IndexSet<AgentIndex> moved_;
  std::optional<Transfer> best_;
  std::vector<Shift> shifts_;  // Scratch.
};

}  // namespace
}  // namespace growth

SolverType RtLffType() {
  return {.model = Model::kGrowth,
          .name = "rt-lff",
          .help = "Centralised baseline: agents go to the task that would finish last, and move only for a clear gain",
          .parameters = {{"min_gain", 0.03, 0, 1, false, "The share of two tasks' growth that a move has to save"},
                         {"options", 32, 1, 1e6, true, "How many of its nearest tasks an agent considers"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<growth::RtLff>(context);
          }};
}

}  // namespace muster
