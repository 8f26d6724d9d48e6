#include "server/cluster/peers.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "grpcpp/create_channel.h"
#include "muster/v1/service.grpc.pb.h"

namespace muster {
namespace {

constexpr const char* kHopsHeader = "muster-hops";
constexpr size_t kMaxLastOwners = 200'000;

absl::string_view HeaderOf(const grpc::CallbackServerContext& call, const char* name) {
  const auto header = call.client_metadata().find(name);
  return header == call.client_metadata().end() ? "" : absl::string_view(header->second.data(), header->second.size());
}

}  // namespace

int HopsOf(const grpc::CallbackServerContext& call) {
  int hops = 0;
  return absl::SimpleAtoi(HeaderOf(call, kHopsHeader), &hops) ? std::clamp(hops, 0, 100) : 0;
}

bool ParseAnswer(const grpc::ByteBuffer& bytes, google::protobuf::Message& answer) {
  grpc::Slice slice;
  return bytes.DumpToSingleSlice(&slice).ok() && answer.ParseFromArray(slice.begin(), static_cast<int>(slice.size()));
}

void Peer::Retire() {
  absl::flat_hash_set<std::shared_ptr<grpc::ClientContext>> open;
  {
    const absl::MutexLock lock(&mutex_);
    retired_ = true;
    open.swap(open_);
  }
  for (const std::shared_ptr<grpc::ClientContext>& context : open) context->TryCancel();
}

bool Peer::retired() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return retired_;
}

PeerCall::PeerCall(std::shared_ptr<Peer> peer, const char* method, const grpc::CallbackServerContext& caller)
    : peer_(std::move(peer)),
      path_(absl::StrCat("/", v1::AllocationService::service_full_name(), "/", method)),
      deadline_(caller.deadline()),
      context_(grpc::ClientContext::FromCallbackServerContext(caller)) {
  context_->AddMetadata(kHopsHeader, absl::StrCat(HopsOf(caller) + 1));
  // gRPC ends the process over a header with other characters, which no token has.
  std::string authorization(absl::StripAsciiWhitespace(HeaderOf(caller, "authorization")));
  std::ranges::replace_if(authorization, std::not_fn(&absl::ascii_isprint), ' ');
  if (!authorization.empty()) context_->AddMetadata("authorization", authorization);
  peer_->calls_.Increment();
  const absl::MutexLock lock(&peer_->mutex_);
  peer_->open_.insert(context_);
  if (peer_->retired_) context_->TryCancel();
}

PeerCall::~PeerCall() {
  const absl::MutexLock lock(&peer_->mutex_);
  peer_->open_.erase(context_);
}

void PeerCall::Unary(const grpc::ByteBuffer& request, grpc::ByteBuffer& response,
                     std::function<void(absl::Status)> done) {
  peer_->stub_.UnaryCall(context_.get(), path_, {}, &request, &response,
                         [this, done = std::move(done)](const grpc::Status& status) { done(Outcome(status)); });
}

void PeerCall::Bind(Reactor& reactor) { peer_->stub_.PrepareBidiStreamingCall(context_.get(), path_, {}, &reactor); }

absl::Status PeerCall::Outcome(const grpc::Status& status) const {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  const bool timed_out = deadline_ <= std::chrono::system_clock::now() + std::chrono::milliseconds(5);
  // If the caller cancelled, it never sees this status. Otherwise the peer has gone, and the caller should try again.
  if (code == absl::StatusCode::kCancelled && !timed_out) {
    return absl::UnavailableError(absl::StrCat("replica ", peer_->address_, " has gone"));
  }
  if (code != absl::StatusCode::kUnavailable) return {code, status.error_message()};
  return {code, absl::StrCat("replica ", peer_->address_, ": ", status.error_message())};
}

Peers::Peers(const ClusterOptions& options, const TlsKeys& tls, prometheus::Counter& calls) : calls_(calls) {
  const bool has_own = !options.peer_certificate.empty();
  credentials_ = tls.enabled() ? grpc::SslCredentials({options.peer_authority, has_own ? options.peer_key : tls.key,
                                                       has_own ? options.peer_certificate : tls.certificate})
                               : grpc::InsecureChannelCredentials();
  if (!options.peer_name.empty()) arguments_.SetSslTargetNameOverride(options.peer_name);
  arguments_.SetMaxReceiveMessageSize(-1);
  arguments_.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // A replica that starts again at the same address does not inherit the wait to reconnect.
  arguments_.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments_.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments_.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Pings find a peer that is cut off from this replica but not from the database.
  arguments_.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
  arguments_.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
}

std::shared_ptr<Peer> Peers::Get(const Replica& replica) {
  const absl::MutexLock lock(&mutex_);
  std::shared_ptr<Peer>& peer = peers_[replica.id];
  if (peer == nullptr) {
    const auto channel = grpc::CreateCustomChannel("dns:///" + replica.address, credentials_, arguments_);
    peer = std::make_shared<Peer>(replica.address, channel, calls_);
  }
  return peer;
}

std::vector<int64_t> Peers::Known() const {
  std::vector<int64_t> ids;
  const absl::ReaderMutexLock lock(&mutex_);
  ids.reserve(peers_.size());
  for (const auto& [id, peer] : peers_) ids.push_back(id);
  return ids;
}

void Peers::Update(const std::vector<Census::Member>& members, const std::vector<int64_t>& known) {
  std::vector<std::shared_ptr<Peer>> gone;
  {
    const absl::MutexLock lock(&mutex_);
    members_ = members;
    for (const int64_t id : known) {
      if (std::ranges::any_of(members, [id](const Census::Member& member) { return member.replica.id == id; }))
        continue;
      if (auto entry = peers_.extract(id)) gone.push_back(std::move(entry.mapped()));
    }
  }
  for (const std::shared_ptr<Peer>& peer : gone) peer->Retire();
}

Replica Peers::Emptiest() {
  const absl::MutexLock lock(&mutex_);
  const auto emptiest = std::ranges::min_element(
      members_, {}, [](const Census::Member& member) { return std::pair(member.is_late, member.instances); });
  if (emptiest == members_.end()) return {};
  ++emptiest->instances;
  return emptiest->replica;
}

std::shared_ptr<Peer> Peers::LastOwner(const std::string& instance) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto found = last_owners_.find(instance);
  const std::shared_ptr<Peer> peer = found == last_owners_.end() ? nullptr : found->second.lock();
  return peer == nullptr || peer->retired() ? nullptr : peer;
}

void Peers::SetLastOwner(const std::string& instance, const std::shared_ptr<Peer>& peer) {
  const absl::MutexLock lock(&mutex_);
  if (last_owners_.size() == kMaxLastOwners) last_owners_.clear();
  if (peer == nullptr) {
    last_owners_.erase(instance);
  } else {
    last_owners_[instance] = peer;
  }
}

}  // namespace muster
