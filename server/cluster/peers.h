// The other replicas, and calls to them.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/synchronization/mutex.h"
#include "google/protobuf/message.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/security/credentials.h"
#include "grpcpp/server_context.h"
#include "prometheus/counter.h"
#include "server/access/tls.h"
#include "server/cluster/options.h"
#include "server/store/leases.h"

namespace muster {

// How many replicas a call has come through.
int HopsOf(const grpc::CallbackServerContext& call);

bool ParseAnswer(const grpc::ByteBuffer& bytes, google::protobuf::Message& answer);

// Another replica, for as long as one lease of it lasts. Thread-safe.
class Peer {
 public:
  Peer(std::string address, const std::shared_ptr<grpc::Channel>& channel, prometheus::Counter& calls)
      : address_(std::move(address)), stub_(channel), calls_(calls) {}

  // Ends all calls, now and later. Those to a frozen replica would otherwise wait for their deadlines.
  void Retire();
  bool retired() const;

 private:
  friend class PeerCall;

  const std::string address_;
  grpc::GenericStub stub_;
  prometheus::Counter& calls_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_set<std::shared_ptr<grpc::ClientContext>> open_ ABSL_GUARDED_BY(mutex_);
  bool retired_ ABSL_GUARDED_BY(mutex_) = false;
};

// A call to a peer for a caller of this replica: it has that caller's token and deadline, and is cancelled with it. The
// caller's call must not be over before this one has started.
class PeerCall {
 public:
  using Reactor = grpc::ClientBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

  PeerCall(std::shared_ptr<Peer> peer, const char* method, const grpc::CallbackServerContext& caller);
  PeerCall(const PeerCall&) = delete;
  PeerCall& operator=(const PeerCall&) = delete;
  ~PeerCall();

  grpc::ClientContext& context() const { return *context_; }

  // Call only one of these, once. For Unary, `request`, `response` and this object must live until `done`.
  void Unary(const grpc::ByteBuffer& request, grpc::ByteBuffer& response, std::function<void(absl::Status)> done);
  void Bind(Reactor& reactor);

  // The status to give the original caller when the forwarded call ends with `status`.
  absl::Status Outcome(const grpc::Status& status) const;

 private:
  const std::shared_ptr<Peer> peer_;
  const std::string path_;
  const std::chrono::system_clock::time_point deadline_;
  const std::shared_ptr<grpc::ClientContext> context_;
};

// Thread-safe.
class Peers {
 public:
  Peers(const ClusterOptions& options, const TlsKeys& tls, prometheus::Counter& calls);

  std::shared_ptr<Peer> Get(const Replica& replica);
  std::vector<int64_t> Known() const;
  // Stores the members of a census, and retires the peers in `known` that are not among them. `known` must be read
  // before the census, so that a replica which joined since is not retired.
  void Update(const std::vector<Census::Member>& members, const std::vector<int64_t>& known);
  // The member with the fewest instances, which is then taken to have one more; nobody if none is known.
  Replica Emptiest();

  // A cache of each instance's last known owner. The answer may be out of date, or null.
  std::shared_ptr<Peer> LastOwner(const std::string& instance) const;
  void SetLastOwner(const std::string& instance, const std::shared_ptr<Peer>& peer);

 private:
  std::shared_ptr<grpc::ChannelCredentials> credentials_;
  grpc::ChannelArguments arguments_;
  prometheus::Counter& calls_;
  mutable absl::Mutex mutex_;
  std::map<int64_t, std::shared_ptr<Peer>> peers_ ABSL_GUARDED_BY(mutex_);
  std::vector<Census::Member> members_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, std::weak_ptr<Peer>> last_owners_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
