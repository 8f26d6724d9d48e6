#include "cli/replayer.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "cli/scenario_flags.h"
#include "client/feed.h"
#include "client/watch.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr int kMaxTasksInBatch = 500;
constexpr absl::Duration kInterruptCheck = absl::Milliseconds(100);

// While one exists, the first SIGINT or SIGTERM is only noted. A second ends the program as usual.
class InterruptNote {
 public:
  InterruptNote() : on_interrupt_(std::signal(SIGINT, &Note)), on_terminate_(std::signal(SIGTERM, &Note)) {}
  InterruptNote(const InterruptNote&) = delete;
  InterruptNote& operator=(const InterruptNote&) = delete;
  ~InterruptNote() {
    std::signal(SIGINT, on_interrupt_);
    std::signal(SIGTERM, on_terminate_);
  }

  static absl::Status Check() { return noted_ ? absl::CancelledError("interrupted") : absl::OkStatus(); }

 private:
  static void Note(int signal) {
    noted_ = true;
    std::signal(signal, SIG_DFL);
  }

  static inline std::atomic<bool> noted_ = false;
  void (*on_interrupt_)(int);
  void (*on_terminate_)(int);
};

// One run on an instance that exists and has the fleet.
class Replayer {
 public:
  Replayer(const Client& client, const ReplayOptions& options)
      : options_(options),
        feed_(client, {.window = options.lead / 2}),
        watch_(client, {.instance = options.instance, .reconnect_for = options.timeout}) {}

  absl::StatusOr<ReplayResult> Run(const std::vector<Scenario::Call>& calls) {
    const absl::Time started = absl::Now();
    MUSTER_RETURN_IF_ERROR(TakeUpdate());  // The snapshot: from here on, no outcome is missed.
    double last_deadline = 0;
    for (size_t i = 0; i < calls.size(); ++i) {
      *batch_.add_changes()->mutable_add_task()->mutable_task() = CallTask(calls[i]);
      last_deadline = std::max(last_deadline, calls[i].deadline);
      if (i + 1 == calls.size() || calls[i + 1].release > calls[i].release) {
        MUSTER_RETURN_IF_ERROR(SendBatch(calls[i].release));
      } else if (batch_.changes_size() >= kMaxTasksInBatch && calls[i].release > time_) {
        // Only hidden tasks may go ahead. A solver would act on the others before it had seen them all.
        MUSTER_RETURN_IF_ERROR(SendBatch(time_));
      }
    }
    MUSTER_RETURN_IF_ERROR(SendBatch(std::floor(last_deadline) + 1));
    MUSTER_RETURN_IF_ERROR(feed_.Flush());
    MUSTER_RETURN_IF_ERROR(CatchUp(0));
    if (result_.tasks != calls.size()) {
      return absl::DataLossError(
          absl::StrCat("the watch gave ", result_.tasks, " outcomes for ", calls.size(), " tasks"));
    }
    result_.elapsed = absl::Now() - started;
    return std::move(result_);
  }

 private:
  // Sends the tasks gathered so far, and moves the clock to `time`.
  absl::Status SendBatch(double time) {
    if (time > time_) batch_.add_changes()->mutable_advance_clock()->set_to(time);
    time_ = time;
    batch_.set_instance(options_.instance);
    MUSTER_RETURN_IF_ERROR(feed_.Send(std::exchange(batch_, {})));
    // The feed's window is the other half of the lead.
    return CatchUp(options_.lead / 2 - 1);
  }

  // Reads the watch until it is within `slack` of the latest revision that is known to be accepted.
  absl::Status CatchUp(uint64_t slack) {
    while (watch_.current().revision() + slack < feed_.revision()) MUSTER_RETURN_IF_ERROR(TakeUpdate());
    return absl::OkStatus();
  }

  absl::StatusOr<v1::WatchAllocationResponse> AwaitUpdate() {
    const absl::Time deadline = absl::Now() + options_.timeout;
    do {
      MUSTER_RETURN_IF_ERROR(InterruptNote::Check());
      absl::StatusOr<v1::WatchAllocationResponse> update = watch_.Next(kInterruptCheck);
      if (!absl::IsDeadlineExceeded(update.status())) return update;
    } while (absl::Now() < deadline);
    return absl::DeadlineExceededError(
        absl::StrCat("no new allocation for ", absl::FormatDuration(options_.timeout), "; --timeout allows longer"));
  }

  absl::Status TakeUpdate() {
    MUSTER_ASSIGN_OR_RETURN(const v1::WatchAllocationResponse update, AwaitUpdate());
    if (update.has_fault()) {
      return {static_cast<absl::StatusCode>(update.fault().code()),
              absl::StrCat("solver ", update.solver(), " stopped: ", update.fault().message())};
    }
    for (const v1::Outcome& outcome : update.outcomes()) {
      ++result_.tasks;
      if (outcome.ending() == v1::ENDING_COMPLETED) ++result_.completed;
      if (outcome.has_first_arrival()) result_.responses.push_back(outcome.first_arrival() - outcome.release());
    }
    result_.solver = update.solver();
    result_.stats = update.total_stats();
    if (options_.on_update) options_.on_update(update);
    return absl::OkStatus();
  }

  const ReplayOptions& options_;
  Feed feed_;
  Watch watch_;
  v1::StreamChangesRequest batch_;
  double time_ = 0;
  ReplayResult result_;
};

}  // namespace

absl::StatusOr<ReplayResult> Replay(const Client& client, const Scenario& scenario, const ReplayOptions& options) {
  const InterruptNote interrupts;
  v1::CreateInstanceRequest create;
  create.set_instance(options.instance);
  *create.mutable_problem() = FleetProblem(scenario);
  create.mutable_problem()->mutable_config()->MergeFrom(options.config);
  MUSTER_RETURN_IF_ERROR(client.CreateInstance(std::move(create)).status());

  absl::StatusOr<ReplayResult> result = Replayer(client, options).Run(scenario.calls);

  v1::DeleteInstanceRequest removal;
  removal.set_instance(options.instance);
  const absl::Status deleted = client.DeleteInstance(removal).status();
  if (result.ok() && !deleted.ok()) return deleted;
  return result;
}

}  // namespace muster
