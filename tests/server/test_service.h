// The server without gRPC, over a store in memory that can be made to fail.
#pragma once

#include <atomic>
#include <future>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/codec/read_changes.h"
#include "server/live/directory.h"

namespace muster {

class MemoryStore final : public Store {
 public:
  enum class Fault {
    kNone,
    kWrites,      // Commits fail.
    kEverything,  // Reads fail too.
    kReport,      // The next commit happens, but is reported as failed.
    kStall,       // Commits wait until the fault is lifted.
  };

  void SetFault(Fault fault) {
    const absl::MutexLock lock(&mutex_);
    fault_ = fault;
    fault_changed_.SignalAll();
  }
  size_t bytes() {
    const absl::MutexLock lock(&mutex_);
    size_t total = 0;
    for (const auto& [name, records] : lists_) {
      for (const std::string& record : records) total += record.size();
    }
    return total;
  }
  // What a crash now would leave.
  std::unique_ptr<MemoryStore> Copy() {
    const absl::MutexLock lock(&mutex_);
    auto copy = std::make_unique<MemoryStore>();
    copy->lists_ = lists_;
    copy->tombstones_ = tombstones_;
    return copy;
  }

  absl::StatusOr<Fenced> Commit(std::span<const StoreWrite> writes) override {
    const absl::MutexLock lock(&mutex_);
    while (fault_ == Fault::kStall) fault_changed_.Wait(&mutex_);
    if (fault_ == Fault::kWrites || fault_ == Fault::kEverything) return absl::UnavailableError("the disk is full");
    for (const StoreWrite& write : writes) {
      if (write.kind != StoreWrite::Kind::kAppend) lists_.erase(write.instance);
      if (write.record.empty()) continue;
      (write.kind == StoreWrite::Kind::kDelete ? tombstones_ : lists_[write.instance]).push_back(write.record);
    }
    if (std::exchange(fault_, Fault::kNone) == Fault::kReport) return absl::UnavailableError("sync failed");
    return Fenced();
  }
  absl::StatusOr<std::vector<std::string>> Instances() override {
    const absl::MutexLock lock(&mutex_);
    std::vector<std::string> names;
    for (const auto& [name, records] : lists_) names.push_back(name);
    return names;
  }
  absl::StatusOr<std::vector<std::string>> Read(const std::string& instance) override {
    const absl::MutexLock lock(&mutex_);
    if (fault_ == Fault::kEverything) return absl::UnavailableError("the disk is gone");
    return lists_.contains(instance) ? lists_[instance] : std::vector<std::string>();
  }
  absl::StatusOr<std::vector<std::string>> Tombstones() override {
    const absl::MutexLock lock(&mutex_);
    return tombstones_;
  }

 private:
  absl::Mutex mutex_;
  absl::CondVar fault_changed_;
  Fault fault_ = Fault::kNone;
  std::map<std::string, std::vector<std::string>> lists_;
  std::vector<std::string> tombstones_;
};

// Its calls wait for their answers.
class TestService {
 public:
  explicit TestService(Store& store, Limits limits = {}, std::span<const SolverType> solvers = AllSolvers())
      : committer_(store, [](const absl::Status&, double) {}),
        runtime_{.pool = pool_,
                 .committer = &committer_,
                 .limits = limits,
                 .solvers = solvers,
                 .wall_time = [] { return 0.0; },
                 .observe_latency = [](Model, double) {},
                 .storage_pause = absl::Milliseconds(5)},
        directory_(runtime_),
        loaded_(directory_.Load()) {}
  TestService(const TestService&) = delete;
  TestService& operator=(const TestService&) = delete;
  ~TestService() {
    directory_.ShutDown();
    committer_.Stop();
    pool_.Stop();
  }

  const absl::Status& loaded() const { return loaded_; }
  Directory& directory() { return directory_; }

  Answer Create(const std::string& name, const v1::Problem& problem) {
    v1::CreateInstanceRequest request;
    request.set_instance(name);
    *request.mutable_problem() = problem;
    v1::CreateInstanceResponse response;
    return Start<Answer>([&](auto done) { directory_.Create(request, response, done); }).get();
  }

  Answer Restore(const std::string& name, const v1::InstanceState& state) {
    v1::RestoreInstanceRequest request;
    request.set_instance(name);
    *request.mutable_state() = state;
    return Start<Answer>([&](auto done) { directory_.Restore(request, done); }).get();
  }

  absl::Status Delete(const std::string& name, const std::string& request_id = "") {
    v1::DeleteInstanceRequest request;
    request.set_instance(name);
    request.set_request_id(request_id);
    return Start<absl::Status>([&](auto done) { directory_.Delete(request, directory_.Find(name), done); }).get();
  }

  std::future<Answer> Send(const std::string& name, const std::vector<v1::Change>& changes, const std::string& id = "",
                           std::function<bool()> abandoned = nullptr) {
    v1::ApplyChangesRequest request;
    request.mutable_changes()->Add(changes.begin(), changes.end());
    const std::shared_ptr<Instance> instance = *directory_.Find(name);
    return Start<Answer>([&](auto done) {
      absl::StatusOr<Batch> batch = ReadBatch(request, instance->dialect());
      if (!batch.ok()) return done(batch.status());
      instance->Change(*std::move(batch), {.key = KeyOf(id, 0, request), .done = done, .abandoned = abandoned});
    });
  }
  Answer Apply(const std::string& name, const std::vector<v1::Change>& changes, const std::string& id = "") {
    return Send(name, changes, id).get();
  }

  absl::StatusOr<v1::GetInstanceResponse> Describe(const std::string& name) {
    v1::GetInstanceResponse out;
    const absl::Status status =
        Start<absl::Status>([&](auto done) { (*directory_.Find(name))->Describe(out, done); }).get();
    return status.ok() ? absl::StatusOr<v1::GetInstanceResponse>(out) : status;
  }

  v1::InstanceState Export(const std::string& name) {
    v1::InstanceState out;
    Start<absl::Status>([&](auto done) { (*directory_.Find(name))->Export(out, done); }).get().IgnoreError();
    return out;
  }

  v1::Allocation AllocationAt(const std::string& name, uint64_t revision) {
    struct Waiter final : FeedReader {
      std::promise<void> woken;
      void Wake() override { std::promise<void>(std::move(woken)).set_value(); }
    };
    v1::Allocation out;
    while (true) {
      Waiter waiter;
      const std::future<void> woken = waiter.woken.get_future();
      if (*(*directory_.Find(name))->feed().Allocation(waiter, revision, out)) return out;
      woken.wait();
    }
  }

 private:
  template <typename Result, typename Call>
  static std::future<Result> Start(const Call& call) {
    const auto promise = std::make_shared<std::promise<Result>>();
    std::future<Result> future = promise->get_future();
    call([promise](const Result& result) { promise->set_value(result); });
    return future;
  }

  ThreadPool pool_{2};
  Committer committer_;
  Runtime runtime_;
  Directory directory_;
  absl::Status loaded_;
};

}  // namespace muster
