#include "server/live/outbox.h"

#include <algorithm>
#include <utility>

namespace muster {
namespace {

// Below this, compacting would cost more than it saves.
constexpr size_t kLeastCompactedBytes = size_t{256} << 10;

}  // namespace

void Outbox::Resume(std::span<const std::string> records) {
  records_ = std::ssize(records);
  whole_bytes_ = records[0].size();
  appended_bytes_ = 0;
  for (const std::string& record : records.subspan(1)) appended_bytes_ += record.size();
}

void Outbox::Post(SharedUpdate update) {
  if (!has_store_) return feed_.Publish(std::move(update));
  open_.updates.push_back(std::move(update));
}

SharedUpdate Outbox::LatestUpdate() const {
  if (!open_.updates.empty()) return open_.updates.back();
  return sent_ && !sent_->updates.empty() ? sent_->updates.back() : feed_.Latest();
}

std::optional<StoreWrite> Outbox::Flush(InstanceCore& core) {
  if (in_flight() || deleted_) return std::nullopt;
  if (!has_store_ || (!tombstone_ && whole_bytes_ > 0 && open_.updates.empty() && !core.HasUnsaved())) {
    Deliver(std::exchange(open_, {}), absl::OkStatus());
    return std::nullopt;
  }
  StoreWrite write = tombstone_ ? StoreWrite{StoreWrite::Kind::kDelete, instance_, *tombstone_} : Record(core);
  write.fence = fence_;
  sent_ = std::exchange(open_, {});
  return write;
}

StoreWrite Outbox::Record(InstanceCore& core) {
  // A problem that has shrunk should not keep the disk space that it once needed.
  const Counts counts = core.engine().world().Count();
  const size_t items = counts.agents + counts.tasks;
  const bool has_shrunk = 2 * items < whole_items_ && whole_bytes_ + appended_bytes_ > kLeastCompactedBytes;
  const bool whole = whole_bytes_ == 0 || has_shrunk || appended_bytes_ > std::max(whole_bytes_, kLeastCompactedBytes);
  whole_items_ = whole ? items : std::max(whole_items_, items);

  v1::StoredRecord record = core.TakeRecord(whole);
  auto& updates = *record.mutable_state()->mutable_updates();
  if (whole) {
    for (const SharedUpdate& update : feed_.History()) *updates.Add() = *update;
  }
  for (const SharedUpdate& update : open_.updates) *updates.Add() = *update;
  StoreWrite write{whole ? StoreWrite::Kind::kReplace : StoreWrite::Kind::kAppend, instance_,
                   record.SerializeAsString()};
  write.place = whole ? 0 : records_;
  records_ = write.place + 1;
  if (whole) whole_bytes_ = write.record.size();
  appended_bytes_ = whole ? 0 : appended_bytes_ + write.record.size();
  return write;
}

void Outbox::Settle(const absl::Status& status) {
  const Mail sent = *std::exchange(sent_, std::nullopt);
  deleted_ = status.ok() && deleting();
  Deliver(sent, status);
  if (status.ok()) return;
  tombstone_.reset();
  Deliver(std::exchange(open_, {}), status);
}

void Outbox::Deliver(const Mail& mail, const absl::Status& status) {
  if (status.ok()) {
    for (const SharedUpdate& update : mail.updates) feed_.Publish(update);
  }
  for (const Letter& letter : mail.letters) letter(status);
}

}  // namespace muster
