// Holds back what an instance wants to tell the world until the state behind it is durable.
//
// An instance has at most one record on its way to the store. Whatever it does meanwhile goes into the next, so records
// grow with the load, and a failed one has no successor that depends on it. Once the records appended outweigh the last
// whole one, the next is whole and replaces them all: disk use and restart time follow the live problem.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/live/core.h"
#include "server/live/feed.h"
#include "server/store/store.h"

namespace muster {

// Not thread-safe.
class Outbox {
 public:
  // Called with OK once all that came before it is durable, or with the reason why that has been lost.
  using Letter = std::function<void(const absl::Status&)>;

  // Without a store, updates go out at once. Letters still wait for a Flush, since sending one would hold up the
  // repair.
  Outbox(std::string instance, int64_t fence, Feed& feed, bool has_store)
      : instance_(std::move(instance)), fence_(fence), feed_(feed), has_store_(has_store) {}

  // The instance is in the store as these records.
  void Resume(std::span<const std::string> records);

  void Post(Letter letter) { open_.letters.push_back(std::move(letter)); }
  void Post(SharedUpdate update);
  // Makes the next write the instance's deletion.
  void PostDeletion(std::string tombstone) { tombstone_ = std::move(tombstone); }

  bool in_flight() const { return sent_.has_value(); }
  bool deleting() const { return tombstone_.has_value(); }
  bool empty() const { return !in_flight() && open_.letters.empty() && open_.updates.empty(); }
  size_t waiting_updates() const { return open_.updates.size(); }
  // Null if there has been none.
  SharedUpdate LatestUpdate() const;

  // The next write for the store, if one is needed and none is in flight. Where none is needed, the letters go out.
  std::optional<StoreWrite> Flush(InstanceCore& core);
  // Tells how that write went. After a failure, everything posted so far is lost.
  void Settle(const absl::Status& status);

 private:
  struct Mail {
    std::vector<SharedUpdate> updates;
    std::vector<Letter> letters;
  };

  void Deliver(const Mail& mail, const absl::Status& status);
  StoreWrite Record(InstanceCore& core);

  const std::string instance_;
  const int64_t fence_;
  Feed& feed_;
  const bool has_store_;
  Mail open_;
  std::optional<Mail> sent_;
  std::optional<std::string> tombstone_;
  bool deleted_ = false;
  int64_t records_ = 0;
  size_t whole_bytes_ = 0;  // 0: the instance is not in the store.
  size_t appended_bytes_ = 0;
  size_t whole_items_ = 0;  // The most agents and tasks since the last whole record.
};

}  // namespace muster
