// This server as one replica of a cluster: finds the owner of each instance, and forwards calls to it. PostgreSQL
// decides who owns an instance. docs/cluster.md describes the protocol.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/cluster/lease_manager.h"
#include "server/cluster/options.h"

namespace muster {

// Callbacks are made once, on any thread, perhaps at once. A caller's call must last until then. Thread-safe.
class Cluster {
 public:
  enum class Purpose {
    kCall,    // A unary call, which may go to the owner that was last seen.
    kStream,  // A stream, which goes to the owner that the database names now.
    kCreation,
    kDeletion,  // If it is served here, the directory knows the earlier deletions under that name.
  };

  // `database` has the tables. All but `options` and `tls` must outlive the cluster.
  Cluster(const ClusterOptions& options, const TlsKeys& tls, Postgres& database, Directory& directory,
          const Runtime& runtime, prometheus::Registry& registry);

  // `ready` is told when readiness changes.
  absl::Status Join(const std::string& address, std::function<void(bool)> ready);
  // Stores what has been accepted and leaves the instances to the others. Later calls are UNAVAILABLE.
  void Leave();
  // Ends the threads, once there are no more calls.
  void Stop();

  absl::Status readiness() const { return membership_.readiness(); }

  // Null unless this replica may answer for the instance at this moment.
  std::shared_ptr<Instance> Held(const std::string& name) const;
  void Find(const std::string& name, Purpose purpose, const grpc::CallbackServerContext& caller,
            DestinationCallback done);

  // Passes a unary call on. `response` must live until `done`.
  void Forward(std::shared_ptr<Peer> peer, const std::string& name, const char* method,
               grpc::CallbackServerContext& caller, const grpc::ByteBuffer& request, grpc::ByteBuffer& response,
               Instance::Done done);
  void List(const v1::ListInstancesRequest& request, const grpc::CallbackServerContext& caller,
            v1::ListInstancesResponse& out, Instance::Done done);

 private:
  struct Lookup {
    std::string name;
    Purpose purpose;
    const grpc::CallbackServerContext* caller;
    DestinationCallback done;
    absl::Time deadline;
  };

  // These run on the threads for lookups.
  void Resolve(const Lookup& lookup);
  void Conclude(const Lookup& lookup, absl::StatusOr<Destination> destination);
  absl::StatusOr<Destination> DestinationAt(const Replica& replica, const Lookup& lookup);

  Postgres& database_;
  Directory& directory_;
  const size_t longest_name_;
  ClusterMetrics metrics_;
  Leases leases_;
  Peers peers_;
  Membership membership_;
  LeaseManager lease_manager_;
  ThreadPool lookups_{2};
};

}  // namespace muster
