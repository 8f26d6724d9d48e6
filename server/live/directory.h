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

// The server's instances, by name. A request must live until its `done` is called, which may be on any thread.
// Thread-safe.
class Directory {
 public:
  explicit Directory(const Runtime& runtime) : runtime_(runtime), deletions_(runtime.limits.request_ids) {}

  // Takes up every instance in the store, or fails and names the one that cannot be read.
  absl::Status Load();

  // In a shared store, `fence` is that of the claim on a new name.
  void Create(const v1::CreateInstanceRequest& request, v1::CreateInstanceResponse& response,
              std::function<void(Answer)> done, int64_t fence = 0);
  void Restore(v1::RestoreInstanceRequest& request, std::function<void(Answer)> done, int64_t fence = 0);
  // `found` is the instance of that name, or why there is none.
  void Delete(const v1::DeleteInstanceRequest& request, const absl::StatusOr<std::shared_ptr<Instance>>& found,
              const Instance::Done& done);
  absl::Status List(const v1::ListInstancesRequest& request, v1::ListInstancesResponse& out) const;

  absl::StatusOr<std::shared_ptr<Instance>> Find(const std::string& name) const;
  std::vector<std::shared_ptr<Instance>> All() const;

  // For a shared store, where instances come and go.
  absl::Status RememberDeletions(const std::vector<std::string>& tombstones);
  // Both give back what they take out, for the caller to close.
  std::shared_ptr<Instance> Adopt(std::shared_ptr<Instance> instance);
  std::vector<std::shared_ptr<Instance>> TakeAll();
  void ForgetClosed();

  // Closes every instance, and refuses all later calls, with UNAVAILABLE.
  void ShutDown();

 private:
  using Builder = std::function<absl::StatusOr<std::shared_ptr<Instance>>()>;

  void Add(const std::string& name, int64_t fence, Write write, const Builder& build);
  // The instance that holds the name, whether or not its creation is durable yet; null if a new one may have it.
  absl::StatusOr<std::shared_ptr<Instance>> Holder(const std::string& name) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  void Erase(const Instance& instance);

  const Runtime& runtime_;
  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Instance>> instances_ ABSL_GUARDED_BY(mutex_);
  RequestLedger deletions_ ABSL_GUARDED_BY(mutex_);  // Under the instance's name and the request id.
  absl::Status shut_down_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
