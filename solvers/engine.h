#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "solvers/registry.h"
#include "solvers/world/solver.h"
#include "solvers/world/world.h"

namespace muster {

class TierGuard;

struct EngineOptions {
  std::span<const SolverType> solvers = AllSolvers();
  // A repair that has spent this much is concluded with the best that it has.
  int64_t max_repair_work = 5'000'000'000;
  // The improvement that one advance of a manual clock waits for, at most.
  int64_t max_improvement_per_advance = 20'000'000;
  ProblemLimits limits;
};

// What an engine has besides its world, as it is stored.
struct EngineState {
  Seconds clock_target = 0;
  bool caught_up = false;
  Traffic traffic;
  uint64_t reassignments = 0;
  std::optional<double> bound;
  absl::Status fault;
};

// A world and its solver: takes changes, lets the solver answer them, and runs the clock from event to event with the
// solver acting at each. `muster solve`, the experiments and the server all drive one.
//
// After each turn of the solver, shortlists that are too short are extended, and the tier guard makes the tiers strict.
// The solver answers what they do. Both only add to what they have done since the last change, and the rules tell the
// solver of each correction once, so this always ends. Not thread-safe.
class Engine {
 public:
  static absl::StatusOr<std::unique_ptr<Engine>> Create(ProblemSpec problem, const EngineOptions& options = {});

  // An engine that had caught up starts no solver before the next change or event, so restoring it moves nobody. The
  // limits apply to the saved world only if `check_limits`.
  static absl::StatusOr<std::unique_ptr<Engine>> Restore(const SavedWorld& world, const EngineState& state,
                                                         const EngineOptions& options, bool check_limits);

  ~Engine();

  // Applies all of the batch or none, at the time that the clock shows. An AdvanceClock sets the clock's target.
  absl::Status Apply(Batch batch);

  // Lets the clock run to `time`, if that is later than its target.
  void RunClockTo(Seconds time) {
    if (!clock_is_behind()) waited_for_ = 0;
    target_ = std::max(target_, time);
  }

  // Does the next thing: a slice of the solver's work, or a jump of the clock. A manual clock waits for the solver to
  // finish improving, within a limit, so that results do not depend on timing; a wall clock waits only for repairs.
  void Step(Budget& budget);
  // Steps until idle.
  void Settle();

  // Ends the solver's current repair or improvement with the best that it has.
  void Conclude();
  // Lets time pass from now on with the standing allocation, as if the solver had failed with `reason`.
  void StopSolver(absl::Status reason);

  // A change, or an event on the clock's way, has not been answered yet.
  bool repairing() const;
  Seconds clock_target() const { return target_; }
  bool clock_is_behind() const { return world_.now() < target_; }
  // Every change has been answered, and the clock is at its target.
  bool caught_up() const { return !repairing() && !clock_is_behind(); }
  bool idle() const { return caught_up() && progress_ == Progress::kIdle; }
  // When the clock's running would next give something to do; kNever if it would not.
  Seconds NextEvent() const;

  const World& world() const { return world_; }
  // For taking the difference, the outcomes and the finished stays, which grow until they are taken.
  World& world() { return world_; }
  const std::string& solver_name() const { return type_->name; }
  const SolverType& solver_type() const { return *type_; }
  const Traffic& traffic() const { return meter_.traffic(); }
  // How often a published allocation has taken an agent off an open task. An allocation counts as published when the
  // engine goes idle on it, the clock moves on from it, or its difference is taken.
  uint64_t reassignments() const { return restored_reassignments_ + world_.allocation().reassignments(); }
  std::optional<double> Bound() const;
  // Why the solver has stopped. A new one is started at the next change.
  const absl::Status& fault() const { return fault_; }

 private:
  Engine(const Config& config, const EngineOptions& options);

  static absl::StatusOr<std::unique_ptr<Engine>> Empty(const Config& config, const EngineOptions& options);

  bool HasNews() const { return woken_ || world_.HasNews(); }
  // Whether the checks that follow the solver have anything to look at.
  bool HasChecksToMake() const;
  absl::Status MakeChecks(Budget& budget);
  void StartSolver();
  void Solve(Budget& budget);
  absl::Status SolveSlice(Budget& budget);
  absl::Status CommitProposal();
  void Jump();

  const EngineOptions options_;
  World world_;
  const std::unique_ptr<TierGuard> guard_;
  Meter meter_;
  const SolverType* type_ = nullptr;
  std::unique_ptr<Solver> solver_;
  Progress progress_ = Progress::kIdle;
  Proposal proposal_;
  Seconds target_;
  bool woken_ = false;
  int64_t repair_work_ = 0;
  int64_t waited_for_ = 0;    // Improvement since the clock fell behind.
  bool is_checking_ = false;  // The checks have begun, and the solver hears of them when they end.
  uint64_t restored_reassignments_ = 0;
  absl::Status fault_;
  std::optional<double> restored_bound_;  // Until a solver starts.
};

}  // namespace muster
