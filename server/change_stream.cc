#include "server/change_stream.h"

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/cluster/relays.h"
#include "server/codec/write.h"

namespace muster {
namespace {

constexpr size_t kReadAhead = 256;
constexpr size_t kMaxPaths = 10'000;

// In a cluster, an instance's batches all take one path, here or through a relay, which keeps them in order. A batch
// that needs another path is parked, and nothing more is read, until all before it are answered and the owner is found.
class ChangeStream final : public ChangeStreamReactor, public std::enable_shared_from_this<ChangeStream> {
 public:
  explicit ChangeStream(Rpc rpc) : rpc_(std::move(rpc)) {}

  void Begin() {
    self_ = shared_from_this();
    const absl::StatusOr<Ticket> place = rpc_.grant().ok() ? rpc_.front().subscribers.Take(1) : rpc_.grant().status();
    place_ = place.value_or(nullptr);
    Proceed([&] { ending_ = place.status(); });
  }

  void OnReadDone(bool ok) override {
    if (ok) Submit();
    Proceed([this, ok] {
      reading_ = false;
      read_all_ = !ok;
    });
  }

  void OnWriteDone(bool ok) override {
    Proceed([this, ok] {
      writing_ = false;
      if (!ok) return ending_.Update(absl::CancelledError("the feed has gone"));
      slots_.pop_front();
    });
  }

  void OnCancel() override {
    Proceed([this] { ending_.Update(absl::CancelledError("the feed has gone")); });
  }

  // Batches that are still queued keep the stream alive until they are answered.
  void OnDone() override {
    place_.reset();
    for (const auto& [peer, relay] : relays_) relay->Cancel();
    const std::shared_ptr<ChangeStream> last = std::move(self_);
  }

 private:
  struct Slot {
    v1::StreamChangesResponse response;
    Ticket memory;
    grpc::ByteBuffer answer;  // Valid once the batch has been answered.
  };

  struct Path {
    std::weak_ptr<Instance> instance;
    std::shared_ptr<PeerFeed> relay;
  };

  struct Parked {
    v1::StreamChangesRequest request;
    grpc::ByteBuffer bytes;
    Write write;
  };

  void Submit() {
    v1::StreamChangesRequest request;
    const absl::StatusOr<Ticket> ticket = rpc_.Admit(request_, Access::kWrite, request);
    grpc::ByteBuffer bytes;
    bytes.Swap(&request_);
    Slot* slot = nullptr;
    {
      const absl::MutexLock lock(&mutex_);
      if (!ending_.ok()) return;
      slot = &slots_.emplace_back();
      slot->memory = ticket.value_or(nullptr);
      if (request.request_id().size() <= rpc_.front().limits.id_bytes)
        slot->response.set_request_id(request.request_id());
    }
    Write write{.done = [self = shared_from_this(),
                         slot](const Answer& answer) { self->Proceed([&] { self->Fill(*slot, answer); }); },
                // After a batch that has to be sent again, none may take effect before it.
                .abandoned =
                    [this] {
                      const absl::MutexLock lock(&mutex_);
                      return !ending_.ok();
                    }};
    if (!ticket.ok()) return write.done(ticket.status());
    const Cluster* cluster = rpc_.front().cluster;
    if (cluster == nullptr)
      return SubmitChange(rpc_.front().directory.Find(request.instance()), request, std::move(write));
    const std::shared_ptr<Instance> held = cluster->Held(request.instance());
    if (held != nullptr && paths_.size() < kMaxPaths) paths_.try_emplace(request.instance(), Path{.instance = held});
    if (const auto path = paths_.find(request.instance()); path != paths_.end()) {
      if (path->second.relay != nullptr) return path->second.relay->Send(bytes, std::move(write.done));
      if (held != nullptr && held == path->second.instance.lock()) return SubmitChange(held, request, std::move(write));
    }
    const absl::MutexLock lock(&mutex_);
    if (ending_.ok()) parked_ = Parked{std::move(request), bytes, std::move(write)};
  }

  void FindPath(const std::shared_ptr<Parked>& batch) {
    rpc_.front().cluster->Find(batch->request.instance(), Cluster::Purpose::kStream, rpc_.context(),
                               [self = shared_from_this(), batch](const absl::StatusOr<Destination>& route) {
                                 self->TakePath(route, *batch);
                                 self->Proceed([&self] { self->finding_ = false; });
                               });
  }

  void TakePath(const absl::StatusOr<Destination>& route, Parked& batch) {
    const std::string& name = batch.request.instance();
    if (paths_.size() == kMaxPaths) paths_.clear();
    if (!route.ok() || route->peer == nullptr) {
      const FoundInstance instance = InstanceAt(route, name);
      if (instance.ok()) paths_[name] = {.instance = *instance};
      return SubmitChange(instance, batch.request, std::move(batch.write));
    }
    std::shared_ptr<PeerFeed>& relay = relays_[route->peer];
    if (relay == nullptr) {
      relay = PeerFeed::Start(route->peer, rpc_.context(), [self = shared_from_this()](const absl::Status& status) {
        self->Proceed([&] { self->ending_.Update(status); });
      });
    }
    paths_[name] = {.relay = relay};
    relay->Send(batch.bytes, std::move(batch.write.done));
  }

  void Fill(Slot& slot, const Answer& answer) {
    slot.memory.reset();
    // The server cannot take batches for now. The caller should send the unanswered ones again, in order.
    if (absl::IsUnavailable(answer.status())) return ending_.Update(answer.status());
    if (answer.ok()) {
      slot.response.set_revision(*answer);
    } else {
      WriteFault(answer.status(), *slot.response.mutable_fault());
    }
    ending_.Update(Serialize(slot.response, slot.answer));
  }

  // Changes the state under the lock, then starts whatever has become possible. gRPC is called without the lock, so
  // the call is finished only when no other thread is about to start a read or a write.
  template <typename Event>
  void Proceed(const Event& event) {
    const std::shared_ptr<ChangeStream> keep_alive = shared_from_this();
    mutex_.Lock();
    event();
    const bool is_open = ending_.ok() && !finished_;
    // A parked batch holds the stream, so one that will never go is dropped.
    const bool find = is_open && parked_ && !reading_ && slots_.size() == 1;
    const auto batch = find ? std::make_shared<Parked>(*std::move(parked_)) : nullptr;
    if (find || !is_open) parked_.reset();
    finding_ |= find;
    const bool read = is_open && !reading_ && !read_all_ && !parked_ && !finding_ && slots_.size() < kReadAhead;
    const bool write = is_open && !writing_ && !slots_.empty() && slots_.front().answer.Valid();
    if (read || write) {
      reading_ |= read;
      writing_ |= write;
      const grpc::ByteBuffer* response = write ? &slots_.front().answer : nullptr;
      ++starting_;
      mutex_.Unlock();
      if (write) StartWrite(response);
      if (read) StartRead(&request_);
      mutex_.Lock();
      --starting_;
    }
    const bool finish =
        !finished_ && !writing_ && !finding_ && starting_ == 0 && (!ending_.ok() || (read_all_ && slots_.empty()));
    finished_ |= finish;
    const absl::Status ending = ending_;
    mutex_.Unlock();
    if (finish) Finish(rpc_.End(ending));
    if (find) FindPath(batch);
  }

  const Rpc rpc_;
  Ticket place_;
  std::shared_ptr<ChangeStream> self_;
  grpc::ByteBuffer request_;
  // These two belong to whoever is reading a batch or finding its path.
  std::map<std::string, Path> paths_;
  std::map<std::shared_ptr<Peer>, std::shared_ptr<PeerFeed>> relays_;

  absl::Mutex mutex_;       // Guards all that follows.
  std::deque<Slot> slots_;  // The batches that have been read and not answered on the wire, in order.
  std::optional<Parked> parked_;
  bool finding_ = false;
  bool reading_ = false;
  bool read_all_ = false;
  bool writing_ = false;
  int starting_ = 0;
  absl::Status ending_;
  bool finished_ = false;
};

}  // namespace

ChangeStreamReactor* StartChangeStream(const Rpc& rpc) {
  const auto stream = std::make_shared<ChangeStream>(rpc);
  stream->Begin();
  return stream.get();
}

}  // namespace muster
