#include "solvers/deadline/rules/deadline_rules.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "absl/container/btree_set.h"
#include "solvers/base/sum.h"
#include "solvers/deadline/rules/projection.h"
#include "solvers/deadline/rules/worksite.h"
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
  }

  void AfterUpdate(AgentIndex agent) override {
    if (!problem_.agents[agent].pins.empty()) Obey(agent, problem_.agents[agent].pins[0]);
    if (const TaskIndex task = allocation_.current(agent)) {
      if (!outlooks_[task].awaits_report) Retarget(state_, agent);
      changed_.insert(task);
    }
  }

  void AfterUpdate(TaskIndex task) override {
    if (!outlooks_[task].awaits_report) {
      for (const AgentIndex agent : BoundFor(task)) Retarget(state_, agent);
    }
    outlooks_[task].awaits_report = false;  // If there is still nothing to do, Reconcile finds that again.
    changed_.insert(task);
  }

  void BeforeRemove(AgentIndex agent) override {
    for (const Stay& stay : allocation_.stays(agent)) problem_.tasks.Touch(stay.task);
    Reroute(agent, {});
  }

  void BeforeRemove(TaskIndex task) override {
    while (!allocation_.crew(task).empty()) DropStay(allocation_.crew(task).back(), task);
    SetOutlook(task, {});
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
    Project();
    while (NextEvent() <= problem_.now) {
      EndDueTasks();
      Project();
    }
  }

  absl::Status Commit(const Proposal& proposal) override {
    for (const AgentIndex agent : proposal.agents()) {
      const std::span<const TaskIndex> route = proposal.tasks(agent);
      if (!IsHeld(agent) && IsLocked(agent) && (route.empty() || route[0] != allocation_.current(agent))) {
        return absl::InternalError("the solver took away work in progress");
      }
    }
    for (const AgentIndex agent : proposal.agents()) {
      if (!IsHeld(agent)) Reroute(agent, proposal.tasks(agent));
    }
    Reconcile();
    return absl::OkStatus();
  }

  double Objective() const override { return state_.history.banked + planned_.value(); }

  Seconds NextEvent() const override { return agenda_.empty() ? kNever : std::get<Seconds>(*agenda_.begin()); }

  void TimePassed() override { EndDueTasks(); }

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
    return current && !problem_.config.interrupt_work && outlooks_[current].completes &&
           allocation_.stays(agent)[0].start < problem_.now;
  }

 private:
  using Arrival = std::tuple<Seconds, uint64_t, AgentIndex>;

  // What a task has added to the agenda and to the objective.
  struct Booking {
    Seconds due = kNever;
    double planned = 0;
  };

  // Whether no proposal moves the agent.
  bool IsHeld(AgentIndex agent) const {
    const TaskIndex current = allocation_.current(agent);
    return current && (outlooks_[current].awaits_report || !problem_.agents[agent].pins.empty());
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
    Reroute(agent, {&task, 1});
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
    task.workload = Remaining(index);
    task.measured_at = problem_.now;
    if (task.first_arrival) return;
    if (const auto arrived = Arrived(index); !arrived.empty()) task.first_arrival = std::get<Seconds>(arrived[0]);
  }

  void Reroute(AgentIndex agent, std::span<const TaskIndex> route) {
    if (std::ranges::equal(allocation_.stays(agent), route, {}, &Stay::task)) return;
    const TaskIndex current = allocation_.current(agent);
    if (HasArrived(state_, agent) && (route.empty() || route[0] != current)) Measure(current);
    for (const Stay& stay : allocation_.stays(agent)) changed_.insert(stay.task);
    for (const TaskIndex task : route) changed_.insert(task);
    SetRoute(state_, agent, route);
  }

  void DropStay(AgentIndex agent, TaskIndex task) {
    std::vector<TaskIndex> route;
    for (const Stay& stay : allocation_.stays(agent)) {
      if (stay.task != task) route.push_back(stay.task);
    }
    Unpin(problem_, agent, task);
    Reroute(agent, route);
    problem_.agents.Touch(agent);
    problem_.tasks.Touch(task);
  }

  // Brings the times and outlooks up to date with the changed tasks. Each pass but the last drops a stay.
  void Project() {
    if (changed_.empty()) return;
    for (projection_.Play(changed_); !projection_.wasted().empty(); projection_.Play(changed_)) {
      for (const auto [agent, task] : projection_.wasted()) DropStay(agent, task);
    }
    changed_.clear();
    for (const AgentIndex agent : projection_.agents()) allocation_.Set(agent, projection_.stays(agent));
    for (const TaskIndex task : projection_.tasks()) {
      if (outlooks_[task].completes && !projection_.outlook(task).completes) problem_.tasks.Touch(task);
      SetOutlook(task, projection_.outlook(task));
    }
  }

  void SetOutlook(TaskIndex index, Outlook outlook) {
    const Task& task = problem_.tasks[index];
    Booking& booking = bookings_[index];
    // All that can still happen to a task that awaits its report is that the report becomes late.
    const Seconds due = !outlook.awaits_report ? outlook.end : outlook.completes ? task.deadline + 1 : kNever;
    if (due != booking.due) {
      agenda_.erase({booking.due, task.key, index});
      if (due != kNever) agenda_.emplace(due, task.key, index);
      booking.due = due;
    }
    planned_.Replace(booking.planned, outlook.completes ? task.priority : 0);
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
    Measure(task);
    const Outlook outlook = outlooks_[task];
    if (problem_.EndsByReport(task)) {
      SetOutlook(task,
                 {.completes = outlook.completes && !outlook.awaits_report, .end = outlook.end, .awaits_report = true});
      problem_.tasks.Touch(task);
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
  ExactSum planned_;
  IndexSet<TaskIndex> changed_;
  Projection projection_;
  std::vector<TaskIndex> due_;  // Scratch.
};

}  // namespace

std::unique_ptr<Rules> MakeDeadlineRules(State& state) { return std::make_unique<DeadlineRules>(state); }

}  // namespace muster
