#include "server/live/core.h"

#include <chrono>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "server/codec/read_specs.h"
#include "server/codec/state.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"
#include "solvers/problem/warnings.h"

namespace muster {
namespace {

std::string NewEpoch() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x", entropy(), entropy());
}

// Keeps only the last update, as the place from which the new stream goes on.
void StartNewEpoch(v1::InstanceState& state) {
  state.set_epoch(NewEpoch());
  if (state.updates().empty()) return;
  state.mutable_updates()->DeleteSubrange(0, state.updates_size() - 1);
  state.mutable_updates(0)->set_epoch(state.epoch());
}

absl::Status CheckUpdates(const v1::InstanceState& state) {
  constexpr uint64_t kLargestCounter = uint64_t{1} << 62;
  if (state.revision() == 0 || state.revision() > kLargestCounter) {
    return absl::InvalidArgumentError("revision is missing or out of range");
  }
  if (state.updates().empty() && !state.assignments().empty()) {
    return absl::InvalidArgumentError("updates is empty, but there are assignments");
  }
  uint64_t previous = 0;
  for (const Update& update : state.updates()) {
    const bool follows = previous == 0 ? update.sequence() > 0 : update.sequence() == previous + 1;
    if (!follows || update.sequence() > kLargestCounter || update.revision() > state.revision()) {
      return absl::InvalidArgumentError(absl::StrFormat("updates: sequence %d is out of place", update.sequence()));
    }
    previous = update.sequence();
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<InstanceCore>> InstanceCore::Create(const v1::Problem& problem, const Runtime& runtime,
                                                                   std::vector<std::string>* warnings) {
  MUSTER_ASSIGN_OR_RETURN(ProblemSpec spec, ReadProblem(problem, runtime.limits.id_bytes));
  if (spec.config.wall_clock) spec.config.start_time = static_cast<Seconds>(runtime.wall_time());
  if (warnings != nullptr) *warnings = WarningsOf(spec);
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Engine> engine, Engine::Create(std::move(spec), runtime.engine_options()));
  return std::unique_ptr<InstanceCore>(new InstanceCore(std::move(engine), NewEpoch(), runtime));
}

absl::StatusOr<std::unique_ptr<InstanceCore>> InstanceCore::Restore(v1::InstanceState& state, Source source,
                                                                    const Runtime& runtime) {
  const bool is_export = source == Source::kExport;
  MUSTER_ASSIGN_OR_RETURN(const SavedWorld world,
                          ReadSavedWorld(state, is_export ? runtime.limits.id_bytes : Dialect::kAnyIdLength));
  MUSTER_RETURN_IF_ERROR(CheckUpdates(state));
  if (is_export) {
    StartNewEpoch(state);
    state.clear_assignments();
    state.clear_breaks();
    WriteAssignments(world.assignments, world.config.model, *state.mutable_assignments(), *state.mutable_breaks());
  }
  const Update& last = state.updates().empty() ? Update::default_instance() : *state.updates().rbegin();
  const EngineState rest{.clock_target = state.clock_target(),
                         .caught_up = state.caught_up(),
                         .traffic = ReadTraffic(last.total_stats()),
                         .reassignments = last.total_stats().reassignments(),
                         .bound = last.has_bound() ? std::optional(last.bound()) : std::nullopt,
                         .fault = ReadFault(last.fault())};
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Engine> engine,
                          Engine::Restore(world, rest, runtime.engine_options(), is_export));

  std::unique_ptr<InstanceCore> core(new InstanceCore(std::move(engine), state.epoch(), runtime));
  core->revision_ = core->saved_revision_ = state.revision();
  core->answered_revision_ = last.revision();
  core->saved_caught_up_ = state.caught_up();
  core->reporter_.Resume(last, *core->engine_);
  for (const v1::RememberedRequest& request : state.requests()) core->ledger_.Remember(request);
  return core;
}

InstanceCore::InstanceCore(std::unique_ptr<Engine> engine, std::string epoch, const Runtime& runtime)
    : engine_(std::move(engine)), ledger_(runtime.limits.request_ids), reporter_(std::move(epoch)) {
  if (runtime.committer != nullptr) engine_->world().TrackUnsaved();
}

absl::Status InstanceCore::CheckRevision(std::optional<uint64_t> expected) const {
  if (!expected || *expected == revision_) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrFormat("expected_revision is %d, but the instance is at revision %d", *expected, revision_));
}

void InstanceCore::Remember(const RequestKey& key, const Answer& answer) {
  if (key.id.empty() || absl::IsResourceExhausted(answer.status())) return;
  ledger_.Remember(key, answer);
  ++unsaved_requests_;
}

Answer InstanceCore::Apply(Batch batch, std::optional<uint64_t> expected_revision) {
  MUSTER_RETURN_IF_ERROR(CheckRevision(expected_revision));
  MUSTER_RETURN_IF_ERROR(engine_->Apply(std::move(batch)));
  return ++revision_;
}

void InstanceCore::Step(Budget& budget) {
  const auto start = std::chrono::steady_clock::now();
  engine_->Step(budget);
  reporter_.AddSolveTime(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

SharedUpdate InstanceCore::Report() {
  if (engine_->caught_up()) answered_revision_ = revision_;
  return reporter_.Report(*engine_, answered_revision_);
}

bool InstanceCore::HasUnsaved() const {
  return revision_ != saved_revision_ || unsaved_requests_ > 0 || engine_->world().HasUnsaved() ||
         (engine_->caught_up() && !saved_caught_up_);
}

v1::StoredRecord InstanceCore::TakeRecord(bool whole) {
  v1::StoredRecord record;
  SavedWorld changed = engine_->world().TakeUnsaved();
  if (whole) {
    *record.mutable_state() = Export();
  } else {
    WriteSavedWorld(std::move(changed), record);
    WriteHead(*record.mutable_state());
    ledger_.WriteLatest(unsaved_requests_, *record.mutable_state()->mutable_requests());
  }
  saved_revision_ = revision_;
  saved_caught_up_ = engine_->caught_up();
  unsaved_requests_ = 0;
  return record;
}

v1::InstanceState InstanceCore::Export() {
  v1::StoredRecord record;
  WriteSavedWorld(engine_->world().Save(), record);
  WriteHead(*record.mutable_state());
  ledger_.WriteLatest(ledger_.size(), *record.mutable_state()->mutable_requests());
  return std::move(*record.mutable_state());
}

void InstanceCore::WriteHead(v1::InstanceState& state) const {
  state.set_epoch(epoch());
  state.set_revision(revision_);
  state.set_clock_target(engine_->clock_target());
  state.set_caught_up(engine_->caught_up());
}

}  // namespace muster
