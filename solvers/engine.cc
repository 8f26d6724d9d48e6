#include "solvers/engine.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/world/batch_check.h"

namespace muster {
namespace {

// What a notice counts toward the work of a repair, so that a solver and the rules cannot undo each other for ever.
constexpr int64_t kNoticesPerRepair = 10'000;
// Likewise for improvement: it ends once the model has answered the solver this often, and once more for each task,
// with no change in between.
constexpr size_t kMaxEchoes = 200;
// What the tiers' guard may spend on a repair that has been cut short.
constexpr int64_t kWorkOfLastGuard = 2'000'000;

}  // namespace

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
  engine->reassignments_ = state.reassignments;
  engine->restored_bound_ = state.bound;
  engine->fault_ = state.fault;
  if (!state.caught_up && state.fault.ok()) engine->StartSolver();
  return engine;
}

Engine::Engine(const Config& config, const EngineOptions& options)
    : options_(options), world_(config), target_(config.start_time) {}

absl::Status Engine::Apply(Batch batch) {
  MUSTER_RETURN_IF_ERROR(CheckBatch(world_, batch, options_.limits, [this](const SolverChoice& choice) {
    return FindSolver(options_.solvers, world_.problem().config.model, choice).status();
  }));
  for (const Change& change : batch.changes) {
    if (const auto* choice = std::get_if<SetSolver>(&change)) {
      solver_.reset();
      if (!choice->name.empty()) {
        const Model model = world_.problem().config.model;
        world_.set_switching_share((*FindSolver(options_.solvers, model, {choice->name}))->switching_share);
      }
    }
    if (const auto* advance = std::get_if<AdvanceClock>(&change)) RunClockTo(advance->Target(world_.now()));
  }
  world_.Apply(std::move(batch));
  guard_.Forgive();
  echoes_ = 0;
  repair_work_ = 0;
  if (solver_ == nullptr) StartSolver();
  return absl::OkStatus();
}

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
    const bool goes_in_circles = echoes_ > kMaxEchoes + world_.problem().tasks.size();
    if (goes_in_circles && progress_ == Progress::kImproving) StopSolver(absl::OkStatus());
  } else if (repair_work_ >= options_.max_repair_work) {
    Conclude();
    if (repairing()) StopSolver(absl::ResourceExhaustedError("the repair did not end within max_repair_work"));
  }
}

absl::Status Engine::SolveSlice(Budget& budget) {
  if (HasNews()) {
    meter_.Synchronise();
    solver_->Notice();
    guard_.Notice();
    progress_ = Progress::kRepairing;
    world_.ClearNews();
    woken_ = false;
    ++echoes_;
    repair_work_ += options_.max_repair_work / kNoticesPerRepair;
  }
  const int64_t spent_before = budget.spent();
  if (progress_ != Progress::kRepairing && guard_.has_work()) {
    MUSTER_ASSIGN_OR_RETURN(const size_t taken_away, guard_.Work(budget));
    reassignments_ += taken_away;
  } else {
    MUSTER_ASSIGN_OR_RETURN(progress_, solver_->Work(budget, proposal_));
  }
  budget.Spend(1);
  repair_work_ += budget.spent() - spent_before;
  return CommitProposal();
}

absl::Status Engine::CommitProposal() {
  if (proposal_.empty()) return absl::OkStatus();
  guard_.Notice(proposal_);
  MUSTER_ASSIGN_OR_RETURN(const size_t taken_away, world_.Commit(proposal_));
  reassignments_ += taken_away;
  proposal_.clear();
  return absl::OkStatus();
}

void Engine::Conclude() {
  // What the solver holds may name things that have gone since its last notice.
  if (solver_ == nullptr || HasNews()) return;
  if (std::exchange(progress_, Progress::kIdle) != Progress::kIdle) solver_->Conclude(proposal_);
  absl::Status status = CommitProposal();
  if (status.ok() && guard_.has_work()) {
    Budget budget(kWorkOfLastGuard);
    const absl::StatusOr<size_t> taken_away = guard_.Work(budget);
    reassignments_ += taken_away.value_or(0);
    status = taken_away.status();
    guard_.GiveUp();
    // The solver has had its say. A new one starts from this allocation at the next change or event.
    if (HasNews()) solver_.reset();
  }
  if (!status.ok()) StopSolver(std::move(status));
}

void Engine::StopSolver(absl::Status reason) {
  fault_ = std::move(reason);
  solver_.reset();
  proposal_.clear();
  progress_ = Progress::kIdle;
}

Seconds Engine::NextEvent() const {
  if (solver_ == nullptr) return world_.NextEvent();
  return std::min(world_.NextEvent(), std::max(solver_->NextWakeup(), world_.now() + 1));
}

void Engine::Jump() {
  const Seconds time = std::min(target_, NextEvent());
  woken_ = solver_ != nullptr && solver_->NextWakeup() <= time;
  const bool is_event = time == world_.NextEvent();
  world_.AdvanceTo(time);
  guard_.Forgive();
  echoes_ = 0;
  if (is_event && solver_ == nullptr && fault_.ok()) StartSolver();
}

std::optional<double> Engine::Bound() const {
  if (solver_ == nullptr) return restored_bound_;
  return repairing() ? std::nullopt : world_.BoundFrom(solver_->Bound());
}

}  // namespace muster
