#include "solvers/growth/rules/growth_rules.h"

#include <algorithm>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/growth/rules/crew_needs.h"
#include "solvers/growth/rules/curves.h"
#include "solvers/growth/rules/growth_fit.h"
#include "solvers/problem/pins.h"
#include "solvers/timed/movement.h"

namespace muster {
namespace {

// Of a task that has lost its agents after its estimated end: above kFinishedCost, and next to no work.
constexpr double kUnconfirmedCost = 1e-3;

struct TierRange {
  uint32_t lowest = 0;
  uint32_t highest = kHighestTier;

  bool operator==(const TierRange&) const = default;
};

class GrowthRules final : public Rules {
 public:
  explicit GrowthRules(State& state)
      : state_(state), problem_(state.problem), allocation_(state.allocation), needs_(state) {}

  void BeforeUpdate(AgentIndex agent) override { Anchor(state_, agent); }

  void BeforeUpdate(TaskIndex task) override {
    for (const AgentIndex agent : allocation_.crew(task)) Anchor(state_, agent);
    before_ = {.cost = problem_.tasks[task].workload,
               .growth = problem_.tasks[task].growth,
               .location = problem_.tasks[task].location};
  }

  void AfterPositionReport(AgentIndex agent) override {
    // Which tier wants it now is for RankAgents to say.
    const TierRange tiers = Confine(agent, {});
    const TaskIndex task = allocation_.current(agent);
    const std::optional<double> undone = FollowReport(state_, agent, task && awaiting_report_.contains(task));
    Confine(agent, tiers);
    if (!undone) return;
    problem_.tasks.Edit(task).workload = std::min(kLargestCost, problem_.tasks[task].workload + *undone);
    problem_.tasks.Touch(task);
    changed_.insert(task);
    ReopenIfDeserted(task);
  }

  void AfterUpdate(AgentIndex agent) override {
    const Agent& worker = problem_.agents[agent];
    SetRate(agent, worker.on_duty ? worker.work_rate : 0);
    if (!worker.pins.empty() && worker.pins[0] != allocation_.current(agent)) {
      Release(agent);
      changed_.insert(worker.pins[0]);
      const Visit pinned{worker.pins[0]};
      SetRoute(state_, agent, {&pinned, 1});
    }
    Redirect(agent);
    unranked_.insert(agent);
    if (const TaskIndex task = allocation_.current(agent)) DoubtNeeds(task);
  }

  void AfterUpdate(TaskIndex index) override {
    Task& task = problem_.tasks.Edit(index);
    if (const std::optional<Before> before = std::exchange(before_, std::nullopt)) {
      if (task.growth != before->growth) task.exposure = task.earlier_exposure = 0;
      if (task.growth.fit && task.workload != before->cost) FitGrowth(task, before->cost);
      // Its agents have to go to the new place to report it.
      if (awaiting_report_.contains(index) && task.location != before->location)
        task.workload = std::max(task.workload, kUnconfirmedCost);
    }
    for (const AgentIndex agent : CrewOf(index)) Redirect(agent);
    changed_.insert(index);
    tasks_changed_ = true;
  }

  void BeforeRemove(AgentIndex agent) override {
    Release(agent);
    unranked_.erase(agent);
    recalled_.erase(agent);
    SetRate(agent, 0);
  }

  void BeforeRemove(TaskIndex task) override {
    for (const AgentIndex agent : CrewOf(task)) Release(agent);
    for (IndexSet<TaskIndex>* set : {&changed_, &moving_, &uncontainable_, &awaiting_report_}) set->erase(task);
    tasks_changed_ = true;
  }

  void Reconcile() override {
    // A stored problem is opened as it is, and its deserted tasks are reopened at the first change.
    if (state_.generation > 0 && !std::exchange(has_reopened_stored_, true)) {
      for (const TaskIndex task : awaiting_report_) {
        if (!problem_.tasks[task].first_arrival) continue;
        ReopenIfDeserted(task);
        changed_.insert(task);
      }
    }
    if (std::exchange(fleet_changed_, false)) {
      for (const TaskIndex task : uncontainable_) changed_.insert(task);
      if (fiercest_ >= fleet_rate_.value()) {
        fiercest_ = 0;
        for (const TaskIndex task : problem_.tasks) changed_.insert(task);
      }
    }
    do {
      while (!changed_.empty()) {
        const TaskIndex task = TakeLast(changed_);
        DoubtNeeds(task);
        Review(task);
      }
      RankAgents();
    } while (!changed_.empty());
  }

  absl::Status Commit(const Proposal& proposal) override {
    for (const AgentIndex agent : proposal.agents()) {
      const TaskIndex task = proposal.first_task(agent);
      if (proposal.route(agent).size() > 1) return absl::InternalError("the solver gave an agent two tasks");
      if (task && task != allocation_.current(agent) &&
          problem_.Trip(agent, PositionOf(state_, agent), task) == kNever) {
        return absl::InternalError("the solver sent an agent where it cannot go");
      }
    }
    for (const AgentIndex agent : proposal.agents()) {
      const TaskIndex current = allocation_.current(agent);
      if (current && (awaiting_report_.contains(current) || !problem_.agents[agent].pins.empty())) continue;
      if (current) changed_.insert(current);
      if (const TaskIndex task = proposal.first_task(agent)) changed_.insert(task);
      SetRoute(state_, agent, proposal.route(agent));
    }
    is_committing_ = true;
    Reconcile();
    is_committing_ = false;
    return absl::OkStatus();
  }

  void LiftHolds() override {
    for (const AgentIndex agent : recalled_) unranked_.insert(agent);
    recalled_.clear();
  }

  double Objective() const override { return state_.history.banked; }

  Seconds NextEvent() const override { return moving_.empty() ? kNever : problem_.now + 1; }

  void TimePassed() override {
    std::vector<AgentIndex> leavers;
    for (const TaskIndex index : moving_) {
      Task& task = problem_.tasks.Edit(index);
      double work = 0;
      for (const AgentIndex agent : allocation_.crew(index)) {
        const Seconds start = allocation_.stays(agent)[0].start;
        if (problem_.now >= problem_.LeaveBy(agent, index)) leavers.push_back(agent);
        // With listed times, more may be in reach from the task than from the way there.
        if (start == problem_.now && problem_.agents[agent].table != nullptr) unranked_.insert(agent);
        if (start >= problem_.now) continue;
        work += problem_.agents[agent].work_rate;
        task.first_arrival = std::min(start, task.first_arrival.value_or(start));
      }
      const double grown = GrowthAt(task.growth, task.workload);
      if (task.growth.fit) task.exposure += ShapeAt(task.growth, task.workload);
      state_.history.banked += grown;
      const double useful = work > 0 ? std::min(1.0, (task.workload + grown) / work) : 0;
      for (const AgentIndex agent : allocation_.crew(index)) {
        if (allocation_.stays(agent)[0].start >= problem_.now) continue;
        CreditWork(state_, agent, useful * problem_.agents[agent].work_rate);
      }
      task.workload = std::max(0.0, task.workload + grown - work);
      changed_.insert(index);
    }
    for (const AgentIndex agent : leavers) {
      if (problem_.tasks[allocation_.current(agent)].workload > kFinishedCost) Release(agent);
    }
    Reconcile();
  }

  std::optional<Location> Position(AgentIndex agent) const override { return PositionOf(state_, agent); }

  double Remaining(TaskIndex task) const override { return problem_.tasks[task].workload; }

  Outlook OutlookOf(TaskIndex task) const override {
    return {.awaits_report = awaiting_report_.contains(task), .uncontainable = uncontainable_.contains(task)};
  }

  std::span<const TaskIndex> Uncontainable() const override { return {uncontainable_.begin(), uncontainable_.end()}; }

 private:
  struct Before {
    double cost = 0;
    Growth growth;
    std::optional<Location> location;
  };

  // Sets the tiers that the agent may serve, and returns those that it might before.
  TierRange Confine(AgentIndex agent, TierRange tiers) {
    Agent& worker = problem_.agents.Annotate(agent);
    return {std::exchange(worker.lowest_tier, tiers.lowest), std::exchange(worker.highest_tier, tiers.highest)};
  }

  // A copy, for loops that change the crew.
  std::vector<AgentIndex> CrewOf(TaskIndex task) const {
    return {allocation_.crew(task).begin(), allocation_.crew(task).end()};
  }

  void SetRate(AgentIndex agent, double rate) {
    fleet_changed_ |= rates_[agent] != rate;
    fleet_rate_.Replace(rates_[agent], rate);
  }

  void Release(AgentIndex agent) {
    const TaskIndex task = allocation_.current(agent);
    if (!task) return;
    const bool was_there = HasArrived(state_, agent);
    Unpin(problem_, agent, task);
    SetRoute(state_, agent, {});
    if (was_there) ReopenIfDeserted(task);
    unranked_.insert(agent);
    problem_.agents.Touch(agent);
    problem_.tasks.Touch(task);
    changed_.insert(task);
  }

  // A task that is only estimated to be finished needs somebody there to report it. When the last has gone, it gets
  // back the least cost for which solvers send an agent.
  void ReopenIfDeserted(TaskIndex task) {
    const auto is_there = [this](AgentIndex agent) { return HasArrived(state_, agent); };
    if (!awaiting_report_.contains(task) || std::ranges::any_of(allocation_.crew(task), is_there)) return;
    problem_.tasks.Edit(task).workload = std::max(problem_.tasks[task].workload, kUnconfirmedCost);
  }

  void Redirect(AgentIndex agent) {
    const TaskIndex task = allocation_.current(agent);
    if (!task) return;
    if (const Bar bar = problem_.BarOf(agent, task); bar != Bar::kNone && bar != Bar::kOtherTier) return Release(agent);
    const bool is_done = problem_.tasks[task].workload <= kFinishedCost;
    if (is_done && awaiting_report_.contains(task) && HasArrived(state_, agent)) return;
    // Which tier wants it now is for RankAgents to say.
    const TierRange tiers = Confine(agent, {});
    Retarget(state_, agent);
    Confine(agent, tiers);
    if (allocation_.stays(agent)[0].start >= kNever) Release(agent);
  }

  // The task may now have a use for other agents than before.
  void DoubtNeeds(TaskIndex task) { needs_changed_ |= problem_.tasks[task].tier > problem_.tiers.lowest(); }

  // Keeps each agent for the highest tier in which a task has a use for it.
  void RankAgents() {
    if (!problem_.tiers.in_use()) return unranked_.clear();
    if (std::exchange(tasks_changed_, false)) {
      by_tier_.clear();
      for (const TaskIndex task : problem_.tasks) {
        if (!uncontainable_.contains(task) && !awaiting_report_.contains(task)) by_tier_.push_back(task);
      }
      std::ranges::sort(by_tier_, std::greater(), [this](TaskIndex task) { return problem_.tasks[task].tier; });
      needs_changed_ = true;
    }
    if (std::exchange(needs_changed_, false)) {
      needs_.Forget();
      for (const AgentIndex agent : problem_.agents) unranked_.insert(agent);
    }
    bool has_freed = false;
    for (const AgentIndex agent : std::vector(unranked_.begin(), unranked_.end())) has_freed |= Rank(agent);
    unranked_.clear();
    if (!has_freed) return;
    for (const TaskIndex task : by_tier_) problem_.tasks.Touch(task);
  }

  // The highest tier of a task that has a use for the agent.
  std::optional<uint32_t> WantedFor(AgentIndex agent) {
    const TaskIndex current = allocation_.current(agent);
    const std::optional<Location> position = PositionOf(state_, agent);
    const bool is_of_use = current && !uncontainable_.contains(current) && !awaiting_report_.contains(current) &&
                           needs_.HasUseFor(current, agent, position);
    for (const TaskIndex task : by_tier_) {
      const uint32_t tier = problem_.tasks[task].tier;
      if ((is_of_use && tier == problem_.tasks[current].tier) || needs_.HasUseFor(task, agent, position)) return tier;
    }
    return std::nullopt;
  }

  // Says whether the agent may now serve a tier that it might not before.
  bool Rank(AgentIndex agent) {
    const TierRange before = Confine(agent, {});
    const TaskIndex current = allocation_.current(agent);
    const bool is_held = current && awaiting_report_.contains(current);
    const std::optional<uint32_t> wanted = WantedFor(agent);
    TierRange tiers{.lowest = std::max(wanted.value_or(0), recalled_.contains(agent) ? before.lowest : 0)};
    // A stored allocation is opened as it is.
    const bool may_leave = !is_held && state_.generation > 0;
    if (wanted && may_leave && tiers.lowest < problem_.tasks[by_tier_[0]].tier) tiers.highest = tiers.lowest;
    Confine(agent, tiers);
    if (tiers.lowest > before.lowest && is_committing_) recalled_.insert(agent);
    if (tiers != before) problem_.agents.Touch(agent);
    if (current && !is_held && !problem_.MayServe(agent, current)) Release(agent);
    return tiers.lowest < before.lowest || tiers.highest > before.highest;
  }

  // Puts the task into the set or takes it out, and tells the solver if that is a change.
  void Flag(IndexSet<TaskIndex>& set, TaskIndex task, bool value) {
    if (set.contains(task) == value) return;
    problem_.tasks.Touch(task);
    tasks_changed_ = true;
    if (!set.insert(task)) set.erase(task);
  }

  void Review(TaskIndex index) {
    const Task& task = problem_.tasks[index];
    const bool is_done = task.workload <= kFinishedCost;
    if (is_done && !problem_.EndsByReport(index)) {
      RecordOutcome(state_, index, Ending::kCompleted);
      BeforeRemove(index);
      EraseTask(problem_, index);
      return;
    }
    if (is_done) {
      for (const AgentIndex agent : CrewOf(index)) {
        if (!HasArrived(state_, agent)) Release(agent);
      }
    }
    Flag(awaiting_report_, index, is_done);
    const double peak = is_done ? 0 : PeakGrowth(task.growth, task.workload);
    Flag(uncontainable_, index, !is_done && peak >= fleet_rate_.value());
    if (!uncontainable_.contains(index)) fiercest_ = std::max(fiercest_, peak);
    const bool learns = task.growth.fit && task.workload < kLargestCost;
    if (!is_done && (learns || !allocation_.crew(index).empty() || GrowthAt(task.growth, task.workload) > 0)) {
      moving_.insert(index);
    } else {
      moving_.erase(index);
    }
  }

  State& state_;
  Problem& problem_;
  Allocation& allocation_;
  IndexMap<AgentIndex, double> rates_;
  ExactSum fleet_rate_;
  bool fleet_changed_ = false;
  bool has_reopened_stored_ = false;
  double fiercest_ = 0;           // No task that can be contained has a higher peak growth.
  std::optional<Before> before_;  // Of the task that is being updated.
  IndexSet<TaskIndex> changed_;
  IndexSet<TaskIndex> moving_;  // Those whose cost may change in the next second.
  IndexSet<TaskIndex> uncontainable_;
  IndexSet<TaskIndex> awaiting_report_;
  // For RankAgents.
  bool tasks_changed_ = false;
  std::vector<TaskIndex> by_tier_;
  IndexSet<AgentIndex> unranked_;
  growth::CrewNeeds needs_;
  bool needs_changed_ = false;
  bool is_committing_ = false;
  // Those that a higher tier has wanted back because of a proposal. They are not freed again until the next change or
  // event, so the solver and the ranking cannot undo each other for ever.
  IndexSet<AgentIndex> recalled_;
};

}  // namespace

std::unique_ptr<Rules> MakeGrowthRules(State& state) { return std::make_unique<GrowthRules>(state); }

}  // namespace muster
