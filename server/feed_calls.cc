#include "server/feed_calls.h"

#include <memory>
#include <optional>
#include <utility>

namespace muster {
namespace {

// At any time one thread at most is in Wake or has a write under way, and it alone may finish the call. So no lock is
// needed: cancelling goes through the feed, which makes that thread's next question fail.
template <typename Reactor, typename Request>
class FeedCall : public Reactor, public FeedReader {
 public:
  explicit FeedCall(Rpc rpc) : rpc_(std::move(rpc)) {}

  void Begin(const grpc::ByteBuffer& bytes) {
    const absl::Status status = Open(bytes);
    status.ok() ? Wake() : End(status);
  }

  void OnCancel() override {
    if (instance_ != nullptr) instance_->feed().Cancel(*this);
  }
  void OnDone() override { delete this; }

 protected:
  virtual void OnOpen(const Request& request) = 0;
  void End(const absl::Status& status) { this->Finish(rpc_.End(status)); }
  const std::shared_ptr<Instance>& instance() const { return instance_; }

 private:
  absl::Status Open(const grpc::ByteBuffer& bytes) {
    Request request;
    MUSTER_ASSIGN_OR_RETURN(memory_, rpc_.Admit(bytes, Access::kRead, request));
    MUSTER_ASSIGN_OR_RETURN(place_, rpc_.front().subscribers.Take(1));
    MUSTER_ASSIGN_OR_RETURN(instance_, rpc_.front().directory.Find(request.instance()));
    OnOpen(request);
    return absl::OkStatus();
  }

  Rpc rpc_;
  Ticket memory_;
  Ticket place_;
  std::shared_ptr<Instance> instance_;
};

class GetAllocationCall final : public FeedCall<grpc::ServerUnaryReactor, v1::GetAllocationRequest> {
 public:
  GetAllocationCall(const Rpc& rpc, grpc::ByteBuffer& response) : FeedCall(rpc), response_(response) {}

  void Wake() override {
    Feed& feed = instance()->feed();
    v1::GetAllocationResponse response;
    response.set_epoch(feed.epoch());
    const absl::StatusOr<bool> ready = feed.Allocation(*this, min_revision_, *response.mutable_allocation());
    if (!ready.ok()) return End(ready.status());
    if (*ready) End(Serialize(response, response_));
  }

 private:
  void OnOpen(const v1::GetAllocationRequest& request) override { min_revision_ = request.min_revision(); }

  uint64_t min_revision_ = 0;
  grpc::ByteBuffer& response_;
};

class WatchCall final : public FeedCall<grpc::ServerWriteReactor<grpc::ByteBuffer>, v1::WatchAllocationRequest> {
 public:
  using FeedCall::FeedCall;
  ~WatchCall() override {
    if (instance() != nullptr) --instance()->subscribers();
  }

  void Wake() override {
    const absl::StatusOr<SharedUpdate> next = instance()->feed().Next(*this, *cursor_);
    if (!next.ok()) return End(next.status());
    if (*next == nullptr) return;
    const absl::Status status = Serialize(**next, sending_);
    status.ok() ? StartWrite(&sending_) : End(status);
  }

  void OnWriteDone(bool ok) override {
    sending_.Clear();
    ok ? Wake() : End(absl::CancelledError("the subscriber has gone"));
  }

 private:
  void OnOpen(const v1::WatchAllocationRequest& request) override {
    cursor_.emplace(request);
    ++instance()->subscribers();
  }

  std::optional<Cursor> cursor_;
  grpc::ByteBuffer sending_;
};

}  // namespace

grpc::ServerUnaryReactor* StartGetAllocation(const Rpc& rpc, const grpc::ByteBuffer& request,
                                             grpc::ByteBuffer& response) {
  auto* call = new GetAllocationCall(rpc, response);
  call->Begin(request);
  return call;
}

grpc::ServerWriteReactor<grpc::ByteBuffer>* StartWatch(const Rpc& rpc, const grpc::ByteBuffer& request) {
  auto* call = new WatchCall(rpc);
  call->Begin(request);
  return call;
}

}  // namespace muster
