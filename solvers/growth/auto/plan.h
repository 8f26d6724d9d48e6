// Who will work where, until every task is finished, and the growth that this leads to.
//
// Each task has a rank and a team. An agent visits its tasks in the order of their ranks, and stays at each until it is
// finished, or until the visit's time to leave. So a task's forecast depends only on tasks of lower rank. After an
// edit, the later tasks of the agents concerned are forecast again, and that spreads only as far as arrival times
// change. A visit that would begin after its task has ended is "skipped". A task that its team would never finish is
// "lost", and all its visits are skipped. The plan is "settled" when no task waits for a new forecast.
//
// Forecasts start from the present. When the world changes they are all marked stale, in constant time, and each is
// computed again only when a trial edit needs it. Edits can be undone until they are committed. Not thread-safe.
#pragma once

#include <compare>
#include <optional>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/growth/auto/journal.h"
#include "solvers/growth/forecast.h"
#include "solvers/world/view.h"

namespace muster::growth {

// Less is better. A lost task grows for ever, so no growth weighs as much as one.
struct Score {
  int64_t lost = 0;
  double growth = 0;  // With the switching costs.

  Score operator+(const Score& other) const { return {lost + other.lost, growth + other.growth}; }
  auto operator<=>(const Score&) const = default;  // NOLINT(modernize-use-nullptr)
};

// A reassignment also counts as so many seconds of lost work, so that it is not free where trips take no time.
inline constexpr double kSwitchingSeconds = 0.004;

using VisitIndex = Index<struct VisitTag>;

// When and where an agent is free again. Times are on the instance's clock.
struct Whereabouts {
  bool has_worked = false;  // If not, it is still where it is now, and the rest is unset.
  bool left_early = false;
  double time = 0;
  std::optional<Location> place;

  bool operator==(const Whereabouts&) const = default;
};

struct PlannedVisit {
  AgentIndex agent;
  TaskIndex task;
  VisitIndex earlier;  // In the agent's route.
  VisitIndex later;
  VisitIndex previous_mate;  // In the task's team.
  VisitIndex next_mate;
  double leave = kForever;
  bool works = false;  // It is not skipped.
  Whereabouts after;
};

struct TaskForecast {
  VisitIndex first;
  uint32_t team_size = 0;
  double rank = 0;
  bool lost = true;
  double finish = 0;
  double growth = 0;
  double cost = 0;  // The growth with the switching costs; 0 if it is lost.
  uint64_t epoch = 0;
};

struct VisitList {
  VisitIndex first;
  VisitIndex last;
};

class Plan {
 public:
  // Taking an agent from an unfinished task costs reluctance * its work rate * (kSwitchingSeconds + worth * trip),
  // where `worth` is the share of the work at the new task that only offsets its growth.
  Plan(const WorldView& world, double reluctance);

  const PlannedVisit& operator[](VisitIndex visit) const { return visits_[visit]; }
  const TaskForecast& forecast(TaskIndex task) const { return forecasts_[task]; }
  const VisitList& route(AgentIndex agent) const { return routes_[agent]; }
  // Each is none if there is no such visit.
  VisitIndex Find(AgentIndex agent, TaskIndex task) const;
  VisitIndex LastBefore(AgentIndex agent, double rank);
  // When the agent could be at the task after this visit of its own, or after none; kForever if it cannot get there.
  double Arrival(AgentIndex agent, VisitIndex after, TaskIndex task);
  double now() const { return static_cast<double>(world_.now()); }
  // The rank of a task that ends at this time. Ranks are small numbers, so that there is always room between two.
  double RankAt(double time) const { return time - origin_; }

  // Edits.

  // Starts the task afresh, as lost. It must have no team.
  void Open(TaskIndex task, double rank);
  void Close(TaskIndex task);
  // The agent must not be in the task's team.
  void Link(AgentIndex agent, TaskIndex task, double leave = kForever);
  void Unlink(VisitIndex visit);
  // Unlinks a skipped visit, or all those of a task, which changes no forecast.
  void Prune(VisitIndex visit);
  void PruneSkipped(TaskIndex task);
  void Disband(TaskIndex task);
  void SetLeave(VisitIndex visit, double leave);
  void SetRank(TaskIndex task, double rank);
  // The task, or one of its agents, has changed.
  void Invalidate(TaskIndex task);
  // The clock, the problem or the standing allocation has changed.
  void Age() {
    ++epoch_;
    stale_.clear();
  }

  // Forecasts one task whose forecast an edit has made invalid. Returns false if there is none.
  bool SettleOne();
  // On a settled plan: makes the edits and returns what they change the score by. They are then pending: Reject undoes
  // them. Nothing, and no edit, if `edit` returns false or its effects spread too far. `edit` may be called several
  // times.
  std::optional<Score> Try(absl::FunctionRef<bool()> edit);
  void Reject();
  // Undoes everything since the last commit, at which the plan must have been settled.
  void Revert();
  void Commit();

  // What commits have touched, for the caller to clear: agents whose visits, and tasks whose being lost, may have
  // changed.
  IndexSet<AgentIndex>& touched_agents() { return touched_agents_; }
  IndexSet<TaskIndex>& turned_tasks() { return turned_tasks_; }

  // All the work so far, in a Budget's units, and the checks: one for each agent weighed for a task.
  uint64_t work() const { return work_; }
  uint64_t checks() const { return checks_; }
  void Spend(uint64_t units) { work_ += units; }
  void CountCheck() {
    ++checks_;
    ++work_;
  }

 private:
  struct Mark {
    size_t visits = 0;
    size_t forecasts = 0;
    size_t routes = 0;
    VisitIndex unused;
    size_t made = 0;

    bool operator==(const Mark&) const = default;
  };

  // What the world says of an agent, kept for an epoch.
  struct AgentSnapshot {
    uint64_t epoch = 0;
    double rate = 0;
    std::optional<Location> position;
    TaskIndex current;
    double arrival = 0;  // At `current`.
  };

  using Ranked = std::pair<double, TaskIndex>;

  Ranked Key(TaskIndex task) const { return {forecasts_[task].rank, task}; }
  const AgentSnapshot& SnapshotOf(AgentIndex agent);
  void Attach(VisitIndex visit);
  void Detach(VisitIndex visit);
  void InvalidateNext(VisitIndex visit);
  // As planned, or sooner for the end of a shift.
  double Leave(const PlannedVisit& visit);
  void Foresee(TaskIndex task);
  double UpdateTeam(TaskIndex task, double finish, double worth);
  Mark Here() const;
  void UndoTo(const Mark& mark);

  const WorldView& world_;
  const double reluctance_;
  const double origin_;
  Journal<VisitIndex, PlannedVisit> visits_;
  Journal<TaskIndex, TaskForecast> forecasts_;
  Journal<AgentIndex, VisitList> routes_;
  VisitIndex unused_;  // The head of a list through `next_mate`.
  size_t made_ = 0;
  Mark committed_;
  Mark before_trial_;
  uint64_t epoch_ = 1;
  IndexMap<AgentIndex, AgentSnapshot> snapshots_;
  IndexSet<TaskIndex> invalid_;
  std::vector<TaskIndex>
      unsorted_;  // Invalid tasks that are not in the heap yet, since an edit may still rank them anew.
  std::vector<Ranked> heap_;
  std::vector<TaskIndex> stale_;  // Those met by the trial in hand.
  Score change_;
  IndexSet<AgentIndex> touched_agents_;
  IndexSet<TaskIndex> turned_tasks_;
  uint64_t work_ = 0;
  uint64_t checks_ = 0;
  std::vector<Shift> shifts_;     // Scratch.
  std::vector<double> arrivals_;  // Scratch.
};

}  // namespace muster::growth
