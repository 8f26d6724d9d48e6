#include "server/live/instance.h"

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "server/codec/write.h"
#include "server/live/log.h"
#include "solvers/model/status.h"
#include "solvers/model/text.h"

namespace muster {
namespace {

constexpr auto kTurnLength = std::chrono::milliseconds(1);
// An alarm is never further off than this, so that one made needless by a later change is soon gone.
constexpr Seconds kLongestSleep = 60;

std::string NewEpoch() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x", entropy(), entropy());
}

absl::Status CheckRevision(std::optional<uint64_t> expected, uint64_t revision) {
  if (!expected || *expected == revision) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrFormat("expected_revision is %d, but the instance is at revision %d", *expected, revision));
}

template <typename Duration>
double InSeconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

}  // namespace

Instance::Instance(std::string name, std::unique_ptr<Engine> engine, const Runtime& runtime)
    : name_(std::move(name)),
      runtime_(runtime),
      dialect_{engine->world().problem().config.model, engine->world().problem().config.metric},
      wall_clock_(engine->world().problem().config.wall_clock),
      feed_(NewEpoch(), runtime.limits),
      engine_(std::move(engine)),
      ledger_(runtime.limits.request_ids),
      reporter_(feed_.epoch()) {}

void Instance::Create(Write write) {
  Submit(std::move(write), [this] {
    return revision_ == 0 ? absl::OkStatus()
                          : absl::AlreadyExistsError("instance " + Quoted(name_) + " already exists");
  });
}

void Instance::Change(Batch batch, Write write) {
  Submit(std::move(write), [this, batch = std::move(batch)]() mutable { return engine_->Apply(std::move(batch)); });
}

void Instance::Describe(v1::GetInstanceResponse& out, std::function<void(absl::Status)> done) {
  Enqueue([this, &out, done = std::move(done)](const absl::Status& status) {
    if (status.ok()) {
      WriteProblem(engine_->world().Describe(), *out.mutable_problem());
      out.set_revision(revision_);
      out.set_time(static_cast<double>(engine_->world().now()));
    }
    done(status);
  });
}

absl::Status Instance::Close(const absl::Status& reason, std::optional<uint64_t> expected_revision) {
  std::deque<Call> refused;
  {
    const absl::MutexLock revision_lock(&revision_mutex_);
    const absl::MutexLock lock(&mutex_);
    MUSTER_RETURN_IF_ERROR(closed_);
    MUSTER_RETURN_IF_ERROR(CheckRevision(expected_revision, revision_));
    closed_ = reason;
    refused.swap(queue_);
  }
  feed_.Close(reason);
  for (const Call& call : refused) call(reason);
  return absl::OkStatus();
}

void Instance::Enqueue(Call call) {
  absl::Status refusal;
  {
    const absl::MutexLock lock(&mutex_);
    refusal = closed_;
    if (refusal.ok() && queue_.size() < runtime_.limits.queued_changes) {
      queue_.push_back(std::move(call));
      Schedule();
      return;
    }
  }
  refusal.Update(absl::ResourceExhaustedError(
      absl::StrFormat("instance %s has %d calls waiting, which is the limit max-queued-changes", Quoted(name_),
                      runtime_.limits.queued_changes)));
  call(refusal);
}

void Instance::Schedule() {
  if (std::exchange(scheduled_, true)) return;
  runtime_.pool.Post([self = shared_from_this()] { self->Turn(); });
}

void Instance::Submit(Write write, std::function<absl::Status()> apply) {
  Enqueue(
      [this, write = std::move(write), apply = std::move(apply), arrived = Clock::now()](const absl::Status& status) {
        if (!status.ok()) return write.done(status);
        const uint64_t before = revision_;
        Answer answer = Accept(write, apply);
        if (revision_ != before) unanswered_.push_back(arrived);
        write.done(std::move(answer));
      });
}

Answer Instance::Accept(const Write& write, const std::function<absl::Status()>& apply) {
  if (std::optional<Answer> first = ledger_.Recall(write.key)) return *std::move(first);
  const absl::MutexLock revision_lock(&revision_mutex_);
  {
    const absl::MutexLock lock(&mutex_);
    MUSTER_RETURN_IF_ERROR(closed_);
  }
  absl::Status status = CheckRevision(write.expected_revision, revision_);
  if (status.ok()) status = apply();
  Answer answer = status.ok() ? Answer(++revision_) : Answer(status);
  ledger_.Remember(write.key, answer);
  return answer;
}

void Instance::Turn() {
  const Clock::time_point until = Clock::now() + kTurnLength;
  do {
    if (revision_ == 0 || engine_->caught_up()) TakeCalls(until);
    Step(until);
  } while (!engine_->idle() && Clock::now() < until);
  if (engine_->repairing()) Publish();

  const absl::MutexLock lock(&mutex_);
  scheduled_ = false;
  if (!closed_.ok()) return;
  if (!engine_->idle() || !queue_.empty() || catching_up_) {
    Schedule();
  } else if (wall_clock_) {
    SetAlarm();
  }
}

void Instance::TakeCalls(Clock::time_point until) {
  // The wall clock is read once before calls are taken: if catching up is slow, they must still get their turn.
  if (wall_clock_ && revision_ > 0 && !std::exchange(catching_up_, false)) {
    engine_->RunClockTo(static_cast<Seconds>(runtime_.wall_time()));
    catching_up_ = !engine_->caught_up();
    if (catching_up_) return;
  }
  do {
    Call call;
    {
      const absl::MutexLock lock(&mutex_);
      if (queue_.empty()) return;
      call = std::move(queue_.front());
      queue_.pop_front();
    }
    call(absl::OkStatus());
  } while (!engine_->clock_is_behind() && Clock::now() < until);
}

void Instance::Step(Clock::time_point until) {
  if (!engine_->idle()) {
    const Clock::time_point start = Clock::now();
    Budget budget(Budget::kUnlimited, [until] { return Clock::now() >= until; });
    engine_->Step(budget);
    reporter_.AddSolveTime(InSeconds(Clock::now() - start));
  }
  if (!engine_->repairing()) Publish();
}

void Instance::Publish() {
  const bool answers_changes = engine_->caught_up();
  if (answers_changes) answered_revision_ = revision_;
  if (answered_revision_ == 0) return;
  if (SharedUpdate update = reporter_.Report(*engine_, answered_revision_)) feed_.Publish(std::move(update));
  if (answers_changes) {
    for (const auto arrived : unanswered_) runtime_.observe_latency(dialect_.model, InSeconds(Clock::now() - arrived));
    unanswered_.clear();
  }
  if (!std::exchange(faulted_, !engine_->fault().ok()) && faulted_) {
    Log(LogLevel::kError, "solver stopped",
        {{"instance", name_}, {"solver", engine_->solver_name()}, {"cause", engine_->fault().ToString()}});
  }
}

void Instance::SetAlarm() {
  if (engine_->NextEvent() == kNever) return;
  const double now = runtime_.wall_time();
  const Seconds due = std::min(engine_->NextEvent(), static_cast<Seconds>(now) + kLongestSleep);
  if (alarm_ <= due) return;
  alarm_ = due;
  runtime_.pool.PostAt(absl::Now() + absl::Seconds(static_cast<double>(due) - now), [weak = weak_from_this(), due] {
    const std::shared_ptr<Instance> self = weak.lock();
    if (self == nullptr) return;
    const absl::MutexLock lock(&self->mutex_);
    if (self->alarm_ == due) self->alarm_ = kNever;
    self->Schedule();
  });
}

}  // namespace muster
