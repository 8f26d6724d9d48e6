#pragma once

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "solvers/problem/change.h"
#include "solvers/problem/saved.h"
#include "solvers/problem/upcoming.h"
#include "solvers/world/view.h"

namespace muster {

struct CheckedBatch;
class SpatialIndex;

struct Counts {
  uint64_t agents = 0;
  uint64_t tasks = 0;       // Open, released or not.
  uint64_t unassigned = 0;  // Open and released.
  uint64_t completed = 0;
  uint64_t expired = 0;

  bool operator==(const Counts&) const = default;
};

// A problem, its standing allocation and its clock. The allocation is feasible between any two calls. Solvers see only
// its WorldView. Not thread-safe.
class World : public WorldView {
 public:
  explicit World(const Config& config);
  ~World();

  const UpcomingTasks& upcoming() const { return upcoming_; }
  Counts Count() const;
  // Growth model: the ids of the tasks that the whole fleet could not finish, sorted.
  std::vector<std::string> UncontainableIds() const;
  // Whether tasks are open or to come that an allocation could still do something for.
  bool HasHope() const { return Count().tasks > rules_->Uncontainable().size(); }
  // As a caller would describe them now.
  AgentSpec Describe(AgentIndex agent) const;
  TaskSpec Describe(TaskIndex task) const;
  GroupSpec Describe(GroupIndex group) const;
  ProblemSpec Describe() const;

  // Before the first change, or one that replaces the solver.
  void set_switching_share(double share) { state_.problem.switching_share = share; }
  // Makes the edits that CheckBatch has given for this world. Moving the clock is left to the caller.
  void Apply(CheckedBatch batch);
  // The same for a batch that is known to be good. It throws if it is not.
  void Apply(Batch batch);
  // Adopts a feasible proposal, and returns how many assignments it took away; refuses any other.
  absl::StatusOr<size_t> Commit(const Proposal& proposal);

  // The same for a proposal that is not the solver's, which therefore hears of it. The assignments that it makes
  // to `held`, and to its group, stand until the next change or event.
  absl::StatusOr<size_t> Overrule(const Proposal& proposal, TaskIndex held);
  // As in Rules.
  bool MayLackCandidates() const { return rules_->MayLackCandidates(); }
  void AddCandidates(Budget& budget) { rules_->AddCandidates(budget); }
  // What a solver's bound says of the objective, if anything.
  std::optional<double> BoundFrom(std::optional<double> solver_bound) const;

  Seconds NextEvent() const;
  // For a time from now to NextEvent().
  void AdvanceTo(Seconds time);

  // The rosters' deltas, which are the solver's news.
  void ClearNews();
  void MakeEverythingNews();

  // As in Allocation.
  void MarkPublished() { state_.allocation.MarkPublished(); }
  Difference TakeDifference() { return state_.allocation.TakeDifference(); }
  std::vector<Outcome> TakeOutcomes() { return std::exchange(state_.history.outcomes, {}); }
  std::vector<Assignment> TakeFinishedStays() { return std::exchange(state_.history.stays, {}); }

  // From now on, keeps note of what TakeUnsaved has to give.
  void TrackUnsaved();
  bool HasUnsaved() const;
  // What has changed since the last call, or since TrackUnsaved.
  SavedWorld TakeUnsaved();
  SavedWorld Save() const;
  // Fills a new world that was made with the saved config. After an error it is of no use.
  absl::Status Restore(const SavedWorld& saved, const ProblemLimits& limits);

 private:
  SavedWorld SaveItems(std::span<const AgentIndex> agents, std::span<const TaskIndex> tasks,
                       std::span<const GroupIndex> groups) const;
  void RestoreAgent(const SavedAgent& saved);
  absl::Status RestorePins(const TaskSpec& spec);
  absl::Status RestoreAssignments(std::span<const Assignment> assignments);

  // In world_edits.cc, one for each kind of edit.
  class Editor;
  void MakeEdits(CheckedBatch& batch);
  void PatchTravel(const TravelSpec& change);
  // Gives the bare coordinates that an agent has reported their landmarks. `before` is where it was last known to be.
  Location LocateReport(AgentIndex agent, const Location& report, const std::optional<Location>& before) const;

  // Runs `edit` between the rules' two calls.
  template <typename Function>
  void EditAgent(AgentIndex agent, const Function& edit) {
    rules_->BeforeUpdate(agent);
    edit(state_.problem.agents.Edit(agent));
    state_.problem.agents.Touch(agent);
    ReviewDuty(agent);
    rules_->AfterUpdate(agent);
  }
  // Works out whether the agent is on duty, and what the clock will next do to it.
  void ReviewDuty(AgentIndex index);
  // Gives a task that is new or updated its pins and its weight.
  void Control(TaskIndex index);
  void Revalue();
  void ForgetBans(const std::string& agent);

  // Gives the places that the task names their coordinates and numbers.
  void ResolveLocations(TaskSpec& task) const;
  void Admit(TaskSpec spec);
  void Dismiss(TaskIndex task);
  void ReleaseUpcomingSuccessors();
  absl::Status CheckRoute(AgentIndex agent, std::span<const Visit> route);
  // The allocation and the rosters agree, for the agents that have changed.
  bool IsConsistent() const;

  UpcomingTasks upcoming_;
  IndexSet<TaskIndex> forbidding_;        // At least the tasks that forbid or prefer an agent.
  std::unique_ptr<SpatialIndex> places_;  // The named ones, by number.
  IndexSet<TaskIndex> proposed_;          // Scratch.
};

}  // namespace muster
