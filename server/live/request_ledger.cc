#include "server/live/request_ledger.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "server/codec/state.h"
#include "server/codec/write.h"
#include "solvers/base/random.h"
#include "solvers/base/text.h"

namespace muster {

RequestKey KeyOf(const std::string& id, uint64_t kind, const google::protobuf::Message& request) {
  if (id.empty()) return {};
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream sink(&bytes);
    google::protobuf::io::CodedOutputStream stream(&sink);
    stream.SetSerializationDeterministic(true);  // Maps have no order of their own.
    request.SerializeToCodedStream(&stream);
  }
  return {.id = id, .fingerprint = Mix(kind, StableHash(bytes))};
}

v1::RememberedRequest Remembered(const RequestKey& key, const Answer& answer) {
  v1::RememberedRequest request;
  request.set_id(key.id);
  request.set_fingerprint(key.fingerprint);
  if (answer.ok()) {
    request.set_revision(*answer);
  } else {
    WriteFault(answer.status(), *request.mutable_fault());
  }
  return request;
}

std::optional<Answer> RequestLedger::Recall(const RequestKey& key) const {
  const auto found = entries_.find(key.id);
  if (found == entries_.end()) return std::nullopt;
  const Entry& entry = found->second;
  if (entry.fingerprint == key.fingerprint) return entry.answer;
  if (!entry.answer.ok()) return std::nullopt;
  return Answer(absl::InvalidArgumentError(
      absl::StrCat("request_id ", Quoted(key.id), " was used for a different call, which was accepted")));
}

void RequestLedger::Remember(const RequestKey& key, Answer answer) {
  if (key.id.empty()) return;
  entries_[key.id] = {.fingerprint = key.fingerprint, .answer = std::move(answer), .serial = remembered_++};
  ids_.push_back(key.id);
  if (ids_.size() <= capacity_) return;
  const auto oldest = entries_.find(ids_.front());
  if (oldest->second.serial == remembered_ - ids_.size()) entries_.erase(oldest);
  ids_.pop_front();
}

void RequestLedger::Remember(const v1::RememberedRequest& request) {
  const absl::Status refusal = ReadFault(request.fault());
  Remember({request.id(), request.fingerprint()}, refusal.ok() ? Answer(request.revision()) : Answer(refusal));
}

void RequestLedger::WriteLatest(size_t count, google::protobuf::RepeatedPtrField<v1::RememberedRequest>& out) const {
  for (size_t back = std::min(count, ids_.size()); back > 0; --back) {
    const std::string& id = ids_[ids_.size() - back];
    const Entry& entry = entries_.at(id);
    if (entry.serial == remembered_ - back) out.Add(Remembered({id, entry.fingerprint}, entry.answer));
  }
}

}  // namespace muster
