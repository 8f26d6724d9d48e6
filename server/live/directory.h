#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "muster/v1/service.pb.h"
#include "server/live/instance.h"

namespace muster {

// The server's instances, by name. Thread-safe.
class Directory {
 public:
  explicit Directory(const Runtime& runtime) : runtime_(runtime), deletions_(runtime.limits.request_ids) {}

  // `request` must live until `done` is called.
  void Create(const v1::CreateInstanceRequest& request, std::function<void(Answer)> done);
  absl::Status Delete(const v1::DeleteInstanceRequest& request);
  absl::Status List(const v1::ListInstancesRequest& request, v1::ListInstancesResponse& out) const;

  absl::StatusOr<std::shared_ptr<Instance>> Find(const std::string& name) const;
  std::vector<std::shared_ptr<Instance>> All() const;

  // Closes every instance, and refuses all later calls, with UNAVAILABLE.
  void ShutDown();

 private:
  absl::StatusOr<std::shared_ptr<Instance>> Build(const v1::CreateInstanceRequest& request) const;
  void Insert(const std::shared_ptr<Instance>& instance, Write write);

  const Runtime& runtime_;
  // Orders deletions. Unlike `mutex_`, it may be held while an instance calls back.
  absl::Mutex lifecycle_mutex_ ABSL_ACQUIRED_BEFORE(mutex_);
  RequestLedger deletions_ ABSL_GUARDED_BY(lifecycle_mutex_);
  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Instance>> instances_ ABSL_GUARDED_BY(mutex_);
  absl::Status shut_down_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
