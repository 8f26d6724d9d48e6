#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "muster/v1/state.pb.h"

namespace muster {

// A revision, or why there is none.
using Answer = absl::StatusOr<uint64_t>;

// Tells a retry from a new call.
struct RequestKey {
  std::string id;  // Empty: the call is never taken for a retry.
  uint64_t fingerprint = 0;
};

// Calls have the same fingerprint when their `kind` and their fields are the same.
RequestKey KeyOf(const std::string& id, uint64_t kind, const google::protobuf::Message& request);

v1::RememberedRequest Remembered(const RequestKey& key, const Answer& answer);

// The answers to the most recent calls that had a request id. Not thread-safe.
class RequestLedger {
 public:
  explicit RequestLedger(size_t capacity) : capacity_(capacity) {}

  // The first answer for a retry; an error for a different call under the id of an accepted one; else nothing.
  std::optional<Answer> Recall(const RequestKey& key) const;
  void Remember(const RequestKey& key, Answer answer);
  void Remember(const v1::RememberedRequest& request);

  size_t size() const { return ids_.size(); }
  // Appends the last `count` that were remembered, oldest first, as far as they are still known.
  void WriteLatest(size_t count, google::protobuf::RepeatedPtrField<v1::RememberedRequest>& out) const;

 private:
  struct Entry {
    uint64_t fingerprint = 0;
    Answer answer;
    uint64_t serial = 0;
  };

  size_t capacity_;
  absl::flat_hash_map<std::string, Entry> entries_;
  std::deque<std::string> ids_;  // Oldest first. An id that was refused and used again is here twice.
  uint64_t remembered_ = 0;
};

}  // namespace muster
