#include "solvers/deadline/rules/deadline_rules.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_set.h"
#include "solvers/base/assert.h"
#include "solvers/base/sum.h"
#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/overrun.h"
#include "solvers/deadline/rules/projection.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/problem/alarms.h"
#include "solvers/problem/pins.h"
#include "solvers/timed/movement.h"

namespace muster {
namespace {

class DeadlineRules final : public Rules {
 public:
  explicit DeadlineRules(State& state)
      : state_(state), problem_(state.problem), allocation_(state.allocation), projection_(state, outlooks_) {}

  void BeforeUpdate(AgentIndex agent) override {
    if (HasArrived(state_, agent)) Measure(allocation_.current(agent));
    Anchor(state_, agent);
  }

  void BeforeUpdate(TaskIndex task) override {
    Measure(task);
    for (const AgentIndex agent : BoundFor(task)) Anchor(state_, agent);
    location_before_ = problem_.tasks[task].location;
    deadline_before_ = problem_.tasks[task].deadline;
  }

  void AfterPositionReport(AgentIndex agent) override {
    const TaskIndex task = allocation_.current(agent);
    const std::optional<double> undone = FollowReport(state_, agent, task && outlooks_[task].awaits_report);
    if (!undone) return;
    problem_.tasks.Edit(task).workload += *undone;
    if (*undone > 0 || Arrived(task).empty()) outlooks_[task].awaits_report = false;
    problem_.tasks.Touch(task);
  }

  void AfterUpdate(AgentIndex agent) override {
    if (!problem_.agents[agent].pins.empty()) Obey(agent, problem_.agents[agent].pins[0]);
    if (const TaskIndex task = allocation_.current(agent)) {
      if (!IsAwaitedThere(agent)) Retarget(state_, agent);
      unordered_.insert(agent);  // It may be on its way again to work that it could not leave.
      changed_.insert(task);
    }
  }

  void AfterUpdate(TaskIndex task) override {
    const bool has_moved = problem_.tasks[task].location != location_before_;
    for (const AgentIndex agent : BoundFor(task)) {
      if (has_moved || !IsAwaitedThere(agent)) Retarget(state_, agent);
    }
    outlooks_[task].awaits_report = false;  // If there is still nothing to do, Reconcile finds that again.
    // A new deadline has not been waived.
    const Seconds deadline = problem_.tasks[task].deadline;
    if (deadline != std::exchange(deadline_before_, std::nullopt).value_or(deadline)) outlooks_[task].end = deadline;
    for (const AgentIndex agent : allocation_.crew(task)) unordered_.insert(agent);
    changed_.insert(task);
  }

  void BeforeRemove(AgentIndex agent) override {
    for (const Stay& stay : allocation_.stays(agent)) problem_.tasks.Touch(stay.task);
    Reroute(agent, {});
    unordered_.erase(agent);
  }

  void BeforeRemove(TaskIndex task) override {
    while (!allocation_.crew(task).empty()) DropStay(allocation_.crew(task).back(), task);
    SetOutlook(task, {});
    bookings_[task].has_outlook = false;
    changed_.erase(task);
  }

  Ending Complete(TaskIndex task) override {
    Measure(task);
    if (problem_.now > problem_.tasks[task].deadline) return Ending::kLate;
    state_.history.banked += problem_.tasks[task].priority;
    return Ending::kCompleted;
  }

  void RestoreOutlook(TaskIndex task, Outlook outlook) override { SetOutlook(task, outlook); }

  void Reconcile() override {
    // A stored allocation is opened as it is, and put in order at the first change.
    if (state_.generation > 0 && problem_.tiers.in_use() && !std::exchange(has_ordered_all_, true)) {
      for (const AgentIndex agent : problem_.agents) {
        unordered_.insert(agent);
        WatchArrival(agent);
      }
    }
    Project();
    while (NextDue() <= problem_.now) {
      EndDueTasks();
      Project();
    }
  }

  absl::Status Commit(const Proposal& proposal) override {
    for (const AgentIndex agent : proposal.agents()) {
      if (!Disregards(proposal, agent) && IsLocked(agent) && proposal.first_task(agent) != allocation_.current(agent)) {
        return absl::InternalError("the solver took away work in progress");
      }
    }
    is_committing_ = true;
    for (const AgentIndex agent : proposal.agents()) {
      if (Disregards(proposal, agent)) continue;
      Reroute(agent, proposal.route(agent));
      unordered_.insert(agent);
    }
    Reconcile();
    is_committing_ = false;
    return absl::OkStatus();
  }

  void Hold(AgentIndex agent, TaskIndex task) override {
    held_agents_.insert(agent);
    holds_[agent] = task;
  }

  void LiftHold(AgentIndex agent) override { held_agents_.erase(agent); }

  void LiftHolds() override {
    held_agents_.clear();
    if (!told_.empty()) told_.clear();
  }

  std::optional<uint32_t> HeldForTier(AgentIndex agent) const override {
    if (!held_agents_.contains(agent) || !problem_.tasks.contains(holds_[agent])) return std::nullopt;
    return problem_.tasks[holds_[agent]].tier;
  }

  double Objective() const override { return state_.history.banked + planned_.value(); }

  Seconds NextEvent() const override { return std::min(NextDue(), arrivals_.next()); }

  void TimePassed() override {
    while (arrivals_.next() <= problem_.now) problem_.agents.Touch(arrivals_.Take());
    EndDueTasks();
  }

  std::optional<Location> Position(AgentIndex agent) const override { return PositionOf(state_, agent); }

  double Remaining(TaskIndex index) const override {
    const Task& task = problem_.tasks[index];
    if (outlooks_[index].awaits_report) return task.workload;
    Worksite work(problem_, index, task.workload, task.measured_at);
    for (const auto& [arrival, key, agent] : Arrived(index)) work.Join(agent, arrival);
    return work.RemainingAt(problem_.now);
  }

  Outlook OutlookOf(TaskIndex task) const override { return outlooks_[task]; }

  bool IsLocked(AgentIndex agent) const override {
    const TaskIndex current = allocation_.current(agent);
    if (!current) return false;
    if (const Outlook& outlook = outlooks_[current]; outlook.completes) {
      if (held_agents_.contains(agent) && holds_[agent] == current) return true;
    } else if (outlook.awaits_report || outlook.end == kNever || !problem_.EndsByReport(current)) {
      return false;
    }
    return !problem_.config.interrupt_work && allocation_.stays(agent)[0].start < problem_.now;
  }

 private:
  using Arrival = std::tuple<Seconds, uint64_t, AgentIndex>;

  // What a task has added to the agenda and to the objective.
  struct Booking {
    Seconds due = kNever;
    double planned = 0;
    bool has_outlook = false;
  };

  Seconds NextDue() const { return agenda_.empty() ? kNever : std::get<Seconds>(*agenda_.begin()); }

  // With listed times, a higher tier may be in reach from a task though it was not from the way there. So the tier
  // guard hears of the arrival of an agent that could be taken off its work.
  void WatchArrival(AgentIndex agent) {
    const bool is_watched = problem_.config.interrupt_work && problem_.tiers.in_use() &&
                            problem_.agents[agent].table != nullptr && allocation_.current(agent);
    arrivals_.Set(problem_, agent, is_watched ? allocation_.stays(agent)[0].start : kNever);
  }

  // Whether the agent is at a task that awaits its report. It then stays, even past its shift.
  bool IsAwaitedThere(AgentIndex agent) const {
    return HasArrived(state_, agent) && outlooks_[allocation_.current(agent)].awaits_report;
  }

  // A pinned agent has no other task, and one whose task awaits its report stays there. A solver need not know that.
  bool Disregards(const Proposal& proposal, AgentIndex agent) const {
    const TaskIndex current = allocation_.current(agent);
    return current && (!problem_.agents[agent].pins.empty() ||
                       (outlooks_[current].awaits_report && proposal.first_task(agent) != current));
  }

  // Tells the solver that the rules have taken the task from the agent, or with no agent, that it will no longer be
  // completed. What they do to a proposal they tell once between two changes, or a solver that proposed the same again
  // would never come to rest.
  void Tell(AgentIndex agent, TaskIndex task) {
    if (is_committing_ && !told_.emplace(agent, task).second) return;
    if (agent) problem_.agents.Touch(agent);
    problem_.tasks.Touch(task);
  }

  // Sends a pinned agent to its task, in place of those that have not begun there.
  void Obey(AgentIndex agent, TaskIndex task) {
    if (allocation_.current(agent) != task) {
      for (const AgentIndex other : std::vector(allocation_.crew(task).begin(), allocation_.crew(task).end())) {
        const bool has_begun = allocation_.current(other) == task && allocation_.stays(other)[0].start < problem_.now;
        if (!has_begun && problem_.agents[other].pins.empty()) DropStay(other, task);
      }
    }
    for (const Stay& stay : allocation_.stays(agent)) problem_.tasks.Touch(stay.task);
    const Visit visit{task};
    Reroute(agent, {&visit, 1});
  }

  // The agents that are at the task or on their way to it.
  std::vector<AgentIndex> BoundFor(TaskIndex task) const {
    std::vector<AgentIndex> agents;
    for (const AgentIndex agent : allocation_.crew(task)) {
      if (allocation_.current(agent) == task) agents.push_back(agent);
    }
    return agents;
  }

  // The agents that are at the task, in order of arrival.
  absl::InlinedVector<Arrival, 4> Arrived(TaskIndex task) const {
    absl::InlinedVector<Arrival, 4> arrivals;
    for (const AgentIndex agent : allocation_.crew(task)) {
      if (allocation_.current(agent) != task || !HasArrived(state_, agent)) continue;
      arrivals.emplace_back(allocation_.stays(agent)[0].start, problem_.agents[agent].key, agent);
    }
    std::sort(arrivals.begin(), arrivals.end());
    return arrivals;
  }

  // Writes down the work left now. Needed before the rate at the task changes in any way but by an arrival.
  void Measure(TaskIndex index) {
    Task& task = problem_.tasks.Edit(index);
    const auto arrived = Arrived(index);
    const double left = Remaining(index);
    const double done = task.workload - left;
    // Each agent's share of that goes by its rate and its time there.
    const auto effort = [&](const Arrival& arrival) {
      const Seconds since = std::max(std::get<Seconds>(arrival), task.measured_at);
      return problem_.agents[std::get<AgentIndex>(arrival)].work_rate * static_cast<double>(problem_.now - since);
    };
    double all_effort = 0;
    for (const Arrival& arrival : arrived) all_effort += effort(arrival);
    for (const Arrival& arrival : arrived) {
      if (all_effort > 0) CreditWork(state_, std::get<AgentIndex>(arrival), done * (effort(arrival) / all_effort));
    }
    task.workload = left;
    task.measured_at = problem_.now;
    if (!task.first_arrival && !arrived.empty()) task.first_arrival = std::get<Seconds>(arrived[0]);
  }

  void Reroute(AgentIndex agent, std::span<const Visit> route) {
    if (std::ranges::equal(allocation_.stays(agent), route, {}, &Stay::visit)) return;
    const TaskIndex current = allocation_.current(agent);
    if (HasArrived(state_, agent) && (route.empty() || route[0].task != current)) Measure(current);
    for (const Stay& stay : allocation_.stays(agent)) changed_.insert(stay.task);
    for (const Visit& visit : route) changed_.insert(visit.task);
    SetRoute(state_, agent, route);
    WatchArrival(agent);
  }

  void DropStay(AgentIndex agent, TaskIndex task) {
    std::vector<Visit> route;
    for (const Stay& stay : allocation_.stays(agent)) {
      if (stay.task != task) route.push_back(stay.visit());
    }
    Unpin(problem_, agent, task);
    Reroute(agent, route);
    Tell(agent, task);
  }

  // Drops the stays that come before one of a higher tier, but for work that the agent may not leave.
  void OrderByTier(AgentIndex agent) {
    uint32_t highest_later = 0;
    for (size_t i = allocation_.stays(agent).size(); i-- > 0;) {
      const TaskIndex task = allocation_.stays(agent)[i].task;
      const bool must_stay = i == 0 && (IsLocked(agent) || outlooks_[task].awaits_report);
      if (problem_.tasks[task].tier < highest_later && !must_stay) DropStay(agent, task);
      highest_later = std::max(highest_later, problem_.tasks[task].tier);
    }
  }

  // A task that is only estimated to be done needs somebody there to report it, and so does one that has been begun and
  // is late. When the last has gone, it is open again, with the work that was left.
  void ReopenIfDeserted(TaskIndex task) {
    Outlook& outlook = outlooks_[task];
    if (!outlook.awaits_report || !allocation_.crew(task).empty()) return;
    if (!outlook.completes && !IsSeenThrough(problem_, task)) return;
    outlook.awaits_report = false;
    problem_.tasks.Edit(task).measured_at = problem_.now;
    problem_.tasks.Touch(task);
  }

  // False only if the whole fleet, leaving now, could not complete the deserted task by its deadline.
  bool MayBeOnTime(TaskIndex index) const {
    const Task& task = problem_.tasks[index];
    if (problem_.now >= task.deadline) return false;
    double work = 0;
    return std::ranges::any_of(problem_.agents, [&](AgentIndex agent) {
      const Seconds time_there = task.deadline - problem_.now - problem_.Trip(agent, Position(agent), index);
      if (time_there < 0) return false;
      work += problem_.agents[agent].work_rate * static_cast<double>(time_there);
      return work >= task.workload - kWorkTolerance || problem_.config.rates.rule != RateRule::kAdditive;
    });
  }

  // Leaves the mark of late_work.h on a task whose deadline is waived.
  void ReviewWaiver(TaskIndex task) {
    const Seconds deadline = problem_.tasks[task].deadline;
    Outlook& outlook = outlooks_[task];
    if (!IsSeenThrough(problem_, task) || outlook.awaits_report || deadline == kNoDeadline) return;
    if (allocation_.crew(task).empty()) {
      const bool is_waived = !MayBeOnTime(task);
      if (is_waived != (outlook.end > deadline)) problem_.tasks.Touch(task);
      outlook.end = is_waived ? kNever : deadline;
    } else if (!bookings_[task].has_outlook) {  // It comes from storage, where only its stays have the mark.
      outlook.end = std::ranges::find(allocation_.stays(allocation_.crew(task)[0]), task, &Stay::task)->end;
    }
  }

  // Brings the times and outlooks up to date with the changed tasks. Each pass but the last drops a stay.
  void Project() {
    if (problem_.tiers.in_use()) std::ranges::for_each(unordered_, [this](AgentIndex agent) { OrderByTier(agent); });
    unordered_.clear();
    if (changed_.empty()) return;
    do {
      for (const TaskIndex task : changed_) {
        ReopenIfDeserted(task);
        ReviewWaiver(task);
      }
      projection_.Play(changed_);
      for (const auto [agent, task] : projection_.wasted()) DropStay(agent, task);
    } while (!projection_.wasted().empty());
    changed_.clear();
    for (const AgentIndex agent : projection_.agents()) {
      allocation_.Set(agent, projection_.stays(agent));
      WatchArrival(agent);
    }
    for (const TaskIndex task : projection_.tasks()) {
      // A solver knows of a task that it has itself taken off every route.
      const bool is_given_up = is_committing_ && allocation_.crew(task).empty();
      if (outlooks_[task].completes && !projection_.outlook(task).completes && !is_given_up) Tell({}, task);
      SetOutlook(task, projection_.outlook(task));
    }
  }

  // What can still happen to a task that awaits its report: the report becomes late, or the later stays of its crew
  // have to be retimed.
  Seconds NextReview(TaskIndex task, const Outlook& outlook) const {
    const Seconds deadline = problem_.tasks[task].deadline;
    const auto has_more = [this](AgentIndex agent) { return allocation_.stays(agent).size() > 1; };
    return std::min(
        outlook.completes && deadline != kNoDeadline ? deadline + 1 : kNever,
        std::ranges::any_of(allocation_.crew(task), has_more) ? Overrun::At(problem_.now, outlook.end).review : kNever);
  }

  void SetOutlook(TaskIndex index, Outlook outlook) {
    const Task& task = problem_.tasks[index];
    Booking& booking = bookings_[index];
    const Seconds due = outlook.awaits_report ? NextReview(index, outlook) : outlook.end;
    if (due != booking.due) {
      agenda_.erase({booking.due, task.key, index});
      if (due != kNever) agenda_.emplace(due, task.key, index);
      booking.due = due;
    }
    planned_.Replace(booking.planned, outlook.completes && outlook.end <= task.deadline ? task.priority : 0);
    booking.has_outlook = true;
    outlooks_[index] = outlook;
  }

  // Ends the due tasks, but for those that an agent reaches only after another task of this same second: Reconcile
  // projects those again and comes back.
  void EndDueTasks() {
    due_.clear();
    for (const auto& [time, key, task] : agenda_) {
      if (time > problem_.now) break;
      const auto is_there = [this, index = task](AgentIndex agent) { return allocation_.current(agent) == index; };
      if (std::ranges::all_of(allocation_.crew(task), is_there)) due_.push_back(task);
    }
    for (const TaskIndex task : due_) End(task);
  }

  void End(TaskIndex task) {
    MUSTER_ASSERT(bookings_[task].due <= problem_.now);
    Measure(task);
    const Outlook outlook = outlooks_[task];
    if (problem_.EndsByReport(task)) {
      const bool is_on_time = outlook.completes && problem_.now <= problem_.tasks[task].deadline;
      SetOutlook(task, {.completes = is_on_time, .end = outlook.end, .awaits_report = true});
      problem_.tasks.Touch(task);
      // Somebody else may now reach the crew's later tasks sooner.
      for (const AgentIndex agent : allocation_.crew(task)) {
        for (const Stay& stay : allocation_.stays(agent)) problem_.tasks.Touch(stay.task);
      }
      changed_.insert(task);
      return;
    }
    RecordOutcome(state_, task, outlook.completes ? Complete(task) : Ending::kExpired);
    BeforeRemove(task);
    EraseTask(problem_, task);
  }

  State& state_;
  Problem& problem_;
  Allocation& allocation_;
  IndexMap<TaskIndex, Outlook> outlooks_;
  IndexMap<TaskIndex, Booking> bookings_;
  absl::btree_set<std::tuple<Seconds, uint64_t, TaskIndex>> agenda_;
  Alarms arrivals_;  // See WatchArrival.
  ExactSum planned_;
  IndexSet<TaskIndex> changed_;
  IndexSet<AgentIndex> unordered_;  // Their routes may not be in order of tier.
  bool has_ordered_all_ = false;
  // Of the task that is being updated.
  std::optional<Location> location_before_;
  std::optional<Seconds> deadline_before_;
  IndexSet<AgentIndex> held_agents_;
  IndexMap<AgentIndex, TaskIndex> holds_;
  bool is_committing_ = false;
  absl::flat_hash_set<std::pair<AgentIndex, TaskIndex>> told_;  // See Tell.
  Projection projection_;
  std::vector<TaskIndex> due_;  // Scratch.
};

}  // namespace

std::unique_ptr<Rules> MakeDeadlineRules(State& state) { return std::make_unique<DeadlineRules>(state); }

}  // namespace muster
