#include "server/live/instance.h"

#include <algorithm>
#include <cmath>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "server/codec/state.h"
#include "server/codec/write.h"
#include "server/codec/write_explanation.h"
#include "server/live/log.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

constexpr auto kTurnLength = std::chrono::milliseconds(1);
// Improvement is for spare time: this often it offers its core to any thread that waits, such as one with a call.
constexpr auto kYieldPeriod = std::chrono::microseconds(40);
// An alarm is never further off than this, so that one made needless by a later change is soon gone.
constexpr double kLongestSleep = 60;
// With this many updates waiting for the store, the instance waits too.
constexpr size_t kMaxWaitingUpdates = 256;
constexpr uint32_t kUsualRunnersUp = 5;
constexpr uint32_t kMaxRunnersUp = 1000;

struct StoredInstance {
  std::vector<std::string> records;
  v1::InstanceState state;
  std::unique_ptr<InstanceCore> core;
};

absl::StatusOr<StoredInstance> ReadStored(const std::string& name, const Runtime& runtime) {
  StoredInstance stored;
  MUSTER_ASSIGN_OR_RETURN(stored.records, runtime.committer->store().Read(name));
  if (stored.records.empty()) return absl::NotFoundError("instance " + Quoted(name) + " is not in the store");
  MUSTER_ASSIGN_OR_RETURN(stored.state, FoldRecords(stored.records));
  MUSTER_ASSIGN_OR_RETURN(stored.core, InstanceCore::Restore(stored.state, InstanceCore::Source::kStore, runtime));
  return stored;
}

Dialect DialectOf(InstanceCore& core, const Runtime& runtime) {
  const Config& config = core.engine().world().problem().config;
  return {config.model, config.metric, runtime.limits.id_bytes};
}

}  // namespace

Instance::Instance(std::string name, std::unique_ptr<InstanceCore> core, const v1::InstanceState* state,
                   const Runtime& runtime, int64_t fence)
    : name_(std::move(name)),
      fence_(fence),
      runtime_(runtime),
      dialect_(DialectOf(*core, runtime)),
      wall_clock_(core->engine().world().problem().config.wall_clock),
      feed_(core->epoch(), runtime.limits),
      core_(std::move(core)),
      outbox_(name_, fence, feed_, runtime.committer != nullptr) {
  if (state != nullptr) feed_.Reset(*state);
}

absl::StatusOr<std::shared_ptr<Instance>> Instance::Load(const std::string& name, const Runtime& runtime,
                                                         int64_t fence) {
  MUSTER_ASSIGN_OR_RETURN(StoredInstance stored, ReadStored(name, runtime));
  auto instance = std::make_shared<Instance>(name, std::move(stored.core), &stored.state, runtime, fence);
  instance->outbox_.Resume(stored.records);
  instance->exists_ = instance->created_ = true;
  const absl::MutexLock lock(&instance->mutex_);
  instance->Schedule();
  return instance;
}

void Instance::Create(Write write) {
  write.abandoned = nullptr;
  Submit(std::move(write), [this]() -> Answer {
    if (std::exchange(created_, true)) return absl::AlreadyExistsError("instance " + Quoted(name_) + " already exists");
    outbox_.Post([this](const absl::Status& status) {
      if (!status.ok()) return Close(status);
      exists_ = true;
      Log(LogLevel::kInfo, "instance created", {{"instance", name_}});
    });
    return core_->revision();
  });
}

void Instance::Change(Batch batch, Write write) {
  const std::optional<uint64_t> expected = write.expected_revision;
  Submit(std::move(write),
         [this, expected, batch = std::move(batch)]() mutable { return core_->Apply(std::move(batch), expected); });
}

void Instance::Submit(Write write, std::function<Answer()> apply) {
  Enqueue(calls_, [this, write = std::move(write), apply = std::move(apply),
                   arrived = Clock::now()](const absl::Status& refusal) {
    if (!refusal.ok()) return write.done(refusal);
    if (write.abandoned && write.abandoned()) return write.done(absl::CancelledError("the caller has given up"));
    if (!storage_fault_.ok()) return write.done(storage_fault_);
    std::optional<Answer> answer = created_ ? core_->Recall(write.key) : std::nullopt;
    if (!answer) {
      answer = apply();
      core_->Remember(write.key, *answer);
      if (answer->ok()) unanswered_.push_back(arrived);
    }
    outbox_.Post([done = write.done, answer = *std::move(answer)](const absl::Status& status) {
      done(status.ok() ? answer : status);
    });
  });
}

void Instance::Describe(v1::GetInstanceResponse& out, Done done) {
  Inspect(
      [this, &out] {
        out.Clear();
        WriteProblem(core_->engine().world().Describe(), *out.mutable_problem());
        out.set_revision(core_->revision());
        out.set_time(static_cast<double>(core_->engine().world().now()));
      },
      std::move(done));
}

void Instance::Export(v1::InstanceState& out, Done done) {
  Inspect(
      [this, &out] {
        if (storage_fault_.ok()) Publish();
        out = core_->Export();
        if (const SharedUpdate latest = outbox_.LatestUpdate()) *out.add_updates() = *latest;
      },
      std::move(done));
}

void Instance::Explain(const v1::ExplainRequest& request, v1::ExplainResponse& out, Done done) {
  auto result = std::make_shared<absl::StatusOr<Explanation>>();
  Inspect(
      [this, &request, &out, result] {
        const World& world = core_->engine().world();
        const size_t count = request.has_runners_up() ? std::min(request.runners_up(), kMaxRunnersUp) : kUsualRunnersUp;
        *result = request.has_task() ? ExplainTask(world, request.task(), count)
                                     : ExplainAgent(world, request.agent(), count);
        out.set_revision(core_->revision());
      },
      [&out, result, done = std::move(done)](const absl::Status& status) {
        if (status.ok() && result->ok()) WriteExplanation(**result, *out.mutable_explanation());
        done(status.ok() ? result->status() : status);
      });
}

void Instance::Preview(PreviewRequest request, v1::PreviewChangesResponse& out, Done done) {
  auto saved = std::make_shared<SavedWorld>();
  Inspect(
      [this, &out, saved] {
        *saved = core_->engine().world().Save();
        out.set_revision(core_->revision());
      },
      [&runtime = runtime_, &out, saved, request = std::make_shared<PreviewRequest>(std::move(request)),
       done = std::move(done)](const absl::Status& status) {
        status.ok() ? StartPreview(runtime, std::move(*saved), std::move(*request), out, done) : done(status);
      });
}

void Instance::Inspect(std::function<void()> read, Done done) {
  Enqueue(calls_, [this, read = std::move(read), done = std::move(done)](const absl::Status& refusal) {
    if (!refusal.ok()) return done(refusal);
    if (core_ == nullptr) return done(storage_fault_);
    read();
    if (!storage_fault_.ok()) return done(absl::OkStatus());
    // What was read may yet be lost. It is then read again, from what the store has.
    outbox_.Post([this, read, done](const absl::Status& status) { status.ok() ? done(status) : Inspect(read, done); });
  });
}

void Instance::Delete(std::optional<uint64_t> expected_revision, std::string tombstone, Done done) {
  Enqueue(deletions_, [this, expected_revision, tombstone = std::move(tombstone),
                       done = std::move(done)](const absl::Status& refusal) {
    if (!refusal.ok()) return done(refusal);
    if (core_ == nullptr) return done(storage_fault_);
    if (const absl::Status status = core_->CheckRevision(expected_revision); !status.ok()) return done(status);
    outbox_.PostDeletion(tombstone);
    outbox_.Post(done);
  });
}

void Instance::Close(const absl::Status& reason) {
  std::deque<Call> refused;
  {
    const absl::MutexLock lock(&mutex_);
    closed_.Update(reason);
    exists_ = false;
    refused.swap(calls_);
    std::ranges::move(std::exchange(deletions_, {}), std::back_inserter(refused));
  }
  feed_.Close(reason);
  for (const Call& call : refused) call(reason);
}

bool Instance::closed() {
  const absl::MutexLock lock(&mutex_);
  return !closed_.ok();
}

void Instance::AwaitRest(absl::Time deadline) {
  const auto is_at_rest = [this] { return !scheduled_ && !writing_; };
  const absl::MutexLock lock(&mutex_);
  mutex_.AwaitWithDeadline(absl::Condition(&is_at_rest), deadline);
}

void Instance::Enqueue(std::deque<Call>& queue, Call call) {
  absl::ReleasableMutexLock lock(&mutex_);
  const size_t most = runtime_.limits.queued_changes;
  if (closed_.ok() && queue.size() < most) {
    queue.push_back(std::move(call));
    has_calls_ = !calls_.empty();
    return Schedule();
  }
  const absl::Status refusal =
      closed_.ok() ? LimitPassed("calls waiting for instance " + Quoted(name_), most + 1, "max-queued-changes", most)
                   : closed_;
  lock.Release();
  call(refusal);
}

void Instance::Schedule() {
  if (std::exchange(scheduled_, true)) return;
  runtime_.pool.Post([self = shared_from_this()] { self->Turn(); });
}

void Instance::WakeAt(absl::Time time) {
  if (alarm_ <= time) return;
  alarm_ = time;
  runtime_.pool.PostAt(time, [weak = weak_from_this(), time] {
    const std::shared_ptr<Instance> self = weak.lock();
    if (self == nullptr) return;
    const absl::MutexLock lock(&self->mutex_);
    if (self->alarm_ == time) self->alarm_ = absl::InfiniteFuture();
    self->Schedule();
  });
}

void Instance::Turn() {
  absl::ReleasableMutexLock lock(&mutex_);
  const std::optional<absl::Status> written = std::exchange(write_result_, std::nullopt);
  const bool may_work = closed_.ok() && deletions_.empty();
  lock.Release();

  if (written) SettleWrite(*written);
  if (!storage_fault_.ok() && absl::Now() >= paused_until_) {
    paused_until_ = absl::Now() + runtime_.storage_pause;
    if (core_ != nullptr || Reload().ok()) storage_fault_ = absl::OkStatus();
  }
  if (!storage_fault_.ok()) {
    while (RunNext(calls_)) continue;
  } else if (may_work && MayWork()) {
    Work();
  }
  Flush();
  if (outbox_.empty() && !outbox_.deleting() && RunNext(deletions_)) Flush();
  PlanNextTurn();
}

void Instance::SettleWrite(const absl::Status& status) {
  if (status.ok()) return outbox_.Settle(status);
  storage_fault_ = absl::UnavailableError(absl::StrCat("the store cannot be written: ", status.message()));
  paused_until_ = absl::Now() + runtime_.storage_pause;
  unanswered_.clear();
  catching_up_ = false;
  if (runtime_.store_is_shared) {
    Log(LogLevel::kWarning, absl::IsAborted(status) ? "write fenced" : "write failed",
        {{"instance", name_}, {"cause", status.message()}});
    paused_until_ = absl::InfiniteFuture();
    core_.reset();
    Close(storage_fault_);
    return outbox_.Settle(storage_fault_);
  }
  outbox_.Settle(storage_fault_);
  if (const absl::Status reloaded = Reload(); !reloaded.ok() && exists_) {
    Log(LogLevel::kError, "instance cannot be read from the store",
        {{"instance", name_}, {"cause", reloaded.message()}});
  }
}

absl::Status Instance::Reload() {
  core_.reset();
  MUSTER_ASSIGN_OR_RETURN(StoredInstance stored, ReadStored(name_, runtime_));
  core_ = std::move(stored.core);
  feed_.Reset(stored.state);  // A commit that was reported as failed may have happened.
  outbox_.Resume(stored.records);
  return absl::OkStatus();
}

bool Instance::RunNext(std::deque<Call>& queue) {
  absl::ReleasableMutexLock lock(&mutex_);
  if (queue.empty()) return false;
  const Call call = std::move(queue.front());
  queue.pop_front();
  has_calls_ = !calls_.empty();
  lock.Release();
  call(absl::OkStatus());
  return true;
}

bool Instance::MayWork() const { return !outbox_.deleting() && outbox_.waiting_updates() < kMaxWaitingUpdates; }

void Instance::Work() {
  Engine& engine = core_->engine();
  const Clock::time_point until = Clock::now() + kTurnLength;
  if (!created_) RunNext(calls_);
  do {
    if (engine.caught_up()) TakeCalls(until);
    if (!engine.idle()) {
      const bool gives_way = engine.caught_up();
      Clock::time_point yield_at = gives_way ? Clock::now() + kYieldPeriod : Clock::time_point::max();
      Budget budget(Budget::kUnlimited, [&] {
        const Clock::time_point now = Clock::now();
        if (now >= yield_at) {
          std::this_thread::yield();
          yield_at = now + kYieldPeriod;
        }
        return (gives_way && has_calls_) || now >= until;
      });
      core_->Step(budget);
    }
    if (engine.repairing()) continue;
    Publish();
    if (runtime_.committer == nullptr) Flush();
  } while (!engine.idle() && MayWork() && Clock::now() < until);
  if (engine.repairing()) Publish();
}

void Instance::TakeCalls(Clock::time_point until) {
  Engine& engine = core_->engine();
  // The wall clock is read once before calls are taken: if catching up is slow, they must still get their turn.
  if (wall_clock_ && !std::exchange(catching_up_, false)) {
    engine.RunClockTo(static_cast<Seconds>(runtime_.wall_time()));
    catching_up_ = !engine.caught_up();
    if (catching_up_) return;
  }
  while (RunNext(calls_) && !engine.clock_is_behind() && Clock::now() < until) continue;
}

void Instance::Publish() {
  const Engine& engine = core_->engine();
  if (SharedUpdate update = core_->Report()) outbox_.Post(std::move(update));
  if (engine.caught_up() && !unanswered_.empty()) {
    outbox_.Post([this, arrivals = std::exchange(unanswered_, {})](const absl::Status& status) {
      if (!status.ok()) return;
      for (const Clock::time_point arrived : arrivals) {
        runtime_.observe_latency(dialect_.model, std::chrono::duration<double>(Clock::now() - arrived).count());
      }
    });
  }
  if (!std::exchange(faulted_, !engine.fault().ok()) && faulted_) {
    Log(LogLevel::kError, "solver stopped",
        {{"instance", name_}, {"solver", engine.solver_name()}, {"cause", engine.fault().ToString()}});
  }
}

void Instance::Flush() {
  // Deleting an instance is how a full disk gets space, so a pause does not hold it back.
  if (core_ == nullptr || !created_ || (!storage_fault_.ok() && !outbox_.deleting())) return;
  std::optional<StoreWrite> write = outbox_.Flush(*core_);
  if (!write) return;
  runtime_.committer->Submit(*std::move(write), [self = shared_from_this()](const absl::Status& status) {
    const absl::MutexLock lock(&self->mutex_);
    self->write_result_ = status;
    self->Schedule();
  });
}

void Instance::PlanNextTurn() {
  const absl::MutexLock lock(&mutex_);
  scheduled_ = false;
  writing_ = outbox_.in_flight();
  if (write_result_) return Schedule();
  if (!closed_.ok() || outbox_.deleting()) return;
  if (!deletions_.empty()) return outbox_.in_flight() ? void() : Schedule();
  if (!storage_fault_.ok()) return calls_.empty() ? WakeAt(paused_until_) : Schedule();
  if (!MayWork()) return;
  const Engine& engine = core_->engine();
  if (!engine.idle() || !calls_.empty() || catching_up_) return Schedule();
  if (wall_clock_ && engine.NextEvent() != kNever) {
    // In whole seconds, so that turns which wait for the same event share one alarm.
    const double now = runtime_.wall_time();
    const double due = std::min(static_cast<double>(engine.NextEvent()), std::floor(now) + kLongestSleep);
    WakeAt(absl::FromUnixSeconds(static_cast<int64_t>(due)));
  }
}

}  // namespace muster
