#include "server/feed_calls.h"

#include <memory>
#include <utility>

namespace muster {
namespace {

// At any time one thread at most is in Wake or has a write under way, and it alone may finish the call. So no lock is
// needed: cancelling goes through the feed, which makes that thread's next question fail.
template <typename Reactor>
class FeedCall : public Reactor, public FeedReader {
 public:
  explicit FeedCall(Rpc rpc) : rpc_(rpc) {}

  void Begin(const Directory& directory, const std::string& name) {
    absl::StatusOr<std::shared_ptr<Instance>> instance = directory.Find(name);
    if (!instance.ok()) return End(instance.status());
    instance_ = *std::move(instance);
    OnFound();
    Wake();
  }

  void OnCancel() override {
    if (instance_ != nullptr) instance_->feed().Cancel(*this);
  }
  void OnDone() override { delete this; }

 protected:
  virtual void OnFound() {}
  void End(const absl::Status& status) { this->Finish(rpc_.End(status)); }
  const std::shared_ptr<Instance>& instance() const { return instance_; }

 private:
  Rpc rpc_;
  std::shared_ptr<Instance> instance_;
};

class GetAllocationCall final : public FeedCall<grpc::ServerUnaryReactor> {
 public:
  GetAllocationCall(Rpc rpc, uint64_t min_revision, v1::GetAllocationResponse& response)
      : FeedCall(rpc), min_revision_(min_revision), response_(response) {}

  void Wake() override {
    Feed& feed = instance()->feed();
    response_.set_epoch(feed.epoch());
    const absl::StatusOr<bool> ready = feed.Allocation(*this, min_revision_, *response_.mutable_allocation());
    if (!ready.ok() || *ready) End(ready.status());
  }

 private:
  uint64_t min_revision_;
  v1::GetAllocationResponse& response_;
};

class WatchCall final : public FeedCall<grpc::ServerWriteReactor<Update>> {
 public:
  WatchCall(Rpc rpc, const v1::WatchAllocationRequest& request) : FeedCall(rpc), cursor_(request) {}
  ~WatchCall() override {
    if (instance() != nullptr) --instance()->subscribers();
  }

  void Wake() override {
    absl::StatusOr<SharedUpdate> next = instance()->feed().Next(*this, cursor_);
    if (!next.ok()) return End(next.status());
    if (*next == nullptr) return;
    sending_ = *std::move(next);
    StartWrite(sending_.get());
  }

  void OnWriteDone(bool ok) override {
    sending_.reset();
    if (!ok) return End(absl::CancelledError("the subscriber has gone"));
    Wake();
  }

 private:
  void OnFound() override { ++instance()->subscribers(); }

  Cursor cursor_;
  SharedUpdate sending_;
};

}  // namespace

grpc::ServerUnaryReactor* StartGetAllocation(Rpc rpc, Directory& directory, const v1::GetAllocationRequest& request,
                                             v1::GetAllocationResponse& response) {
  auto* call = new GetAllocationCall(rpc, request.min_revision(), response);
  call->Begin(directory, request.instance());
  return call;
}

grpc::ServerWriteReactor<Update>* StartWatch(Rpc rpc, Directory& directory, const v1::WatchAllocationRequest& request) {
  auto* call = new WatchCall(rpc, request);
  call->Begin(directory, request.instance());
  return call;
}

}  // namespace muster
