#include "server/feed_calls.h"

#include <memory>
#include <optional>
#include <utility>

#include "server/cluster/relays.h"

namespace muster {
namespace {

// At any time one thread at most is in Wake or has a write under way, and it alone may finish the call. Cancelling goes
// through the feed, which makes that thread's next question fail. A call that is passed on is cancelled by gRPC.
template <typename Reactor, typename Request>
class FeedCall : public Reactor, public FeedReader {
 public:
  explicit FeedCall(Rpc rpc) : rpc_(std::move(rpc)) {}

  // `bytes` lasts as long as the call.
  void Begin(const grpc::ByteBuffer& bytes, Cluster::Purpose purpose) {
    if (const absl::Status status = Admit(bytes); !status.ok()) return End(status);
    Cluster* cluster = rpc_.front().cluster;
    if (cluster == nullptr) return Open(rpc_.front().directory.Find(request_.instance()));
    cluster->Find(request_.instance(), purpose, rpc_.context(),
                  [this, &bytes](const absl::StatusOr<Destination>& route) {
                    route.ok() && route->peer != nullptr ? PassOn(route->peer, bytes)
                                                         : Open(InstanceAt(route, request_.instance()));
                  });
  }

  void OnCancel() override {
    absl::ReleasableMutexLock lock(&mutex_);
    cancelled_ = true;
    const std::shared_ptr<Instance> opened = instance_;
    lock.Release();
    if (opened != nullptr) opened->feed().Cancel(*this);
  }
  void OnDone() override { delete this; }

 protected:
  virtual void OnOpen() {}
  virtual void PassOn(std::shared_ptr<Peer> peer, const grpc::ByteBuffer& bytes) = 0;
  void End(const absl::Status& status) { this->Finish(rpc_.End(status)); }
  const Rpc& rpc() const { return rpc_; }
  const Request& request() const { return request_; }
  const std::shared_ptr<Instance>& instance() const { return instance_; }

 private:
  absl::Status Admit(const grpc::ByteBuffer& bytes) {
    MUSTER_ASSIGN_OR_RETURN(memory_, rpc_.Admit(bytes, Access::kRead, request_));
    MUSTER_ASSIGN_OR_RETURN(place_, rpc_.front().subscribers.Take(1));
    return absl::OkStatus();
  }

  void Open(const FoundInstance& found) {
    if (!found.ok()) return End(found.status());
    absl::ReleasableMutexLock lock(&mutex_);
    instance_ = *found;
    const bool cancelled = cancelled_;
    lock.Release();
    OnOpen();
    if (cancelled) instance_->feed().Cancel(*this);
    Wake();
  }

  Rpc rpc_;
  Request request_;
  Ticket memory_;
  Ticket place_;
  absl::Mutex mutex_;  // In a cluster, a call may be cancelled while its instance is being found.
  bool cancelled_ ABSL_GUARDED_BY(mutex_) = false;
  std::shared_ptr<Instance> instance_;  // Set once, under the lock.
};

class GetAllocationCall final : public FeedCall<grpc::ServerUnaryReactor, v1::GetAllocationRequest> {
 public:
  GetAllocationCall(const Rpc& begun, grpc::ByteBuffer& response) : FeedCall(begun), response_(response) {}

  void Wake() override {
    Feed& feed = instance()->feed();
    v1::GetAllocationResponse response;
    response.set_epoch(feed.epoch());
    const absl::StatusOr<bool> ready = feed.Allocation(*this, request().min_revision(), *response.mutable_allocation());
    if (!ready.ok()) return End(ready.status());
    if (*ready) End(Serialize(response, response_));
  }

 private:
  void PassOn(std::shared_ptr<Peer> peer, const grpc::ByteBuffer& bytes) override {
    rpc().front().cluster->Forward(std::move(peer), request().instance(), rpc().method(), rpc().context(), bytes,
                                   response_, [this](const absl::Status& status) { End(status); });
  }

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
    if (relay_) return relay_->Proceed(ok);
    sending_.Clear();
    ok ? Wake() : End(absl::CancelledError("the subscriber has gone"));
  }

 private:
  void OnOpen() override {
    cursor_.emplace(request());
    ++instance()->subscribers();
  }

  void PassOn(std::shared_ptr<Peer> peer, const grpc::ByteBuffer& bytes) override {
    relay_ = std::make_unique<PeerWatch>(
        std::move(peer), rpc().context(), [this](const grpc::ByteBuffer& update) { StartWrite(&update); },
        [this](const absl::Status& status) {
          End(rpc().context().IsCancelled() ? absl::CancelledError("the subscriber has gone") : status);
        });
    relay_->Start(bytes);
  }

  std::unique_ptr<PeerWatch> relay_;
  std::optional<Cursor> cursor_;
  grpc::ByteBuffer sending_;
};

}  // namespace

grpc::ServerUnaryReactor* StartGetAllocation(const Rpc& rpc, const grpc::ByteBuffer& request,
                                             grpc::ByteBuffer& response) {
  auto* call = new GetAllocationCall(rpc, response);
  call->Begin(request, Cluster::Purpose::kCall);
  return call;
}

grpc::ServerWriteReactor<grpc::ByteBuffer>* StartWatch(const Rpc& rpc, const grpc::ByteBuffer& request) {
  auto* call = new WatchCall(rpc);
  call->Begin(request, Cluster::Purpose::kStream);
  return call;
}

}  // namespace muster
