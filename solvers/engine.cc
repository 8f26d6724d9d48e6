#include "solvers/engine.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/world/changes/batch_check.h"
#include "solvers/world/tier_guard.h"

namespace muster {

absl::StatusOr<std::unique_ptr<Engine>> Engine::Empty(const Config& config, const EngineOptions& options) {
  const absl::StatusOr<const SolverType*> type = FindSolver(options.solvers, config.model, config.solver);
  if (!type.ok()) return absl::Status(type.status().code(), absl::StrCat("config: ", type.status().message()));
  std::unique_ptr<Engine> engine(new Engine(config, options));
  engine->type_ = *type;
  engine->world_.set_switching_share((*type)->switching_share);
  return engine;
}

absl::StatusOr<std::unique_ptr<Engine>> Engine::Create(ProblemSpec problem, const EngineOptions& options) {
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Engine> engine, Empty(problem.config, options));
  MUSTER_RETURN_IF_ERROR(engine->Apply(ToBatch(std::move(problem))));
  return engine;
}

absl::StatusOr<std::unique_ptr<Engine>> Engine::Restore(const SavedWorld& world, const EngineState& state,
                                                        const EngineOptions& options, bool check_limits) {
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Engine> engine, Empty(world.config, options));
  MUSTER_RETURN_IF_ERROR(engine->world_.Restore(world, check_limits ? options.limits : ProblemLimits()));
  engine->world_.ClearNews();
  engine->RunClockTo(state.clock_target);
  engine->meter_ = Meter(state.traffic);
  engine->restored_reassignments_ = state.reassignments - engine->world_.allocation().reassignments();
  engine->restored_bound_ = state.bound;
  engine->fault_ = state.fault;
  if (!state.caught_up && state.fault.ok()) engine->StartSolver();
  return engine;
}

Engine::Engine(const Config& config, const EngineOptions& options)
    : options_(options), world_(config), guard_(std::make_unique<TierGuard>(world_)), target_(config.start_time) {}

Engine::~Engine() = default;

absl::Status Engine::Apply(Batch batch) {
  const auto find_solver = [this](const SolverChoice& choice) {
    return FindSolver(options_.solvers, world_.problem().config.model, choice);
  };
  const auto check_solver = [&find_solver](const SolverChoice& choice) { return find_solver(choice).status(); };
  MUSTER_ASSIGN_OR_RETURN(CheckedBatch checked, CheckBatch(world_, std::move(batch), options_.limits, check_solver));
  if (!checked.solver_choices.empty()) {
    solver_.reset();
    world_.set_switching_share((*find_solver(*checked.solver_choices.back()))->switching_share);
  }
  if (checked.clock_target) RunClockTo(*checked.clock_target);
  world_.Apply(std::move(checked));
  is_checking_ = false;
  repair_work_ = 0;
  if (solver_ == nullptr) StartSolver();
  return absl::OkStatus();
}

bool Engine::repairing() const {
  return solver_ != nullptr && (progress_ == Progress::kRepairing || HasNews() || HasChecksToMake());
}

bool Engine::HasChecksToMake() const { return world_.MayLackCandidates() || guard_->has_work(); }

void Engine::StartSolver() {
  const Config& config = world_.problem().config;
  type_ = *FindSolver(options_.solvers, config.model, config.solver);
  solver_ = type_->make({.world = world_,
                         .meter = meter_,
                         .seed = config.solver.seed,
                         .parameters = WithDefaults(*type_, config.solver.parameters)});
  fault_ = absl::OkStatus();
  restored_bound_.reset();
  world_.MakeEverythingNews();
  woken_ = true;
}

void Engine::Step(Budget& budget) {
  const bool is_patient = !world_.problem().config.wall_clock && waited_for_ < options_.max_improvement_per_advance;
  if (repairing()) {
    Solve(budget);
  } else if (progress_ == Progress::kImproving && (is_patient || !clock_is_behind())) {
    const int64_t spent_before = budget.spent();
    Solve(budget);
    waited_for_ += budget.spent() - spent_before;
  } else if (clock_is_behind()) {
    Jump();
    budget.Spend(100);
  }
  if (idle()) world_.MarkPublished();
}

void Engine::Settle() {
  while (!idle()) {
    Budget budget(options_.max_repair_work);
    Step(budget);
  }
}

void Engine::Solve(Budget& budget) {
  absl::Status status;
  try {
    status = SolveSlice(budget);
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("the solver ran out of memory");
  } catch (const std::exception& error) {
    status = absl::InternalError(error.what());
  }
  if (!status.ok()) {
    StopSolver(std::move(status));
  } else if (!repairing()) {
    repair_work_ = 0;
  } else if (repair_work_ >= options_.max_repair_work) {
    Conclude();
    if (repairing()) StopSolver(absl::ResourceExhaustedError("the repair did not end within max_repair_work"));
  }
}

absl::Status Engine::SolveSlice(Budget& budget) {
  if (HasNews() && !is_checking_) {
    meter_.Synchronise();
    solver_->Notice();
    guard_->Notice();
    progress_ = Progress::kRepairing;
    world_.ClearNews();
    woken_ = false;
  }
  const int64_t spent_before = budget.spent();
  if (progress_ != Progress::kRepairing && HasChecksToMake()) {
    MUSTER_RETURN_IF_ERROR(MakeChecks(budget));
  } else {
    MUSTER_ASSIGN_OR_RETURN(progress_, solver_->Work(budget, proposal_));
  }
  budget.Spend(1);
  repair_work_ += budget.spent() - spent_before;
  return CommitProposal();
}

// The solver tries new candidates before the guard looks at what it has made of them.
absl::Status Engine::MakeChecks(Budget& budget) {
  if (!is_checking_ && world_.MayLackCandidates()) {
    world_.AddCandidates(budget);
    return absl::OkStatus();
  }
  MUSTER_RETURN_IF_ERROR(guard_->Work(budget).status());
  is_checking_ = guard_->has_work();
  return absl::OkStatus();
}

absl::Status Engine::CommitProposal() {
  if (proposal_.empty()) return absl::OkStatus();
  guard_->Notice(proposal_);
  MUSTER_RETURN_IF_ERROR(world_.Commit(proposal_).status());
  proposal_.clear();
  return absl::OkStatus();
}

void Engine::Conclude() {
  // What the solver holds may name things that have gone since its last notice.
  if (solver_ == nullptr || (HasNews() && !is_checking_)) return;
  const bool was_repairing = repairing();
  if (std::exchange(progress_, Progress::kIdle) != Progress::kIdle && !HasNews()) solver_->Conclude(proposal_);
  absl::Status status = CommitProposal();
  // However short the time, the tiers are strict.
  while (status.ok() && guard_->has_work()) {
    Budget budget;
    const absl::StatusOr<bool> has_overruled = guard_->Work(budget);
    status = has_overruled.status();
    if (has_overruled.value_or(false)) guard_->Notice();
  }
  is_checking_ = false;
  if (!status.ok()) return StopSolver(std::move(status));
  // The repair has had its time. A new solver starts from this allocation at the next change or event.
  if (was_repairing && repairing()) solver_.reset();
  if (idle()) world_.MarkPublished();
}

void Engine::StopSolver(absl::Status reason) {
  fault_ = std::move(reason);
  solver_.reset();
  proposal_.clear();
  progress_ = Progress::kIdle;
  is_checking_ = false;
}

Seconds Engine::NextEvent() const {
  if (solver_ == nullptr) return world_.NextEvent();
  return std::min(world_.NextEvent(), std::max(solver_->NextWakeup(), world_.now() + 1));
}

void Engine::Jump() {
  const Seconds time = std::min(target_, NextEvent());
  woken_ = solver_ != nullptr && solver_->NextWakeup() <= time;
  const bool is_event = time == world_.NextEvent();
  world_.MarkPublished();
  world_.AdvanceTo(time);
  if (is_event && solver_ == nullptr && fault_.ok()) StartSolver();
}

std::optional<double> Engine::Bound() const {
  if (solver_ == nullptr) return restored_bound_;
  return repairing() ? std::nullopt : world_.BoundFrom(solver_->Bound());
}

}  // namespace muster
