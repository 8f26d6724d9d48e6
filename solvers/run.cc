#include "solvers/run.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/problem/warnings.h"
#include "solvers/world/explain/explanation.h"

namespace muster {
namespace {

// Of a time limit, what improvement may use. The rest is kept for repairs and for running to the end.
constexpr double kImprovementShare = 0.9;
constexpr double kPlanningShare = 0.98;  // The same where the plan is not played out.

class OfflineRun {
 public:
  OfflineRun(Engine& engine, RunOptions options)
      : engine_(engine),
        world_(engine.world()),
        traits_(world_.problem().traits),
        options_(std::move(options)),
        tasks_(world_.Count().tasks) {}

  absl::StatusOr<RunResult> ToEnd() {
    MUSTER_RETURN_IF_ERROR(CatchUp());
    if (world_.upcoming().size() == 0 && options_.script.empty()) result_.bound = engine_.Bound();
    for (TimedChange& scripted : options_.script) {
      MUSTER_RETURN_IF_ERROR(RunUntil(scripted.time));
      engine_.RunClockTo(scripted.time);
      MUSTER_RETURN_IF_ERROR(CatchUp());
      Batch batch{.origin = Batch::Origin::kSingle};
      batch.changes.push_back(std::move(scripted.change));
      MUSTER_RETURN_IF_ERROR(engine_.Apply(std::move(batch)));
      MUSTER_RETURN_IF_ERROR(CatchUp());
    }
    MUSTER_RETURN_IF_ERROR(RunOut());
    return Finish();
  }

 private:
  absl::Status RunUntil(Seconds time) {
    while (world_.NextEvent() < time) {
      ExplainExpiring();
      engine_.RunClockTo(engine_.NextEvent());
      MUSTER_RETURN_IF_ERROR(CatchUp());
    }
    return absl::OkStatus();
  }

  absl::Status RunOut() {
    Seconds horizon = world_.now() + kGrowthHorizon;
    while (traits_.is_timed && world_.HasHope() && world_.NextEvent() != kNever) {
      if (engine_.solver_type().plans_ahead && world_.upcoming().size() == 0) break;
      if (world_.upcoming().size() > 0) horizon = world_.upcoming().NextRelease() + kGrowthHorizon;
      // Without a solver, the rest of a growth run would take time and change little.
      if (traits_.is_open_ended && (world_.now() >= horizon || result_.cut_short)) break;
      ExplainExpiring();
      engine_.RunClockTo(engine_.NextEvent());
      MUSTER_RETURN_IF_ERROR(CatchUp());
    }
    return absl::OkStatus();
  }

  // Where in the time limit the work in hand has to stop.
  double Cutoff() const {
    if (engine_.repairing()) return 1;
    const auto unreleased = static_cast<double>(world_.upcoming().size());
    if (engine_.solver_type().plans_ahead && unreleased == 0) return kPlanningShare;
    return kImprovementShare * (1 - unreleased / std::max(1.0, static_cast<double>(tasks_)));
  }

  absl::Status CatchUp() {
    while (!engine_.idle()) {
      const auto out_of_time = [this, cutoff = Cutoff()] {
        return options_.time_used && options_.time_used() >= cutoff;
      };
      Budget budget(options_.engine.max_repair_work, out_of_time);
      if (options_.time_used)
        budget.set_share_used([this, cutoff = Cutoff()] { return options_.time_used() / cutoff; });
      const bool was_repairing = engine_.repairing();
      engine_.Step(budget);
      if (was_repairing != engine_.repairing() || !out_of_time()) continue;
      result_.cut_short |= was_repairing;
      engine_.Conclude();
      if (was_repairing && traits_.is_timed) {
        engine_.StopSolver(absl::DeadlineExceededError("the time limit has passed"));
      }
    }
    Collect();
    // Seconds of growth take time even while the solver has nothing to do.
    if (traits_.is_open_ended && options_.time_used && options_.time_used() >= 1) {
      result_.cut_short = true;
    }
    return result_.cut_short && absl::IsDeadlineExceeded(engine_.fault()) ? absl::OkStatus() : engine_.fault();
  }

  void Collect() {
    std::ranges::move(world_.TakeFinishedStays(), std::back_inserter(result_.assignments));
    std::ranges::move(world_.TakeOutcomes(), std::back_inserter(result_.outcomes));
    if (options_.on_progress) options_.on_progress(result_.outcomes.size(), tasks_);
  }

  // Returns the summary, or null once the run has explained enough.
  const std::string* Explain(TaskIndex task) {
    constexpr size_t kMaxPairs = 100'000;
    constexpr size_t kLeastTasks = 20;
    const size_t count = result_.unassigned.size();
    if (count >= kLeastTasks && count * world_.problem().agents.size() > kMaxPairs) return nullptr;
    const std::string& id = world_.problem().tasks[task].id;
    return &(result_.unassigned[id] = ExplainTask(world_, id, 0)->summary);
  }

  // An expired task can no longer be asked about.
  void ExplainExpiring() {
    if (!traits_.has_schedules || world_.Count().unassigned == 0) return;
    for (const TaskIndex task : world_.problem().tasks) {
      if (!world_.allocation().IsStaffed(task) && ExpiryOf(world_.problem().tasks[task]) < engine_.NextEvent())
        Explain(task);
    }
  }

  void ExplainUnassigned() {
    constexpr size_t kMaxWarnings = 20;
    size_t count = 0;
    for (const TaskIndex task : world_.problem().tasks.InOrder()) {
      if (world_.OutlookOf(task).completes) continue;
      const std::string* const summary = Explain(task);
      if (++count <= kMaxWarnings && summary != nullptr) result_.warnings.push_back(*summary);
    }
    if (count > kMaxWarnings) result_.warnings.push_back(absl::StrCat(count - kMaxWarnings, " more tasks lack agents"));
  }

  RunResult Finish() {
    for (Assignment& standing : world_.allocation().Assignments()) {
      if (standing.end == kNever) standing.end = world_.now();
      if (standing.start <= standing.end) result_.assignments.push_back(std::move(standing));
    }
    std::sort(result_.assignments.begin(), result_.assignments.end());
    result_.solver = engine_.solver_name();
    result_.objective = world_.Objective();
    if (!traits_.is_timed) result_.bound = engine_.Bound();
    result_.end_time = world_.now();
    result_.uncontainable = world_.UncontainableIds();
    result_.counts = world_.Count();
    result_.traffic = engine_.traffic();
    result_.reassignments = engine_.reassignments();
    if (result_.cut_short) result_.warnings.emplace_back("the time limit stopped the solver before it had finished");
    for (const std::string& task : result_.uncontainable) {
      result_.warnings.push_back(
          absl::StrCat("task ", Quoted(task), " is uncontainable: it has outgrown the whole fleet"));
    }
    if (traits_.has_schedules) ExplainUnassigned();
    if (traits_.is_open_ended && result_.counts.tasks > 0) {
      result_.warnings.push_back(absl::StrCat("unfinished tasks: ", result_.counts.tasks,
                                              "; the objective is the growth until the run ended, at time ",
                                              result_.end_time));
    }
    return std::move(result_);
  }

  Engine& engine_;
  World& world_;
  const ModelTraits& traits_;
  RunOptions options_;
  size_t tasks_;
  RunResult result_;
};

}  // namespace

absl::StatusOr<RunResult> RunToEnd(ProblemSpec problem, RunOptions options) {
  problem.config.wall_clock = false;
  std::vector<std::string> warnings = WarningsOf(problem);
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(problem), options.engine));
  MUSTER_ASSIGN_OR_RETURN(RunResult result, OfflineRun(*engine, std::move(options)).ToEnd());
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  return result;
}

}  // namespace muster
