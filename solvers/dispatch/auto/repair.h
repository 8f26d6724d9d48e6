#pragma once

#include <vector>

#include "solvers/base/budget.h"
#include "solvers/dispatch/auto/placer.h"
#include "solvers/problem/proposal.h"

namespace muster::dispatch {

// Gives waiting tasks their places at once, the most important first. A task may push out work of a lower tier, or work
// that is optional, which is then placed again. Every step is a gain by itself, so the work can stop after any.
// Not thread-safe.
class Repair {
 public:
  Repair(Plan& plan, Guides& guides) : day_(plan.day()), plan_(plan), guides_(guides), placer_(plan, guides) {}

  // The task has come or changed, or has lost a vehicle.
  void Notice(TaskIndex task);
  // The vehicle's route or terms have changed, so a task that has been waiting may now fit there.
  void Notice(VehicleId vehicle);
  // The search may have left the task without a vehicle.
  void NoteIfWaiting(TaskIndex task) {
    if (IsWaiting(task)) waiting_.insert(task);
  }
  void Forget(TaskIndex task);

  bool has_work() const { return !fresh_.empty() || !queue_.empty() || (!opened_.empty() && !waiting_.empty()); }
  // Says whether it has finished. The plan must be the standing one, with what `proposal` has.
  bool Work(Budget& budget, Proposal& proposal);

  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

 private:
  struct Entry {
    TaskIndex task;
    bool is_fresh = false;  // Else only the opened vehicles can be news to it.
  };

  bool IsWaiting(TaskIndex task) const { return plan_.PlannedJobs(task) < day_.request(task).jobs.size(); }
  void FillQueue();
  void Serve(Entry entry);
  void PushOut(TaskIndex task, std::span<const VehicleId> among);
  bool PushOutOf(VehicleId vehicle, TaskIndex task);
  bool Yields(const Job& job, const Request& to) const;
  // Ends the transaction, which stands if it is sound and a gain.
  bool Conclude(bool is_sound);

  const Day& day_;
  Plan& plan_;
  Guides& guides_;
  Placer placer_;
  IndexSet<TaskIndex> waiting_;  // Every task that lacks a vehicle, and perhaps some others.
  IndexSet<TaskIndex> fresh_;
  IndexSet<AgentIndex> opened_;
  std::vector<Entry> queue_;     // The next last.
  std::vector<VehicleId> news_;  // The vehicles that were opened when the queue was filled.
  IndexSet<AgentIndex> unproposed_;
  uint64_t checks_ = 0;
};

}  // namespace muster::dispatch
