#include "server/live/feed.h"

#include <algorithm>
#include <utility>

namespace muster {
namespace {

// Copies what describes the whole allocation, from an update to another or to an Allocation.
template <typename Message>
void CopyHead(const Update& update, Message& out) {
  out.set_sequence(update.sequence());
  out.set_revision(update.revision());
  out.set_objective(update.objective());
  if (update.has_bound()) out.set_bound(update.bound());
  if (update.has_approximation_ratio()) out.set_approximation_ratio(update.approximation_ratio());
  out.set_time(update.time());
  *out.mutable_counts() = update.counts();
  out.set_solver(update.solver());
  *out.mutable_uncontainable() = update.uncontainable();
  if (update.has_fault()) *out.mutable_fault() = update.fault();
}

std::shared_ptr<Update> HeadOf(const Update& update) {
  auto head = std::make_shared<Update>();
  CopyHead(update, *head);
  head->set_epoch(update.epoch());
  *head->mutable_total_stats() = update.total_stats();
  return head;
}

void Summarise(const Update& update, v1::Allocation& out) {
  CopyHead(update, out);
  *out.mutable_stats() = update.total_stats();
}

// The part of an update that concerns the cursor's agents; null if none does.
SharedUpdate Narrowed(const Update& update, const Cursor& cursor) {
  const auto is_watched = [&cursor](const std::string& agent) { return cursor.agents.contains(agent); };
  std::shared_ptr<Update> part;
  const auto result = [&]() -> Update& { return *(part != nullptr ? part : part = HeadOf(update)); };
  for (const v1::Assignment& assignment : update.removed()) {
    if (is_watched(assignment.agent())) *result().add_removed() = assignment;
  }
  for (const v1::Assignment& assignment : update.added()) {
    if (is_watched(assignment.agent())) *result().add_added() = assignment;
  }
  for (const v1::Break& rest : update.removed_breaks()) {
    if (is_watched(rest.agent())) *result().add_removed_breaks() = rest;
  }
  for (const v1::Break& rest : update.added_breaks()) {
    if (is_watched(rest.agent())) *result().add_added_breaks() = rest;
  }
  for (const v1::Outcome& outcome : update.outcomes()) {
    if (std::any_of(outcome.agents().begin(), outcome.agents().end(), is_watched)) *result().add_outcomes() = outcome;
  }
  if (part == nullptr) return nullptr;
  *part->mutable_stats() = update.stats();
  part->set_previous_sequence(cursor.sent);
  return part;
}

}  // namespace

Cursor::Cursor(const v1::WatchAllocationRequest& request)
    : agents(request.agents().begin(), request.agents().end()),
      epoch(request.epoch()),
      examined(request.after_sequence()),
      sent(request.after_sequence()) {}

void Feed::Change(absl::FunctionRef<void()> change) {
  absl::flat_hash_set<FeedReader*> woken;
  {
    const absl::MutexLock lock(&mutex_);
    if (!closed_.ok()) return;
    change();
    woken.swap(waiting_);
  }
  for (FeedReader* reader : woken) reader->Wake();
}

void Feed::Keep(SharedUpdate update) {
  history_bytes_ += update->ByteSizeLong();
  history_.push_back(std::move(update));
  while (history_.size() > 1 && (history_.size() > limits_.history_updates || history_bytes_ > limits_.history_bytes)) {
    history_bytes_ -= history_.front()->GetCachedSize();
    history_.pop_front();
  }
}

void Feed::Publish(SharedUpdate update) {
  Change([&] {
    ApplyUpdate(*update, assignments_);
    Keep(std::move(update));
  });
}

void Feed::Reset(const v1::InstanceState& state) {
  Change([&] {
    assignments_ = {};
    assignments_.Add(state);
    history_.clear();
    history_bytes_ = 0;
    for (const Update& update : state.updates()) Keep(std::make_shared<Update>(update));
  });
}

void Feed::Close(absl::Status reason) {
  Change([&] { closed_ = std::move(reason); });
}

absl::Status Feed::CheckOpen(const FeedReader& reader) const {
  return reader.cancelled_ ? absl::CancelledError("the call was cancelled, or its deadline passed") : closed_;
}

absl::StatusOr<SharedUpdate> Feed::Next(FeedReader& reader, Cursor& cursor) {
  const absl::MutexLock lock(&mutex_);
  if (absl::Status status = CheckOpen(reader); !status.ok()) return status;
  if (!history_.empty() && history_.back()->revision() > 0) {
    const uint64_t oldest = history_.front()->sequence();
    const uint64_t latest = history_.back()->sequence();
    const bool same_epoch = cursor.epoch.empty() || cursor.epoch == epoch_;
    if (!same_epoch || cursor.examined == 0 || cursor.examined > latest || cursor.examined + 1 < oldest) {
      cursor.epoch.clear();
      cursor.examined = cursor.sent = latest;
      return Snapshot(cursor);
    }
    while (cursor.examined < latest) {
      SharedUpdate update = history_[++cursor.examined - oldest];
      if (!cursor.agents.empty()) update = Narrowed(*update, cursor);
      if (update == nullptr) continue;
      cursor.sent = cursor.examined;
      return update;
    }
  }
  waiting_.insert(&reader);
  return nullptr;
}

SharedUpdate Feed::Snapshot(const Cursor& cursor) const {
  const std::shared_ptr<Update> snapshot = HeadOf(*history_.back());
  snapshot->set_snapshot(true);
  snapshot->mutable_stats();
  for (const v1::Assignment& assignment : assignments_.stops) {
    if (cursor.agents.empty() || cursor.agents.contains(assignment.agent())) *snapshot->add_added() = assignment;
  }
  for (const v1::Break& rest : assignments_.breaks) {
    if (cursor.agents.empty() || cursor.agents.contains(rest.agent())) *snapshot->add_added_breaks() = rest;
  }
  return snapshot;
}

absl::StatusOr<bool> Feed::Allocation(FeedReader& reader, uint64_t min_revision, v1::Allocation& out) {
  const absl::MutexLock lock(&mutex_);
  if (absl::Status status = CheckOpen(reader); !status.ok()) return status;
  if (history_.empty() || history_.back()->revision() < std::max<uint64_t>(min_revision, 1)) {
    waiting_.insert(&reader);
    return false;
  }
  Summarise(*history_.back(), out);
  assignments_.WriteTo(out);
  return true;
}

void Feed::Cancel(FeedReader& reader) {
  {
    const absl::MutexLock lock(&mutex_);
    reader.cancelled_ = true;
    if (waiting_.erase(&reader) == 0) return;
  }
  reader.Wake();
}

SharedUpdate Feed::Latest() const {
  const absl::MutexLock lock(&mutex_);
  return history_.empty() ? nullptr : history_.back();
}

std::vector<SharedUpdate> Feed::History() const {
  const absl::MutexLock lock(&mutex_);
  return {history_.begin(), history_.end()};
}

v1::Allocation Feed::Summary() const {
  v1::Allocation summary;
  const absl::MutexLock lock(&mutex_);
  if (!history_.empty()) Summarise(*history_.back(), summary);
  return summary;
}

}  // namespace muster
