// Streams that are passed on to an instance's owner.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "server/cluster/peers.h"
#include "server/live/request_ledger.h"

namespace muster {

// WatchAllocation. It reads one update at a time, so a slow subscriber holds back the owner's stream and costs no
// memory here.
class PeerWatch final : private PeerCall::Reactor {
 public:
  // Each `deliver` is answered by one call of Proceed. `end` comes last, and may destroy the relay.
  PeerWatch(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller,
            std::function<void(const grpc::ByteBuffer&)> deliver, std::function<void(absl::Status)> end)
      : call_(std::move(peer), "WatchAllocation", caller), deliver_(std::move(deliver)), end_(std::move(end)) {}

  void Start(const grpc::ByteBuffer& request);
  void Proceed(bool delivered);

 private:
  void OnReadDone(bool ok) override;
  void OnDone(const grpc::Status& status) override;

  PeerCall call_;
  const std::function<void(const grpc::ByteBuffer&)> deliver_;
  std::function<void(absl::Status)> end_;
  grpc::ByteBuffer request_;
  grpc::ByteBuffer update_;
};

// StreamChanges. Batches stay in order, and do not wait for each other's answers. Thread-safe.
class PeerFeed final : private PeerCall::Reactor {
 public:
  // `end` is told why the stream has ended. Batches without an answer by then get none.
  static std::shared_ptr<PeerFeed> Start(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller,
                                         std::function<void(absl::Status)> end);

  void Send(const grpc::ByteBuffer& batch, std::function<void(Answer)> done);
  void Cancel() { call_.context().TryCancel(); }

 private:
  PeerFeed(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller, std::function<void(absl::Status)> end)
      : call_(std::move(peer), "StreamChanges", caller), end_(std::move(end)) {}

  void OnWriteDone(bool ok) override;
  void OnReadDone(bool ok) override;
  void OnDone(const grpc::Status& status) override;
  // Starts the next write or lets the call end, if it is time to, and unlocks.
  void Continue() ABSL_UNLOCK_FUNCTION(mutex_);

  PeerCall call_;
  std::function<void(absl::Status)> end_;
  std::shared_ptr<PeerFeed> self_;
  grpc::ByteBuffer answer_;

  absl::Mutex mutex_;  // Guards all that follows.
  std::deque<grpc::ByteBuffer> unsent_;
  std::deque<std::function<void(Answer)>> unanswered_;
  bool writing_ = false;
  bool broken_ = false;  // Nothing more can be written.
  bool released_ = false;
};

}  // namespace muster
