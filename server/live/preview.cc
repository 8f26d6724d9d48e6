#include "server/live/preview.h"

#include <chrono>
#include <memory>
#include <utility>

#include "server/codec/write.h"
#include "server/codec/write_explanation.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

class PreviewJob : public std::enable_shared_from_this<PreviewJob> {
 public:
  PreviewJob(const Runtime& runtime, SavedWorld world, PreviewRequest request, v1::PreviewChangesResponse& out,
             std::function<void(const absl::Status&)> done)
      : runtime_(runtime), saved_(std::move(world)), request_(std::move(request)), out_(out), done_(std::move(done)) {}

  void Schedule() {
    runtime_.pool.Post([self = shared_from_this()] {
      const absl::StatusOr<bool> is_over = self->Turn();
      is_over.ok() && !*is_over ? self->Schedule() : self->done_(is_over.status());
    });
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kMaxExplained = 20;
  static constexpr size_t kRunnersUp = 3;

  absl::StatusOr<bool> Turn() {
    if (request_.abandoned && request_.abandoned()) return absl::CancelledError("the caller has given up");
    if (engine_ == nullptr) MUSTER_RETURN_IF_ERROR(Begin());
    const Clock::time_point began = Clock::now();
    const auto turn_is_over = [began] { return Clock::now() >= began + std::chrono::milliseconds(1); };
    while (!engine_->idle() && !turn_is_over()) {
      Budget budget(Budget::kUnlimited, turn_is_over);
      engine_->Step(budget);
    }
    engine_->world().TakeFinishedStays();
    seconds_ += std::chrono::duration<double>(Clock::now() - began).count();
    if (!engine_->idle() && seconds_ < request_.time_limit) return false;
    out_.set_cut_short(!engine_->idle());
    if (engine_->clock_is_behind())
      return absl::DeadlineExceededError("time_limit has passed before the clock arrived");
    engine_->Conclude();
    MUSTER_RETURN_IF_ERROR(engine_->fault());
    Report();
    return true;
  }

  absl::Status Begin() {
    MUSTER_ASSIGN_OR_RETURN(
        engine_, Engine::Restore(std::exchange(saved_, {}), {.caught_up = true}, runtime_.engine_options(), false));
    out_.set_objective_before(engine_->world().Objective());
    for (const Change& change : request_.batch.changes) {
      if (const auto* added = std::get_if<AddTask>(&change)) named_tasks_.push_back(added->task.id);
      if (const auto* updated = std::get_if<UpdateTask>(&change)) named_tasks_.push_back(updated->task.id);
    }
    return engine_->Apply(std::move(request_.batch));
  }

  void Report() {
    World& world = engine_->world();
    WriteDifference(world.TakeDifference(), world.problem().config.model, out_);
    for (const std::string& id : named_tasks_) {
      const TaskIndex task = world.problem().tasks.Find(id);
      if (out_.unassigned_size() == kMaxExplained || (task && world.allocation().IsStaffed(task))) continue;
      const absl::StatusOr<Explanation> why = ExplainTask(world, id, kRunnersUp);
      if (why.ok() && why->assigned.empty() && !out_.unassigned().contains(id))
        WriteExplanation(*why, (*out_.mutable_unassigned())[id]);
    }
    for (const Outcome& outcome : world.TakeOutcomes()) WriteOutcome(outcome, *out_.add_outcomes());
    WriteObjective(world.Objective(), engine_->Bound(), out_);
    WriteCounts(world.Count(), *out_.mutable_counts());
  }

  const Runtime& runtime_;
  SavedWorld saved_;
  PreviewRequest request_;
  v1::PreviewChangesResponse& out_;
  const std::function<void(const absl::Status&)> done_;
  std::unique_ptr<Engine> engine_;
  std::vector<std::string> named_tasks_;
  double seconds_ = 0;
};

}  // namespace

void StartPreview(const Runtime& runtime, SavedWorld world, PreviewRequest request, v1::PreviewChangesResponse& out,
                  std::function<void(const absl::Status&)> done) {
  std::make_shared<PreviewJob>(runtime, std::move(world), std::move(request), out, std::move(done))->Schedule();
}

}  // namespace muster
