// Claims instances under this replica's lease and hands them over, so that the directory of live instances holds
// exactly those that the database says this replica owns. Membership renews the lease itself.
//
// One thread does all of this, so a replica never races itself for an instance. An instance is closed before it is
// handed over, and read from the store only after it has been claimed.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/cluster/cluster_metrics.h"
#include "server/cluster/destination.h"
#include "server/cluster/membership.h"
#include "server/cluster/peers.h"
#include "server/live/directory.h"

namespace muster {

// Thread-safe.
class LeaseManager {
 public:
  LeaseManager(Leases& leases, const Membership& membership, Peers& peers, Directory& directory, const Runtime& runtime,
               ClusterMetrics& metrics)
      : leases_(leases),
        membership_(membership),
        peers_(peers),
        directory_(directory),
        runtime_(runtime),
        metrics_(metrics) {}

  // Starts the periodic reconciliation: it reads the state of the cluster, and does this replica's part of balance.h.
  void Start();
  // For a waiting call: claims and loads an instance that has no other owner or, with `reserve`, reserves a free name.
  // ABORTED means that the ownership has changed, and the caller should look it up again.
  void Take(std::string name, bool reserve, DestinationCallback done);
  // Closes all instances.
  void DropAll();
  // Closes all instances and takes no more. Waits, for half a lease at most, until the changes that they had accepted
  // are stored.
  void Resign();
  void Stop() { thread_.Stop(); }

 private:
  std::vector<std::shared_ptr<Instance>> TakeOut(bool for_good);
  bool HasResigned();

  // These run on the thread.
  void Tick();
  // Returns the time until it should be called again.
  absl::StatusOr<absl::Duration> Reconcile(int64_t me);
  absl::StatusOr<std::vector<InstanceClaim>> ClaimMissing(int64_t me);
  absl::StatusOr<bool> HandOver(std::vector<int64_t> receivers);
  absl::StatusOr<Destination> TakeNow(const std::string& name, bool reserve);
  absl::StatusOr<Destination> Load(int64_t me, const InstanceClaim& claim);
  bool IsReserved(const std::string& name) const;

  Leases& leases_;
  const Membership& membership_;
  Peers& peers_;
  Directory& directory_;
  const Runtime& runtime_;
  ClusterMetrics& metrics_;

  // Keeps an instance from entering the directory after the others of the same lease have been dropped.
  absl::Mutex mutex_;
  bool resigned_ ABSL_GUARDED_BY(mutex_) = false;

  // These belong to the thread.
  std::map<std::string, std::weak_ptr<const int64_t>> reservations_;
  // Instances that failed to load. They are tried again only when a call names them.
  std::set<std::string> unreadable_;
  int64_t reconciled_as_ = 0;

  ThreadPool thread_{1};
};

}  // namespace muster
