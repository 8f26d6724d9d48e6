// Takes instances up and gives them away, so that the directory holds what the database says that this replica owns.
//
// One thread does all of it, so a replica never races itself for an instance. An instance is closed before it is given
// away, and read only after it has been claimed.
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

  // From now on it takes a census at every period, and does its duties.
  void Start();
  // For a call that is waiting: takes up an instance that has no other owner or, with `reserve`, a free name. ABORTED
  // means that things have changed, and the caller should look again.
  void Take(std::string name, bool reserve, DestinationCallback done);
  // Closes all instances.
  void DropAll();
  // Likewise for good, and waits until what they had accepted is stored.
  void Resign();
  void Stop() { thread_.Stop(); }

 private:
  std::vector<std::shared_ptr<Instance>> TakeOut(bool for_good);
  bool HasResigned();

  // These run on the thread.
  void Tick();
  // Gives the time until it should be called again.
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

  absl::Mutex mutex_;  // Keeps an instance from being adopted after the rest of its lease's have been dropped.
  bool resigned_ ABSL_GUARDED_BY(mutex_) = false;

  // These belong to the thread.
  std::map<std::string, std::weak_ptr<const int64_t>> reservations_;
  std::set<std::string> unreadable_;  // Tried again only for a call.
  int64_t reconciled_as_ = 0;

  ThreadPool thread_{1};
};

}  // namespace muster
