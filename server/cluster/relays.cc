#include "server/cluster/relays.h"

#include <utility>

#include "muster/v1/service.pb.h"
#include "server/codec/state.h"

namespace muster {

void PeerWatch::Start(const grpc::ByteBuffer& request) {
  request_ = request;
  call_.Bind(*this);
  StartWriteLast(&request_, {});
  StartRead(&update_);
  AddHold();  // For the reads that Proceed starts.
  StartCall();
}

void PeerWatch::Proceed(bool delivered) {
  if (delivered) return StartRead(&update_);
  call_.context().TryCancel();
  RemoveHold();
}

void PeerWatch::OnReadDone(bool ok) { ok ? deliver_(update_) : RemoveHold(); }

void PeerWatch::OnDone(const grpc::Status& status) { std::exchange(end_, nullptr)(call_.Outcome(status)); }

std::shared_ptr<PeerFeed> PeerFeed::Start(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller,
                                          std::function<void(absl::Status)> end) {
  std::shared_ptr<PeerFeed> relay(new PeerFeed(std::move(peer), caller, std::move(end)));
  relay->self_ = relay;
  relay->call_.Bind(*relay);
  relay->StartRead(&relay->answer_);
  relay->AddHold();  // For the writes that Send starts.
  relay->StartCall();
  return relay;
}

void PeerFeed::Send(const grpc::ByteBuffer& batch, std::function<void(Answer)> done) {
  mutex_.Lock();
  if (!broken_) {
    unsent_.push_back(batch);
    unanswered_.push_back(std::move(done));
  }
  Continue();
}

void PeerFeed::OnWriteDone(bool ok) {
  mutex_.Lock();
  writing_ = false;
  broken_ |= !ok;
  unsent_.pop_front();
  Continue();
}

void PeerFeed::OnReadDone(bool ok) {
  v1::StreamChangesResponse response;
  const bool is_answer = ok && ParseAnswer(answer_, response);
  mutex_.Lock();
  if (!is_answer || unanswered_.empty()) {
    broken_ = true;
    Continue();
    if (ok) Cancel();
    return;
  }
  const std::function<void(Answer)> done = std::move(unanswered_.front());
  unanswered_.pop_front();
  mutex_.Unlock();
  const absl::Status refusal = ReadFault(response.fault());
  done(refusal.ok() ? Answer(response.revision()) : Answer(refusal));
  StartRead(&answer_);
}

void PeerFeed::Continue() {
  const grpc::ByteBuffer* next = !writing_ && !broken_ && !unsent_.empty() ? &unsent_.front() : nullptr;
  writing_ |= next != nullptr;
  const bool release = broken_ && !writing_ && !std::exchange(released_, true);
  mutex_.Unlock();
  if (next != nullptr) StartWrite(next);
  if (release) RemoveHold();
}

void PeerFeed::OnDone(const grpc::Status& status) {
  const std::shared_ptr<PeerFeed> last = std::move(self_);
  std::deque<std::function<void(Answer)>> dropped;
  {
    const absl::MutexLock lock(&mutex_);
    dropped.swap(unanswered_);
  }
  std::exchange(end_,
                nullptr)(status.ok() ? absl::UnavailableError("the owner ended the feed") : call_.Outcome(status));
}

}  // namespace muster
