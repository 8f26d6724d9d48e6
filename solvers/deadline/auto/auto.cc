#include "solvers/deadline/auto/auto.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>

#include "solvers/base/sum.h"
#include "solvers/deadline/auto/hand_over.h"
#include "solvers/deadline/auto/search.h"
#include "solvers/deadline/auto/sweep.h"
#include "solvers/deadline/rules/switching.h"

namespace muster {
namespace routes {
namespace {

// Packing anneals in cycles of so many steps for each crowded task. The early ones are short, in case time is.
constexpr std::array<uint64_t, 3> kCycles = {3, 20, 110};
constexpr double kHottest = 0.8;
constexpr double kCoolest = 0.1;
// A gain at step n lets packing go on to step 2 n, up to this many times the steps that it was allowed at first.
constexpr uint64_t kLongestStretch = 4;
// Packing is allowed effort * (changes + extra) steps, where extra = min(4, tasks / 100). Changes that come together
// help each other's search, and the extra steps make up for that where a change comes alone.
constexpr size_t kMaxExtraChanges = 4;
constexpr size_t kTasksPerExtraChange = 100;
// Searches around changes miss gains elsewhere. So after tasks / 8 changes, a review searches around every task, for
// effort * max(tasks / 4, min(tasks, 150)) steps. It counts a switch 20 times, or it would turn most agents round.
constexpr size_t kTasksPerChangeOfReview = 8;
constexpr uint64_t kReviewsPerSolve = 4;
constexpr size_t kMinTasksOfReview = 150;
constexpr double kReviewReluctance = 20;
constexpr uint64_t kPolishStepsPerSeed = 3;
// A change drops what has not been published, so polishing publishes after so many seeds: half as many after each
// change that interrupts it, and twice as many after each portion that it ends.
constexpr size_t kMinSeedsPolishedTogether = 8;
constexpr size_t kMaxSeedsPolishedTogether = 128;
// With up to this many changes, a repair asks more agents and forms coalitions, and the sweep comes before packing.
// With more, the repair is kept quick and the sweep comes last.
constexpr size_t kMaxChangesOfSmallRepair = 64;
constexpr size_t kReachOfRepair = 24;
constexpr uint64_t kWorkPerStep = 40;

// Repair and polishing bring arrivals forward. Packing shortens routes.
constexpr Weights kSoon = {.busy = 0.2, .arrival = 1, .switching = 1};
constexpr Weights kTight = {.busy = 1, .deadline = 0.03};
constexpr Weights kReviewing = {.busy = kTight.busy, .deadline = kTight.deadline, .switching = kReviewReluctance};

class RouteSolver final : public Solver {
 public:
  explicit RouteSolver(const SolverContext& context)
      : world_(context.view()),
        problem_(context.view().problem()),
        meter_(context.meter),
        effort_(static_cast<uint64_t>(context.parameters.at("effort"))),
        draft_(context.view()),
        neighbourhood_(context.view()),
        inserter_(draft_),
        search_(draft_, neighbourhood_, inserter_, context.seed),
        sweep_(draft_, neighbourhood_, inserter_, kSoon),
        hand_overs_(context.view()) {}

  void Notice() override {
    if (is_proposed_) FollowProposal();
    for (const TaskIndex task : problem_.tasks.delta().removed) {
      open_priority_.Replace(priorities_[task], 0);
      for (auto* set : {&to_place_, &seeds_, &unsorted_, &crowded_, &unpolished_}) set->erase(task);
    }
    for (const AgentIndex agent : problem_.agents.delta().removed) to_employ_.erase(agent);
    neighbourhood_.Notice(changed_agents_, changed_tasks_);
    hand_overs_.Notice(changed_tasks_);
    is_new_change_ |= std::exchange(generation_, world_.generation()) != world_.generation();
    for (const AgentIndex agent : changed_agents_) to_employ_.insert(agent);
    for (const TaskIndex task : changed_tasks_) {
      open_priority_.Replace(priorities_[task], problem_.tasks[task].priority);
      to_place_.insert(task);
    }
    if (phase_ == Phase::kPolish && steps_ > 0)
      polished_together_ = std::max(polished_together_ / 2, kMinSeedsPolishedTogether);
    sweep_.Interrupt();
    Restart();
    phase_ = Phase::kRepair;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    if (is_proposed_) FollowProposal();
    if (drafted_at_ != world_.now() || is_proposed_) Restart();
    do {
      Advance(proposal);
      meter_.Check(Node(), inserter_.TakeChecks());
      budget.Spend(kWorkPerStep + neighbourhood_.TakeWork() + sweep_.TakeWork() + inserter_.TakeGaps() / 8);
    } while (phase_ != Phase::kIdle && !is_proposed_ && !budget.Exhausted());
    return phase_ == Phase::kRepair ? Progress::kRepairing
           : phase_ == Phase::kIdle ? Progress::kIdle
                                    : Progress::kImproving;
  }

  void Conclude(Proposal& proposal) override {
    if (drafted_at_ == world_.now() && !is_proposed_ && (phase_ != Phase::kPack || has_gain_)) Publish(proposal);
    if (phase_ == Phase::kRepair) return;
    EndPacking();
    unpolished_.clear();
    sweep_.Clear();
    phase_ = Phase::kIdle;
  }

  std::optional<double> Bound() const override {
    return std::max(world_.Objective(), world_.history().banked + open_priority_.value());
  }

  Seconds NextWakeup() const override { return hand_overs_.Next(); }

 private:
  enum class Phase { kRepair, kFirstSweep, kPack, kPolish, kLastSweep, kIdle };

  struct Cycle {
    size_t number = 0;
    uint64_t start = 0;
    uint64_t end = 0;
    double heat = 0;
  };

  // Drops what has not been published.
  void Restart() {
    draft_.Restart();
    neighbourhood_.Restart();
    drafted_at_ = world_.now();
    is_proposed_ = has_gain_ = is_queued_ = false;
    employed_ = 0;
  }

  void Publish(Proposal& proposal) {
    draft_.Propose(proposal);
    is_proposed_ = true;
    published_at_step_ = steps_;
    for (const AgentIndex agent : proposal.agents()) {
      neighbourhood_.Refile(agent);
      if (proposal.route(agent).empty()) sweep_.Add(agent, false);
      for (const Stay& stay : world_.allocation().stays(agent)) moved_.push_back(stay.task);
    }
  }

  // The tasks that the last proposal has given up may suit an agent further off.
  void FollowProposal() {
    for (const TaskIndex task : std::exchange(moved_, {})) {
      if (problem_.tasks.contains(task) && !world_.OutlookOf(task).completes) sweep_.Add(task, false);
    }
  }

  void EndPacking() {
    for (const TaskIndex task : seeds_) unpolished_.insert(task);
    for (auto* set : {&seeds_, &unsorted_, &crowded_}) set->clear();
    is_review_ = false;
    steps_ = allowed_steps_ = granted_steps_ = 0;
  }

  // Does one piece of work.
  void Advance(Proposal& proposal) {
    draft_.set_tier(phase_ == Phase::kPack ? packed_tier_ : problem_.tiers.lowest());
    switch (phase_) {
      case Phase::kRepair:
        return Repair(proposal);
      case Phase::kFirstSweep:
        return SweepOn(proposal, sweep_.has_pressing_work(), Phase::kPack);
      case Phase::kPack:
        return Pack(proposal);
      case Phase::kPolish:
        return Polish(proposal);
      case Phase::kLastSweep:
        return SweepOn(proposal, sweep_.has_work(), Phase::kIdle);
      case Phase::kIdle:
        return;
    }
  }

  void Repair(Proposal& proposal) {
    if (!std::exchange(is_queued_, true)) QueueTasks();
    for (const TaskIndex task : draft_.displaced()) queue_.push_back(task);
    draft_.displaced().clear();
    if (placed_ < queue_.size()) {
      const TaskIndex task = queue_[placed_++];
      // Reading a route takes a task that will not be completed off it.
      for (const AgentIndex agent : world_.allocation().crew(task)) draft_.route(agent);
      if (const Crew& crew = draft_.job(task).crew;
          !draft_.job(task).is_fixed &&
          std::ranges::any_of(crew, [&](AgentIndex agent) { return !draft_.MayWaitFor(agent, task); })) {
        draft_.Remove({&task, 1});
      }
      search_.Place(task, kSoon, to_place_.size() <= kMaxChangesOfSmallRepair ? kReachOfRepair : 0);
      AddSeed(task);
    } else if (employed_ < to_employ_.size()) {
      for (const TaskIndex task : search_.Employ(to_employ_[employed_++], kSoon)) AddSeed(task);
    } else {
      Publish(proposal);
      EndRepair();
    }
  }

  void EndRepair() {
    const bool is_small = to_place_.size() + to_employ_.size() <= kMaxChangesOfSmallRepair;
    for (const TaskIndex task : queue_) sweep_.Add(task, is_small);
    // Once every task is shown to the whole fleet, no agent has anything more to see.
    if (to_place_.size() < problem_.tasks.size()) {
      for (const AgentIndex agent : to_employ_) {
        sweep_.Add(agent, is_small);
        sweep_.AddDelayedTasks(agent, is_small);
      }
    }
    // Answering the rules or the tier guard allows no more steps, or a search could keep itself going.
    const bool is_new_change = std::exchange(is_new_change_, false);
    AllowSteps(is_new_change ? to_place_.size() + to_employ_.size() : 0);
    if (is_new_change) StartPacking(problem_.tiers.highest());
    to_place_.clear();
    to_employ_.clear();
    cycle_ = {};
    phase_ = seeds_.empty() && unpolished_.empty() && !sweep_.has_work() ? Phase::kIdle : Phase::kFirstSweep;
  }

  void SweepOn(Proposal& proposal, bool has_work, Phase next) {
    if (!has_work) {
      phase_ = next;
    } else if (sweep_.Step()) {
      Publish(proposal);
    }
  }

  void AllowSteps(size_t changed) {
    const size_t tasks = problem_.tasks.size();
    const size_t extra = changed == 0 ? 0 : std::min(kMaxExtraChanges, tasks / kTasksPerExtraChange);
    // An agent that comes or goes concerns its share of all tasks, which in a small fleet is far more than its route.
    const auto concerned = changed + static_cast<size_t>(neighbourhood_.TakeTurnover() * static_cast<double>(tasks));
    const uint64_t left = granted_steps_ - std::min(granted_steps_, steps_);
    granted_steps_ = std::min(left + effort_ * (concerned + extra), effort_ * tasks);
    unreviewed_ = 2 * changed > tasks ? 0 : unreviewed_ + concerned;
    if (effort_ > 0 && tasks >= kTasksPerExtraChange && unreviewed_ * kTasksPerChangeOfReview > tasks) {
      unreviewed_ = 0;
      is_review_ = true;
      for (const TaskIndex task : problem_.tasks) AddSeed(task);
      const size_t share = std::max<size_t>(tasks / kReviewsPerSolve, std::min(tasks, kMinTasksOfReview));
      granted_steps_ = std::max(granted_steps_, effort_ * share);
    }
    allowed_steps_ = granted_steps_;
    steps_ = published_at_step_ = 0;
  }

  // Tiers are packed one after another, from the highest, and each is allowed all the steps.
  void StartPacking(uint32_t tier) {
    if (std::exchange(packed_tier_, tier) == tier) return;
    crowded_.clear();
    for (const TaskIndex task : seeds_) unsorted_.insert(task);
    allowed_steps_ = granted_steps_;
    steps_ = published_at_step_ = 0;
    cycle_ = {};
  }

  void AddSeed(TaskIndex task) {
    seeds_.insert(task);
    if (!crowded_.contains(task)) unsorted_.insert(task);
  }

  // By tier; then those that need skills, since fewer agents can do them; then the least work for its priority.
  void QueueTasks() {
    queue_.assign(to_place_.begin(), to_place_.end());
    placed_ = 0;
    std::ranges::stable_sort(queue_, {}, [this](TaskIndex index) {
      const Task& task = problem_.tasks[index];
      return std::tuple(kHighestTier - task.tier, task.demand.skills.empty(),
                        task.workload / std::max(task.priority, 1e-300));
    });
  }

  void Pack(Proposal& proposal) {
    if (!unsorted_.empty()) {
      if (const TaskIndex seed = TakeLast(unsorted_); search_.IsCrowded(seed)) crowded_.insert(seed);
      return;
    }
    if (crowded_.empty() || steps_ >= allowed_steps_) {
      has_gain_ ? Publish(proposal) : Restart();
      if (packed_tier_ > problem_.tiers.lowest()) return StartPacking(problem_.tiers.Below(packed_tier_));
      EndPacking();
      phase_ = Phase::kPolish;
      return;
    }
    ++steps_;
    const TaskIndex seed = crowded_[search_.random().Below(crowded_.size())];
    if (search_.Step(seed, {is_review_ ? kReviewing : kTight, Temperature()}) == Search::Result::kGained) {
      has_gain_ = true;
      allowed_steps_ = std::clamp(2 * steps_, allowed_steps_, kLongestStretch * granted_steps_);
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
    const size_t portion = std::min(unpolished_.size(), polished_together_);
    const uint64_t round = kPolishStepsPerSeed * portion;
    if (steps_ >= std::max(allowed_steps_, round)) {
      Publish(proposal);
      for (size_t i = 0; i < portion; ++i) TakeLast(unpolished_);
      polished_together_ = std::min(2 * polished_together_, kMaxSeedsPolishedTogether);
      steps_ = allowed_steps_ = 0;
      if (unpolished_.empty()) phase_ = Phase::kLastSweep;
      return;
    }
    const TaskIndex seed = unpolished_[unpolished_.size() - portion + steps_++ % portion];
    if (search_.Step(seed, {kSoon}) != Search::Result::kNothing) {
      allowed_steps_ = std::min(steps_ + round, kLongestStretch * round);
    }
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  const uint64_t effort_;
  Draft draft_;
  Neighbourhood neighbourhood_;
  Inserter inserter_;
  Search search_;
  Sweep sweep_;
  mutable HandOverWatch hand_overs_;
  IndexMap<TaskIndex, double> priorities_;
  Sum open_priority_;

  Phase phase_ = Phase::kIdle;
  std::optional<uint64_t> generation_;  // Of the last notice.
  bool is_new_change_ = false;          // The repair under way answers the caller or the clock.
  std::vector<TaskIndex> moved_;        // The tasks that were on the routes of the last proposal.
  Seconds drafted_at_ = 0;
  bool is_proposed_ = false;  // The draft has been proposed, so the world has changed under it.

  // The repair. It starts again if its draft is dropped.
  IndexSet<TaskIndex> to_place_;
  IndexSet<AgentIndex> to_employ_;
  std::vector<TaskIndex> queue_;
  bool is_queued_ = false;
  size_t placed_ = 0;
  size_t employed_ = 0;

  // The improvement.
  uint32_t packed_tier_ = 0;
  IndexSet<TaskIndex> seeds_;
  IndexSet<TaskIndex> crowded_;     // The seeds that have an unplanned task near.
  IndexSet<TaskIndex> unsorted_;    // Those for which that is not known.
  IndexSet<TaskIndex> unpolished_;  // The seeds of packing that has ended.
  size_t polished_together_ = kMaxSeedsPolishedTogether;
  uint64_t steps_ = 0;
  uint64_t granted_steps_ = 0;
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
  return {.model = Model::kDeadline,
          .name = "auto",
          .help = "Plans routes and coalitions, repairs at once and improves in spare time",
          .parameters = {{"effort", 250, 0, 1e6, true, "Steps of improvement for each changed agent or task"},
                         {kSwitchSecondsName, kSwitchSeconds, 0, 1e9, false,
                          "How much sooner arrivals must be to turn an agent round"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<routes::RouteSolver>(context);
          }};
}

}  // namespace muster
