#include "solvers/deadline/auto/auto.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/base/sum.h"
#include "solvers/deadline/auto/search.h"

namespace muster {
namespace routes {
namespace {

// Packing cools in cycles, of so many steps for each crowded task. The early ones are short, for when time is.
constexpr std::array<uint64_t, 3> kCycles = {3, 20, 110};
constexpr double kHottest = 0.8;
constexpr double kCoolest = 0.1;
// Gains may stretch the steps that a change bought by this factor.
constexpr uint64_t kLongestStretch = 4;
// In a large problem a lone change shares no steps with its neighbours, so a repair buys as if more had changed.
constexpr size_t kMaxExtraChanges = 4;
constexpr size_t kTasksPerExtraChange = 100;
// Searches around changes miss gains elsewhere. So once one task in so many has changed, a review searches around all,
// with a part of the steps of a solve from nothing. It is slow to turn agents round, or it would turn most of them.
constexpr size_t kTasksPerChangeOfReview = 8;
constexpr uint64_t kReviewsPerSolve = 4;
// In a small problem each task counts for more and a review is cheap, so it buys the steps of at least so many.
constexpr size_t kLeastTasksOfReview = 150;
constexpr double kReviewReluctance = 20;
constexpr uint64_t kPolishStepsPerSeed = 3;
// A change drops what has not been published, so polishing publishes after so many seeds.
constexpr size_t kSeedsPolishedTogether = 128;
// Up to this many changed tasks, a repair asks more agents and forms coalitions, and improvement begins by asking those
// far off. With more, that is left to packing.
constexpr size_t kMaxTasksPlacedWidely = 64;
constexpr size_t kReachOfRepair = 24;
constexpr size_t kWidestReach = 128;
constexpr uint64_t kWorkPerStep = 40;

class RouteSolver final : public Solver {
 public:
  explicit RouteSolver(const SolverContext& context)
      : world_(context.view()),
        problem_(context.view().problem()),
        meter_(context.meter),
        effort_(static_cast<uint64_t>(context.parameters.at("effort"))),
        soon_{.busy = 0.2, .arrival = 1, .switching = context.parameters.at("switch_seconds")},
        tight_{.busy = 1, .deadline = 0.03},
        reviewing_{.busy = tight_.busy, .deadline = tight_.deadline, .switching = kReviewReluctance * soon_.switching},
        draft_(context.view()),
        neighbourhood_(context.view()),
        search_(draft_, neighbourhood_, context.seed) {}

  void Notice() override {
    for (const TaskIndex task : problem_.tasks.delta().removed) {
      open_priority_.Replace(tasks_[task].priority, 0);
      tasks_[task] = {};
      for (auto* set : {&to_place_, &unplaced_, &seeds_, &unsorted_, &crowded_, &unpolished_}) set->erase(task);
    }
    for (const AgentIndex agent : problem_.agents.delta().removed) to_employ_.erase(agent);
    neighbourhood_.Notice(changed_agents_, changed_tasks_);
    is_echo_ = IsEcho();
    for (const AgentIndex agent : changed_agents_) to_employ_.insert(agent);
    for (const TaskIndex task : changed_tasks_) NoteChange(task);
    Restart();
    phase_ = Phase::kRepair;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    if (drafted_at_ != world_.now() || std::exchange(is_proposed_, false)) Restart();
    do {
      const uint64_t work = Advance(proposal) + neighbourhood_.TakeWork();
      const uint64_t checks = search_.TakeChecks();
      meter_.Check(Node(), checks);
      budget.Spend(work + checks / 8);
    } while (phase_ != Phase::kIdle && !is_proposed_ && !budget.Exhausted());
    return phase_ == Phase::kRepair ? Progress::kRepairing
           : phase_ == Phase::kIdle ? Progress::kIdle
                                    : Progress::kImproving;
  }

  void Conclude(Proposal& proposal) override {
    if (drafted_at_ == world_.now() && !is_proposed_ && (phase_ != Phase::kPack || has_gain_)) Publish(proposal);
    if (phase_ != Phase::kRepair) Rest();
  }

  std::optional<double> Bound() const override {
    return std::max(world_.Objective(), world_.history().banked + open_priority_.value());
  }

 private:
  enum class Phase { kRepair, kPack, kPolish, kIdle };

  struct Cycle {
    size_t number = 0;
    uint64_t start = 0;
    uint64_t end = 0;
    double heat = 0;
  };

  struct TaskNotes {
    double priority = 0;
    // How often it has come back unplanned in one second.
    Seconds failed_at = -1;
    int failures = 0;
  };

  // The news is only of the tasks that the last proposal gave up for others. That is no change: were it to buy steps, a
  // search of a large problem would keep itself going.
  bool IsEcho() const {
    const auto is_known = [this](TaskIndex task) { return tasks_[task].failed_at >= 0; };
    const bool is_searching = phase_ == Phase::kPolish || (phase_ == Phase::kPack && steps_ > 0);
    return is_proposed_ && is_searching && drafted_at_ == world_.now() && changed_agents_.empty() &&
           problem_.tasks.delta().removed.empty() && problem_.agents.delta().removed.empty() &&
           std::ranges::all_of(changed_tasks_, is_known);
  }

  void NoteChange(TaskIndex task) {
    TaskNotes& notes = tasks_[task];
    open_priority_.Replace(notes.priority, problem_.tasks[task].priority);
    // Where rates are not additive, a member that comes early can slow a coalition, and the rules then hand it back.
    const bool has_failed = !world_.OutlookOf(task).completes && !world_.allocation().crew(task).empty();
    if (std::exchange(notes.failed_at, world_.now()) != world_.now()) notes.failures = 0;
    if (has_failed && problem_.config.rates.rule != RateRule::kAdditive) ++notes.failures;
    search_.ForbidCoalitions(task, notes.failures > 2);
    to_place_.insert(task);
  }

  // Drops what has not been published.
  void Restart() {
    draft_.Restart();
    drafted_at_ = world_.now();
    is_proposed_ = has_gain_ = false;
    queue_.clear();
    employed_ = 0;
  }

  void Publish(Proposal& proposal) {
    draft_.Propose(proposal);
    is_proposed_ = true;
    published_at_step_ = steps_;
  }

  void EndPacking() {
    for (const TaskIndex task : seeds_) unpolished_.insert(task);
    for (auto* set : {&unplaced_, &seeds_, &unsorted_, &crowded_}) set->clear();
    is_review_ = false;
    steps_ = allowed_steps_ = bought_steps_ = 0;
  }

  void Rest() {
    EndPacking();
    unpolished_.clear();
    phase_ = Phase::kIdle;
  }

  // Does one piece of work, and returns its size.
  uint64_t Advance(Proposal& proposal) {
    switch (phase_) {
      case Phase::kRepair:
        Repair(proposal);
        break;
      case Phase::kPack:
        Pack(proposal);
        break;
      case Phase::kPolish:
        Polish(proposal);
        break;
      case Phase::kIdle:
        break;
    }
    return kWorkPerStep;
  }

  void Repair(Proposal& proposal) {
    if (placed_ == 0 || queue_.empty()) QueueTasks();
    if (placed_ < queue_.size()) {
      const TaskIndex task = queue_[placed_++];
      // Reading a route takes a task that will not be completed off it.
      for (const AgentIndex agent : world_.allocation().crew(task)) draft_.route(agent);
      const size_t reach = queue_.size() <= kMaxTasksPlacedWidely ? kReachOfRepair : 0;
      if (!search_.Place(task, soon_, reach) && reach > 0 && reach < problem_.agents.size()) unplaced_.insert(task);
      AddSeed(task);
    } else if (employed_ < to_employ_.size()) {
      for (const TaskIndex task : search_.Employ(to_employ_[employed_++], soon_)) AddSeed(task);
    } else {
      Publish(proposal);
      BuySteps(is_echo_ ? 0 : to_place_.size() + to_employ_.size());
      to_place_.clear();
      to_employ_.clear();
      cycle_ = {};
      phase_ = Phase::kPack;
      if (seeds_.empty() && unpolished_.empty()) Rest();
    }
  }

  void BuySteps(size_t changed) {
    const size_t tasks = problem_.tasks.size();
    const size_t extra = changed == 0 ? 0 : std::min(kMaxExtraChanges, tasks / kTasksPerExtraChange);
    // An agent that comes or goes concerns its share of all tasks, which in a small fleet is far more than its route.
    const auto concerned = changed + static_cast<size_t>(neighbourhood_.TakeTurnover() * static_cast<double>(tasks));
    const uint64_t left = bought_steps_ - std::min(bought_steps_, steps_);
    bought_steps_ = std::min(left + effort_ * (concerned + extra), effort_ * tasks);
    unreviewed_ = 2 * changed > tasks ? 0 : unreviewed_ + concerned;
    if (effort_ > 0 && tasks >= kTasksPerExtraChange && unreviewed_ * kTasksPerChangeOfReview > tasks) {
      unreviewed_ = 0;
      is_review_ = true;
      for (const TaskIndex task : problem_.tasks) AddSeed(task);
      const size_t share = std::max<size_t>(tasks / kReviewsPerSolve, std::min(tasks, kLeastTasksOfReview));
      bought_steps_ = std::max(bought_steps_, effort_ * share);
    }
    allowed_steps_ = bought_steps_;
    steps_ = published_at_step_ = 0;
  }

  void AddSeed(TaskIndex task) {
    seeds_.insert(task);
    if (!crowded_.contains(task)) unsorted_.insert(task);
  }

  // Most priority for the work first.
  void QueueTasks() {
    queue_.assign(to_place_.begin(), to_place_.end());
    placed_ = 0;
    std::ranges::stable_sort(queue_, {}, [this](TaskIndex task) {
      return problem_.tasks[task].workload / std::max(problem_.WeightedPriority(task), 1e-300);
    });
  }

  void Pack(Proposal& proposal) {
    if (!unplaced_.empty()) {
      if (search_.Place(TakeLast(unplaced_), soon_, kWidestReach)) Publish(proposal);
      return;
    }
    if (!unsorted_.empty()) {
      if (const TaskIndex seed = TakeLast(unsorted_); search_.IsCrowded(seed)) crowded_.insert(seed);
      return;
    }
    if (crowded_.empty() || steps_ >= allowed_steps_) {
      has_gain_ ? Publish(proposal) : Restart();
      EndPacking();
      phase_ = Phase::kPolish;
      return;
    }
    ++steps_;
    const TaskIndex seed = crowded_[search_.random().Below(crowded_.size())];
    if (search_.Step(seed, {is_review_ ? reviewing_ : tight_, Temperature()}) == Search::Result::kGained) {
      has_gain_ = true;
      allowed_steps_ = std::clamp(2 * steps_, allowed_steps_, kLongestStretch * bought_steps_);
      for (const TaskIndex task : search_.ruined()) {
        if (!seeds_.contains(task)) AddSeed(task);
      }
    } else if (steps_ % 8 == 0 && !search_.IsCrowded(seed)) {
      crowded_.erase(seed);
    }
    if (has_gain_ && steps_ > published_at_step_ + published_at_step_ / 4) Publish(proposal);
  }

  double Temperature() {
    if (steps_ >= cycle_.end) {
      const uint64_t each = kCycles[std::min(cycle_.number, kCycles.size() - 1)];
      const double heat = std::sqrt(static_cast<double>(each) / static_cast<double>(kCycles.back()));
      cycle_ = {cycle_.number + 1, steps_, std::min(steps_ + each * crowded_.size(), allowed_steps_) + 1, heat};
    }
    const double part = static_cast<double>(steps_ - cycle_.start) / static_cast<double>(cycle_.end - cycle_.start);
    return cycle_.heat * kHottest * std::pow(kCoolest / kHottest, part);
  }

  // It takes the latest seeds first.
  void Polish(Proposal& proposal) {
    const size_t portion = std::min(unpolished_.size(), kSeedsPolishedTogether);
    const uint64_t round = kPolishStepsPerSeed * portion;
    if (steps_ >= std::max(allowed_steps_, round)) {
      Publish(proposal);
      for (size_t i = 0; i < portion; ++i) TakeLast(unpolished_);
      steps_ = allowed_steps_ = 0;
      if (unpolished_.empty()) Rest();
      return;
    }
    const TaskIndex seed = unpolished_[unpolished_.size() - portion + steps_++ % portion];
    if (search_.Step(seed, {soon_}) != Search::Result::kNothing) {
      allowed_steps_ = std::min(steps_ + round, kLongestStretch * round);
    }
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  const uint64_t effort_;
  const Weights soon_;
  const Weights tight_;
  const Weights reviewing_;
  Draft draft_;
  Neighbourhood neighbourhood_;
  Search search_;
  IndexMap<TaskIndex, TaskNotes> tasks_;
  Sum open_priority_;

  Phase phase_ = Phase::kIdle;
  bool is_echo_ = false;  // Of the repair under way.
  Seconds drafted_at_ = 0;
  bool is_proposed_ = false;  // The draft has been proposed, so the world has changed under it.

  // The repair. It starts again if its draft is dropped.
  IndexSet<TaskIndex> to_place_;
  IndexSet<AgentIndex> to_employ_;
  std::vector<TaskIndex> queue_;
  size_t placed_ = 0;
  size_t employed_ = 0;

  // The improvement.
  IndexSet<TaskIndex> unplaced_;  // Those for which agents far off have not been asked yet.
  IndexSet<TaskIndex> seeds_;
  IndexSet<TaskIndex> crowded_;     // The seeds that have an unplanned task near.
  IndexSet<TaskIndex> unsorted_;    // Those for which that is not known.
  IndexSet<TaskIndex> unpolished_;  // The seeds of packing that has ended.
  uint64_t steps_ = 0;
  uint64_t bought_steps_ = 0;
  uint64_t allowed_steps_ = 0;
  uint64_t published_at_step_ = 0;
  size_t unreviewed_ = 0;  // Changes.
  bool is_review_ = false;
  Cycle cycle_;
  bool has_gain_ = false;  // That has not been published.

  // Scratch.
  std::vector<AgentIndex> changed_agents_;
  std::vector<TaskIndex> changed_tasks_;
};

}  // namespace
}  // namespace routes

SolverType DeadlineAutoType() {
  return {
      .model = Model::kDeadline,
      .name = "auto",
      .help = "Plans routes and coalitions, repairs at once and improves in spare time",
      .parameters = {{"effort", 250, 0, 1e6, true, "Steps of improvement for each changed agent or task"},
                     {"switch_seconds", 10, 0, 1e9, false, "How much sooner arrivals must be to turn an agent round"}},
      .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
        return std::make_unique<routes::RouteSolver>(context);
      }};
}

}  // namespace muster
