#pragma once

#include <optional>
#include <vector>

#include "solvers/dispatch/auto/annealer.h"

namespace muster::dispatch {

// Decides where the annealer works next, and for how long.
//
// First comes a short run around what has changed. Once a tenth of the problem has changed since it was last searched
// as a whole, a run over all of it is owed. A change ends a run and loses what it has not published, so where changes
// come often, runs are shortened and kept to a region; each that finishes makes the next twice as long, and enough of
// them stand for a run over the whole. Not thread-safe.
class Agenda {
 public:
  // `effort` scales the length of every run.
  Agenda(const Day& day, Neighbours& neighbours, double effort, uint64_t seed)
      : day_(day), neighbours_(neighbours), effort_(effort), random_(seed) {}

  // Something has changed that the plan did not foresee.
  void Notice(TaskIndex task) { news_ += tasks_.insert(task) ? 1 : 0; }
  void Notice(AgentIndex agent) { news_ += agents_.insert(agent) ? 1 : 0; }
  void Forget(TaskIndex task) { tasks_.erase(task); }
  void Forget(AgentIndex agent) { agents_.erase(agent); }

  // Empty if nothing is owed. Under a time limit, the run over the whole problem is as long as it could use.
  std::optional<Annealer::Run> Next(const Plan& plan, bool has_time_limit);
  bool is_whole() const { return kind_ == Kind::kWhole; }
  // Of the last run.
  void Finished();
  void Interrupted(int64_t steps_made);

  // Whether the problem has been searched as a whole, or changes have kept that from happening.
  bool has_settled() const { return has_settled_; }

 private:
  enum class Kind { kLocal, kRegion, kWhole };

  int64_t WholeSteps(bool has_time_limit) const;
  // It has no seeds if nothing has changed.
  Annealer::Run LocalRun(const Plan& plan, int64_t most_steps);
  Annealer::Run WideRun(int64_t steps);
  void Settle();
  void AddStops(TaskIndex task, std::vector<StopId>& stops) const;
  void AddStopsNear(const Plan& plan, VehicleId id, std::vector<StopId>& stops) const;
  // Adds neighbours, and theirs, until there are that many.
  void Spread(std::vector<StopId>& stops, size_t count);
  std::vector<StopId> AllStops() const;

  const Day& day_;
  Neighbours& neighbours_;
  double effort_;
  Random random_;

  IndexSet<TaskIndex> tasks_;
  IndexSet<AgentIndex> agents_;
  int64_t news_ = 0;               // The changes since Next.
  int64_t changes_ = 0;            // Since the whole problem was last searched.
  int64_t region_steps_ = 0;       // Likewise.
  int64_t steps_ = 0;              // Of the last run.
  int64_t patience_ = kUnlimited;  // The steps that a run can hope to make.
  Kind kind_ = Kind::kLocal;
  bool has_settled_ = false;
  std::vector<bool> is_listed_;  // Scratch.

  static constexpr int64_t kUnlimited = int64_t{1} << 40;
};

}  // namespace muster::dispatch
