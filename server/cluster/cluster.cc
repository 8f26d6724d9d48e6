#include "server/cluster/cluster.h"

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "server/cluster/listing.h"
#include "server/live/names.h"
#include "server/store/postgres_store.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// The first hop may use a cached owner that is out of date, and the second asks the database. A third could be part of
// a loop.
constexpr int kMaxHops = 2;
// A trailer that tells the calling replica that the one it called is not the owner.
constexpr const char* kRelayedTrailer = "muster-relayed";
constexpr absl::Duration kLookupPause = absl::Milliseconds(5);

absl::Status IsMoving(const std::string& name) {
  return absl::UnavailableError("instance " + Quoted(name) + " is being created, or is moving between replicas");
}

}  // namespace

Cluster::Cluster(const ClusterOptions& options, const TlsKeys& tls, Postgres& database, Directory& directory,
                 const Runtime& runtime, prometheus::Registry& registry)
    : database_(database),
      directory_(directory),
      longest_name_(runtime.limits.id_bytes),
      metrics_(registry),
      leases_(database, absl::Seconds(options.lease_seconds)),
      peers_(options, tls, metrics_.forwarded_calls),
      membership_(leases_),
      lease_manager_(leases_, membership_, peers_, directory, runtime, metrics_) {}

absl::Status Cluster::Join(const std::string& address, std::function<void(bool)> ready) {
  const auto lost = [this] {
    lease_manager_.DropAll();
    peers_.Update({}, peers_.Known());  // It can no longer tell which of them are alive.
    metrics_.lease_losses.Increment();
    metrics_.replicas.Set(0);
    metrics_.owned_instances.Set(0);
  };
  // A creation that was under way at the loss may have arrived since.
  const auto rejoining = [this] { lease_manager_.DropAll(); };
  MUSTER_RETURN_IF_ERROR(membership_.Join(address, {.lost = lost, .rejoining = rejoining, .ready = std::move(ready)}));
  lease_manager_.Start();
  return absl::OkStatus();
}

void Cluster::Leave() {
  lease_manager_.Resign();
  directory_.ShutDown();
  membership_.Leave();
  peers_.Update({}, peers_.Known());
}

void Cluster::Stop() {
  lease_manager_.Stop();
  lookups_.Stop();
}

std::shared_ptr<Instance> Cluster::Held(const std::string& name) const {
  std::shared_ptr<Instance> instance = directory_.Find(name).value_or(nullptr);
  return membership_.id() != 0 ? instance : nullptr;
}

void Cluster::Find(const std::string& name, Purpose purpose, const grpc::CallbackServerContext& caller,
                   DestinationCallback done) {
  if (!CheckName(name).ok()) return done(Destination());
  if (purpose != Purpose::kDeletion) {
    if (std::shared_ptr<Instance> instance = Held(name)) return done(Destination{.instance = std::move(instance)});
  }
  if (purpose == Purpose::kCall && HopsOf(caller) == 0) {
    if (std::shared_ptr<Peer> peer = peers_.LastOwner(name)) return done(Destination{.peer = std::move(peer)});
  }
  lookups_.Post([this, lookup = Lookup{name, purpose, &caller, std::move(done), absl::Now() + leases_.length()}] {
    Resolve(lookup);
  });
}

void Cluster::Resolve(const Lookup& lookup) {
  if (lookup.caller->IsCancelled()) return lookup.done(absl::CancelledError("the caller has given up"));
  if (const absl::Status status = readiness(); !status.ok()) return lookup.done(status);
  if (std::shared_ptr<Instance> instance = Held(lookup.name))
    return Conclude(lookup, Destination{.instance = instance});
  const int64_t me = membership_.id();
  const absl::StatusOr<std::optional<Ownership>> located = leases_.Locate(lookup.name);
  if (!located.ok()) return lookup.done(located.status());

  const Ownership where = located->value_or(Ownership());
  // A name that is too long is refused by the directory.
  const bool creates = lookup.purpose == Purpose::kCreation && lookup.name.size() <= longest_name_;
  if (!where.is_stored && !creates) return Conclude(lookup, Destination());
  const bool places = !located->has_value() && HopsOf(*lookup.caller) == 0;
  const Replica owner = places ? peers_.Emptiest() : where.owner;
  if (owner.id != 0 && owner.id != me) return lookup.done(DestinationAt(owner, lookup));
  lease_manager_.Take(lookup.name, creates, [this, lookup](absl::StatusOr<Destination> destination) {
    if (!absl::IsAborted(destination.status())) {
      return lookups_.Post([this, lookup, destination = std::move(destination)] { Conclude(lookup, destination); });
    }
    if (absl::Now() >= lookup.deadline) return lookup.done(IsMoving(lookup.name));
    lookups_.PostAt(absl::Now() + kLookupPause, [this, lookup] { Resolve(lookup); });
  });
}

// The tombstones are read last, so that they include the deletion that made the instance go.
void Cluster::Conclude(const Lookup& lookup, absl::StatusOr<Destination> destination) {
  if (destination.ok() && lookup.purpose == Purpose::kDeletion) {
    const absl::StatusOr<std::vector<std::string>> tombstones = TombstonesOf(database_, lookup.name);
    const absl::Status status = tombstones.ok() ? directory_.RememberDeletions(*tombstones) : tombstones.status();
    if (!status.ok()) return lookup.done(status);
  }
  lookup.done(std::move(destination));
}

absl::StatusOr<Destination> Cluster::DestinationAt(const Replica& replica, const Lookup& lookup) {
  if (HopsOf(*lookup.caller) >= kMaxHops) return IsMoving(lookup.name);
  std::shared_ptr<Peer> peer = peers_.Get(replica);
  if (lookup.purpose == Purpose::kCall) peers_.SetLastOwner(lookup.name, peer);
  return Destination{.peer = std::move(peer)};
}

void Cluster::Forward(std::shared_ptr<Peer> peer, const std::string& name, const char* method,
                      grpc::CallbackServerContext& caller, const grpc::ByteBuffer& request, grpc::ByteBuffer& response,
                      Instance::Done done) {
  if (HopsOf(caller) > 0) caller.AddTrailingMetadata(kRelayedTrailer, "1");
  const auto call = std::make_shared<PeerCall>(std::move(peer), method, caller);
  call->Unary(request, response, [this, call, name, &caller, done = std::move(done)](const absl::Status& status) {
    const bool owner_may_be_wrong = absl::IsUnavailable(status) || absl::IsNotFound(status) ||
                                    call->context().GetServerTrailingMetadata().count(kRelayedTrailer) > 0;
    if (owner_may_be_wrong) peers_.SetLastOwner(name, nullptr);
    done(caller.IsCancelled() ? absl::CancelledError("the caller has given up") : status);
  });
}

void Cluster::List(const v1::ListInstancesRequest& request, const grpc::CallbackServerContext& caller,
                   v1::ListInstancesResponse& out, Instance::Done done) {
  if (HopsOf(caller) > 0) {
    const absl::Status status = readiness();
    return done(status.ok() ? directory_.List(request, out) : status);
  }
  lookups_.Post([this, &request, &caller, &out, done = std::move(done)] {
    const absl::Status status = readiness();
    status.ok() ? ListCluster(request, caller, leases_, peers_, directory_, membership_.id(), out, done) : done(status);
  });
}

}  // namespace muster
