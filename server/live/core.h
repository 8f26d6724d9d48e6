#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "muster/v1/state.pb.h"
#include "server/live/reporter.h"
#include "server/live/request_ledger.h"
#include "server/live/runtime.h"

namespace muster {

// All of an instance that is stored: its engine, its revision, its recent requests and its place in its stream. It
// knows nothing of threads, callers or the store. Not thread-safe.
class InstanceCore {
 public:
  enum class Source {
    kStore,   // It is taken as it is, whatever the limits have become.
    kExport,  // It is a new instance, with a new epoch.
  };

  // At revision 1. `warnings` gets the likely mistakes in the problem.
  static absl::StatusOr<std::unique_ptr<InstanceCore>> Create(const v1::Problem& problem, const Runtime& runtime,
                                                              std::vector<std::string>* warnings = nullptr);
  // Leaves in `state` the epoch, assignments and updates with which the instance's feed starts.
  static absl::StatusOr<std::unique_ptr<InstanceCore>> Restore(v1::InstanceState& state, Source source,
                                                               const Runtime& runtime);

  const std::string& epoch() const { return reporter_.epoch(); }
  uint64_t revision() const { return revision_; }
  Engine& engine() { return *engine_; }

  absl::Status CheckRevision(std::optional<uint64_t> expected) const;
  std::optional<Answer> Recall(const RequestKey& key) const { return ledger_.Recall(key); }
  // Remembers a call's answer, unless trying again could give another.
  void Remember(const RequestKey& key, const Answer& answer);
  Answer Apply(Batch batch, std::optional<uint64_t> expected_revision);

  // One step of the engine, timed.
  void Step(Budget& budget);
  // The next update; null if a subscriber would learn nothing.
  SharedUpdate Report();

  // Whether anything but updates has changed since the last record.
  bool HasUnsaved() const;
  // These leave the updates to the caller, and come after a Report. The second does not count as saving.
  v1::StoredRecord TakeRecord(bool whole);
  v1::InstanceState Export();

 private:
  InstanceCore(std::unique_ptr<Engine> engine, std::string epoch, const Runtime& runtime);
  void WriteHead(v1::InstanceState& state) const;

  std::unique_ptr<Engine> engine_;
  RequestLedger ledger_;
  Reporter reporter_;
  uint64_t revision_ = 1;
  uint64_t answered_revision_ = 0;

  uint64_t saved_revision_ = 0;
  bool saved_caught_up_ = false;
  size_t unsaved_requests_ = 0;
};

}  // namespace muster
