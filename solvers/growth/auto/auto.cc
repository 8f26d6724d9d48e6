#include "solvers/growth/auto/auto.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/growth/auto/bound.h"
#include "solvers/growth/auto/dispatcher.h"
#include "solvers/growth/auto/repair.h"
#include "solvers/growth/auto/search.h"
#include "solvers/growth/auto/steepest.h"
#include "solvers/growth/standing.h"

namespace muster {
namespace growth {
namespace {

class Auto final : public Solver {
 public:
  explicit Auto(const SolverContext& context)
      : world_(context.view()),
        problem_(world_.problem()),
        meter_(context.meter),
        plan_(world_, context.parameters.at("reluctance")),
        near_(world_, plan_, context.seed),
        search_(plan_, near_, context.parameters.at("effort")),
        dispatcher_(world_, plan_),
        steepest_(world_, plan_, near_, context.parameters.at("reluctance"),
                  kRehearsalEfforts * context.parameters.at("effort")) {}

  void Notice() override {
    if (steepest_.followed() && stage_ == Stage::kIdle && !world_.HasNews()) {
      now_ = world_.now();
      stage_ = Stage::kSend;
      return;
    }
    Restart();
    for (const AgentIndex agent : problem_.agents.delta().removed) {
      fleet_rate_.Replace(rates_[agent], 0);
      changed_agents_.erase(agent);
      Withdraw(agent);
    }
    for (const TaskIndex task : problem_.tasks.delta().removed) {
      changed_tasks_.erase(task);
      dispatcher_.Forget(task);
      Withdraw(task);
    }
    for (const AgentIndex agent : problem_.agents.delta().changed) changed_agents_.insert(agent);
    for (const TaskIndex task : problem_.tasks.delta().changed) changed_tasks_.insert(task);
    plan_.Commit();
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    if (world_.now() != now_) Restart();  // A wall clock does not wait for the search.
    bool sends = false;
    do {
      sends = stage_ == Stage::kSend;
      const uint64_t work = plan_.work();
      const uint64_t checks = plan_.checks();
      Step(proposal);
      budget.Spend(1 + plan_.work() - work);
      meter_.Check(Node(), plan_.checks() - checks);
    } while (stage_ != Stage::kIdle && !sends && !budget.Exhausted());
    if (stage_ == Stage::kIdle) return Progress::kIdle;
    return repairing_ ? Progress::kRepairing : Progress::kImproving;
  }

  void Conclude(Proposal& proposal) override {
    search_.Interrupt();
    search_.Rest();
    if (repairing_) return dispatcher_.Send(proposal);  // The rest of the repair waits for the next second.
    searching_ = false;
    while (!Settle()) continue;
    for (stage_ = Stage::kPrepare; stage_ != Stage::kIdle;) Step(proposal);
  }

  std::optional<double> Bound() const override {
    if (repairing_ || dispatcher_.any_lost()) return std::nullopt;
    return std::max(bound_, world_.Objective());
  }

  Seconds NextWakeup() const override {
    return repairing_ || steepest_.followed() ? world_.now() + 1 : dispatcher_.NextAlarm();
  }

 private:
  enum class Stage { kTakeNews, kStaff, kEmploy, kPrepare, kSend, kSearch, kRenew, kReview, kIdle };

  // More tasks or agents than this, waiting at once, are placed in a hurry.
  static constexpr size_t kCrowd = 64;
  // The bound counts no more tasks, so that its cost does not grow with the problem.
  static constexpr size_t kMaxBoundedTasks = 256;
  // A long search publishes what it has after each stretch of this much work.
  static constexpr uint64_t kWorkBetweenOrders = 8'000'000;
  static constexpr double kRehearsalEfforts = 8;
  // The allowance of search for each kind of change, in multiples of `effort`.
  static constexpr double kTaskNews = 1;
  static constexpr double kAgentNews = 0.5;
  static constexpr double kForeseenNews = 0.125;

  bool IsPlanned(TaskIndex task) { return near_.task_places().all().contains(task); }
  bool IsPlanned(AgentIndex agent) { return near_.agent_places().agents().contains(agent); }

  void Restart() {
    search_.Interrupt();
    dispatcher_.Recall();
    plan_.Age();
    now_ = world_.now();
    bound_ = 0;
    has_bound_ = false;
    repairing_ = true;
    stage_ = Stage::kTakeNews;
    for (const TaskIndex task : unstaffed_) plan_.turned_tasks().insert(task);
    unstaffed_.clear();
    for (const AgentIndex agent : idle_) plan_.touched_agents().insert(agent);
    idle_.clear();
    if (steepest_.followed()) DoubtAll();
  }

  // For a problem small enough for `steepest_`, under which the plan's forecasts and orders do not hold.
  void DoubtAll() {
    for (const TaskIndex task : near_.task_places().all()) plan_.Invalidate(task);
    for (const AgentIndex agent : near_.agent_places().agents()) plan_.touched_agents().insert(agent);
  }

  void Withdraw(AgentIndex agent) {
    if (const VisitIndex first = plan_.route(agent).first) search_.Surprise(plan_[first].task, kAgentNews);
    while (plan_.route(agent).first) plan_.Unlink(plan_.route(agent).first);
    near_.agent_places().Erase(agent);
    dispatcher_.Forget(agent);
  }

  void Withdraw(TaskIndex task) {
    if (!IsPlanned(task)) return;
    const bool foreseen = !plan_.forecast(task).lost && plan_.forecast(task).finish <= plan_.now() + 1;
    double weight = foreseen ? kForeseenNews : kTaskNews;
    for (VisitIndex visit = plan_.forecast(task).first; visit; visit = plan_[visit].next_mate) {
      if (!plan_[visit].later) continue;
      const TaskIndex next = plan_[plan_[visit].later].task;
      foreseen ? search_.Attend(next, weight) : search_.Surprise(next, weight);
      weight = 0;
    }
    plan_.Close(task);
    near_.task_places().Erase(task);
    search_.Forget(task);
  }

  void TakeIn(TaskIndex task) {
    const Outlook outlook = world_.OutlookOf(task);
    for (const AgentIndex agent : world_.allocation().crew(task)) changed_agents_.insert(agent);
    if (outlook.awaits_report || outlook.uncontainable) {
      Withdraw(task);
      return dispatcher_.SetLost(task, outlook.uncontainable);
    }
    const bool is_new = !IsPlanned(task);
    if (is_new) plan_.Open(task, plan_.RankAt(plan_.now()));
    near_.task_places().Put(task, problem_.tasks[task].location);
    plan_.Spend(40);
    plan_.Invalidate(task);
    plan_.turned_tasks().insert(task);
    search_.Surprise(task, kTaskNews);
  }

  void TakeIn(AgentIndex agent) {
    fleet_rate_.Replace(rates_[agent], problem_.agents[agent].on_duty ? problem_.agents[agent].work_rate : 0);
    if (IsHeld(world_, agent) || !problem_.agents[agent].on_duty) return Withdraw(agent);
    const TaskIndex current = world_.allocation().current(agent);
    const bool is_placed = !IsPlanned(agent) || !problem_.agents[agent].pins.empty();
    if (is_placed && current && IsPlanned(current) && !plan_.Find(agent, current)) plan_.Link(agent, current);
    near_.agent_places().Put(agent, world_.Position(agent), problem_.TravellerOf(agent));
    plan_.Spend(40);
    plan_.touched_agents().insert(agent);
    for (VisitIndex visit = plan_.route(agent).first; visit; visit = plan_[visit].later) {
      plan_.Invalidate(plan_[visit].task);
    }
    // An agent whose task has just ended was expected to be free, so that alone starts no search.
    if (current && IsPlanned(current))
      search_.Surprise(current, kAgentNews / std::max(1U, plan_.forecast(current).team_size));
  }

  void Step(Proposal& proposal) {
    switch (stage_) {
      case Stage::kTakeNews:
        return TakeNews();
      case Stage::kStaff:
        return StaffNext();
      case Stage::kEmploy:
        return EmployNext();
      case Stage::kPrepare:
        return PrepareNext();
      case Stage::kSend:
        return Send(proposal);
      case Stage::kSearch:
        return SearchOn();
      case Stage::kRenew:
        if (!Settle()) return;
        steepest_.BeginReview();
        stage_ = Stage::kReview;
        return;
      case Stage::kReview:
        if (!steepest_.ReviewOn()) stage_ = Stage::kPrepare;
        return;
      case Stage::kIdle:
        return;
    }
  }

  // Returns whether the plan was settled already.
  bool Settle() {
    const bool settled = !plan_.SettleOne();
    plan_.Commit();
    return settled;
  }

  void TakeNews() {
    if (!changed_tasks_.empty()) {
      TakeIn(TakeLast(changed_tasks_));
    } else if (!changed_agents_.empty()) {
      TakeIn(TakeLast(changed_agents_));
    } else if (const AgentIndex agent = dispatcher_.TakeAlarm()) {
      plan_.touched_agents().insert(agent);
      if (const VisitIndex first = plan_.route(agent).first) {
        plan_.Invalidate(plan_[first].task);
        search_.Attend(plan_[first].task, kForeseenNews / plan_.forecast(plan_[first].task).team_size);
      }
    } else if (Settle()) {
      if (steepest_.followed() && !steepest_.Applies()) steepest_.Abandon();
      ListUnstaffed();
    }
    plan_.Commit();
  }

  // The task that grows fastest for its cost is staffed first.
  void ListUnstaffed() {
    urgencies_.clear();
    for (const TaskIndex index : plan_.turned_tasks()) {
      if (!IsPlanned(index) || !plan_.forecast(index).lost) continue;
      const Task& task = problem_.tasks[index];
      urgencies_.emplace_back(GrowthAt(task.growth, task.workload) / task.workload, index);
    }
    std::ranges::sort(urgencies_);
    for (const auto& [urgency, task] : urgencies_) unstaffed_.push_back(task);
    plan_.Spend(unstaffed_.size());
    hurry_ = unstaffed_.size() > kCrowd;
    stage_ = Stage::kStaff;
  }

  void StaffNext() {
    if (!unstaffed_.empty()) {
      if (plan_.forecast(unstaffed_.back()).lost) Staff(plan_, near_, unstaffed_.back(), hurry_);
      search_.Attend(unstaffed_.back(), 0);
      return unstaffed_.pop_back();
    }
    for (const AgentIndex agent : plan_.touched_agents()) {
      if (!IsPlanned(agent)) continue;
      const VisitIndex last = plan_.route(agent).last;
      if (!last || !plan_[last].after.has_worked) idle_.push_back(agent);
    }
    hurry_ = idle_.size() > kCrowd;
    stage_ = Stage::kEmploy;
  }

  void EmployNext() {
    if ((idle_.empty() || !hurry_) && !Settle()) return;
    if (idle_.empty()) {
      stage_ = Stage::kPrepare;
      return;
    }
    Employ(plan_, near_, idle_.back(), hurry_);
    plan_.Commit();
    if (!near_.tasks().empty()) search_.Attend(near_.tasks()[0], kForeseenNews / 4);
    idle_.pop_back();
  }

  void PrepareNext() {
    if (!plan_.turned_tasks().empty()) {
      const TaskIndex task = TakeLast(plan_.turned_tasks());
      if (IsPlanned(task)) dispatcher_.SetLost(task, plan_.forecast(task).lost);
    } else if (plan_.touched_agents().empty()) {
      stage_ = Stage::kSend;
    } else if (const AgentIndex agent = TakeLast(plan_.touched_agents()); IsPlanned(agent)) {
      dispatcher_.Prepare(agent, near_.random());
      plan_.Commit();
      plan_.touched_agents().erase(agent);
      if (!repairing_) near_.agent_places().Put(agent, world_.Position(agent), problem_.TravellerOf(agent));
    }
  }

  void Send(Proposal& proposal) {
    if (steepest_.followed()) {
      dispatcher_.Recall();
      steepest_.Send(proposal);
    } else {
      dispatcher_.Send(proposal);
    }
    if (!proposal.empty()) plan_.Age();
    sent_at_ = plan_.work();
    stage_ = std::exchange(repairing_, false) || searching_ ? Stage::kSearch : Stage::kIdle;
  }

  void SearchOn() {
    if (!std::exchange(has_bound_, true)) {
      const IndexSet<TaskIndex>& tasks = near_.task_places().all();
      const std::span<const TaskIndex> counted(tasks.begin(), std::min(tasks.size(), kMaxBoundedTasks));
      bound_ = world_.Objective() + LeastGrowthToCome(world_, counted, fleet_rate_.value());
      return plan_.Spend(32 * counted.size());
    }
    searching_ = search_.Step();
    if (searching_) {
      if (!search_.in_episode() && plan_.work() > sent_at_ + kWorkBetweenOrders) stage_ = Stage::kPrepare;
      return;
    }
    search_.Rest();
    stage_ = steepest_.Applies() ? Stage::kRenew : Stage::kPrepare;
    if (stage_ == Stage::kRenew) DoubtAll();
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  Plan plan_;
  Neighbourhood near_;
  Search search_;
  Dispatcher dispatcher_;
  SteepestFirst steepest_;
  Stage stage_ = Stage::kIdle;
  bool repairing_ = false;
  bool searching_ = false;
  bool hurry_ = false;
  Seconds now_ = 0;
  uint64_t sent_at_ = 0;
  IndexSet<AgentIndex> changed_agents_;
  IndexSet<TaskIndex> changed_tasks_;
  std::vector<TaskIndex> unstaffed_;  // The most urgent is last.
  std::vector<AgentIndex> idle_;
  IndexMap<AgentIndex, double> rates_;
  Sum fleet_rate_;
  bool has_bound_ = false;
  double bound_ = 0;
  std::vector<std::pair<double, TaskIndex>> urgencies_;  // Scratch.
};

}  // namespace
}  // namespace growth

SolverType GrowthAutoType() {
  return {.model = Model::kGrowth,
          .name = "auto",
          .help = "Centralised: plans every agent's coming tasks, repairs the plan at once and then improves it",
          .parameters =
              {{"effort", 400'000, 0, 1e12, true, "The work spent on improving for each task concerned"},
               {"reluctance", 0.1, 0, 1e9, false,
                "The growth that a reassignment must save, as a share of the worth of the work lost in the trip"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<growth::Auto>(context);
          }};
}

}  // namespace muster
