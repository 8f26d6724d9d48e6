#include "server/live/directory.h"

#include <malloc.h>

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/codec/enums.h"
#include "server/live/log.h"
#include "server/live/names.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// Changes use their index in the variant as their kind.
constexpr uint64_t kCreationKind = 1000;
constexpr uint64_t kDeletionKind = 1001;
constexpr uint64_t kRestorationKind = 1002;

}  // namespace

absl::Status Directory::Load() {
  Store& store = runtime_.committer->store();
  MUSTER_ASSIGN_OR_RETURN(const std::vector<std::string> names, store.Instances());
  MUSTER_ASSIGN_OR_RETURN(const std::vector<std::string> tombstones, store.Tombstones());
  MUSTER_RETURN_IF_ERROR(RememberDeletions(tombstones));
  const absl::MutexLock lock(&mutex_);
  for (const std::string& name : names) {
    absl::StatusOr<std::shared_ptr<Instance>> instance = Instance::Load(name, runtime_);
    MUSTER_RETURN_IF_ERROR(Within("instance " + Quoted(name) + ": ", instance.status()));
    instances_.emplace(name, *std::move(instance));
  }
  return absl::OkStatus();
}

absl::Status Directory::RememberDeletions(const std::vector<std::string>& tombstones) {
  const absl::MutexLock lock(&mutex_);
  for (const std::string& tombstone : tombstones) {
    v1::RememberedRequest request;
    if (!request.ParseFromString(tombstone)) return absl::DataLossError("the record of a deletion cannot be read");
    deletions_.Remember(request);
  }
  return absl::OkStatus();
}

void Directory::Create(const v1::CreateInstanceRequest& request, v1::CreateInstanceResponse& response,
                       std::function<void(Answer)> done, int64_t fence) {
  // Reading and storing a large problem makes several passing copies of it, which glibc would keep as free memory.
  constexpr int kManyTasks = 20'000;
  if (request.problem().tasks_size() >= kManyTasks) {
    done = [answer_caller = std::move(done)](Answer answer) {
      answer_caller(std::move(answer));
      malloc_trim(0);
    };
  }
  // A large problem takes too long to read on one of gRPC's threads.
  runtime_.pool.Post([this, &request, &response, fence, done = std::move(done)] {
    Add(request.instance(), fence, {.key = KeyOf(request.request_id(), kCreationKind, request), .done = done},
        [&]() -> absl::StatusOr<std::shared_ptr<Instance>> {
          std::vector<std::string> warnings;
          MUSTER_ASSIGN_OR_RETURN(auto core, InstanceCore::Create(request.problem(), runtime_, &warnings));
          response.mutable_warnings()->Add(warnings.begin(), warnings.end());
          return std::make_shared<Instance>(request.instance(), std::move(core), nullptr, runtime_, fence);
        });
  });
}

void Directory::Restore(v1::RestoreInstanceRequest& request, std::function<void(Answer)> done, int64_t fence) {
  runtime_.pool.Post([this, &request, fence, done = std::move(done)] {
    Add(request.instance(), fence, {.key = KeyOf(request.request_id(), kRestorationKind, request), .done = done},
        [&]() -> absl::StatusOr<std::shared_ptr<Instance>> {
          auto core = InstanceCore::Restore(*request.mutable_state(), InstanceCore::Source::kExport, runtime_);
          MUSTER_RETURN_IF_ERROR(Within("state: ", core.status()));
          return std::make_shared<Instance>(request.instance(), *std::move(core), &request.state(), runtime_, fence);
        });
  });
}

void Directory::Add(const std::string& name, int64_t fence, Write write, const Builder& build) {
  absl::StatusOr<std::shared_ptr<Instance>> holder;
  {
    const absl::ReaderMutexLock lock(&mutex_);
    holder = Holder(name);
  }
  if (holder.ok() && *holder == nullptr) {
    if (runtime_.store_is_shared && fence == 0) {
      return write.done(absl::UnavailableError("instance " + Quoted(name) + " has just left this replica"));
    }
    const absl::StatusOr<std::shared_ptr<Instance>> built = build();
    if (!built.ok()) return write.done(built.status());
    const absl::MutexLock lock(&mutex_);
    holder = Holder(name);
    if (holder.ok() && *holder == nullptr) {
      write.done = [this, instance = built->get(), done = std::move(write.done)](Answer answer) {
        if (!answer.ok()) Erase(*instance);
        done(std::move(answer));
      };
      // Its creation is queued before anybody can find it. An empty queue refuses nothing, so nothing calls back here.
      instances_.insert_or_assign(name, *built).first->second->Create(std::move(write));
      return;
    }
  }
  holder.ok() ? (*holder)->Create(std::move(write)) : write.done(holder.status());
}

absl::StatusOr<std::shared_ptr<Instance>> Directory::Holder(const std::string& name) const {
  MUSTER_RETURN_IF_ERROR(shut_down_);
  const auto found = instances_.find(name);
  if (found != instances_.end() && !found->second->closed()) return found->second;
  const Limits& limits = runtime_.limits;
  if (name.size() > limits.id_bytes)
    return LimitPassed("bytes of instance", name.size(), "max-id-bytes", limits.id_bytes);
  MUSTER_RETURN_IF_ERROR(CheckName(name));
  if (instances_.size() < limits.instances) return nullptr;
  return LimitPassed("instances", instances_.size() + 1, "max-instances", limits.instances);
}

void Directory::Erase(const Instance& instance) {
  const absl::MutexLock lock(&mutex_);
  const auto found = instances_.find(instance.name());
  if (found != instances_.end() && found->second.get() == &instance) instances_.erase(found);
}

void Directory::Delete(const v1::DeleteInstanceRequest& request, const absl::StatusOr<std::shared_ptr<Instance>>& found,
                       const Instance::Done& done) {
  RequestKey key = KeyOf(request.request_id(), kDeletionKind, request);
  if (!key.id.empty()) key.id = absl::StrCat(request.instance(), " ", key.id);
  const auto recall = [this, key] {
    const absl::ReaderMutexLock lock(&mutex_);
    return deletions_.Recall(key);
  };
  if (const std::optional<Answer> first = recall()) return done(first->status());
  if (!found.ok()) return done(found.status());

  const std::string tombstone = key.id.empty() ? "" : Remembered(key, 0).SerializeAsString();
  const auto expected = request.has_expected_revision() ? std::optional(request.expected_revision()) : std::nullopt;
  (*found)->Delete(expected, tombstone, [this, instance = found->get(), key, recall, done](const absl::Status& status) {
    // A retry may have been queued behind the call that it repeats.
    if (!status.ok()) return done(recall().value_or(status).status());
    {
      const absl::MutexLock lock(&mutex_);
      deletions_.Remember(key, 0);
    }
    Log(LogLevel::kInfo, "instance deleted", {{"instance", instance->name()}});
    Erase(*instance);
    instance->Close(absl::NotFoundError("instance " + Quoted(instance->name()) + " was deleted"));
    done(status);
  });
}

absl::Status Directory::List(const v1::ListInstancesRequest& request, v1::ListInstancesResponse& out) const {
  MUSTER_ASSIGN_OR_RETURN(const Page page, ReadPage(request));
  const absl::MutexLock lock(&mutex_);
  MUSTER_RETURN_IF_ERROR(shut_down_);
  auto next =
      page.after < request.prefix() ? instances_.lower_bound(request.prefix()) : instances_.upper_bound(page.after);
  for (; next != instances_.end() && absl::StartsWith(next->first, request.prefix()); ++next) {
    if (out.instances_size() == page.size) {
      out.set_next_page_token(PageTokenAfter(std::prev(next)->first));
      break;
    }
    Instance& instance = *next->second;
    if (!instance.exists()) continue;
    v1::InstanceSummary& summary = *out.add_instances();
    summary.set_instance(instance.name());
    summary.set_model(kModels.Write(instance.dialect().model));
    summary.set_clock(instance.wall_clock() ? v1::CLOCK_WALL : v1::CLOCK_MANUAL);
    *summary.mutable_allocation() = instance.feed().Summary();
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<Instance>> Directory::Find(const std::string& name) const {
  if (name.empty()) return CheckName(name);
  const absl::ReaderMutexLock lock(&mutex_);
  MUSTER_RETURN_IF_ERROR(shut_down_);
  const auto found = instances_.find(name);
  if (found == instances_.end() || !found->second->exists()) return NoSuchInstance(name);
  return found->second;
}

std::vector<std::shared_ptr<Instance>> Directory::All() const {
  std::vector<std::shared_ptr<Instance>> all;
  const absl::ReaderMutexLock lock(&mutex_);
  all.reserve(instances_.size());
  for (const auto& [name, instance] : instances_) {
    if (instance->exists()) all.push_back(instance);
  }
  return all;
}

std::shared_ptr<Instance> Directory::Adopt(std::shared_ptr<Instance> instance) {
  const absl::MutexLock lock(&mutex_);
  if (shut_down_.ok()) instances_[instance->name()].swap(instance);
  return instance;
}

std::vector<std::shared_ptr<Instance>> Directory::TakeAll() {
  std::vector<std::shared_ptr<Instance>> all;
  const absl::MutexLock lock(&mutex_);
  for (auto& [name, instance] : std::exchange(instances_, {})) all.push_back(std::move(instance));
  return all;
}

void Directory::ForgetClosed() {
  const absl::MutexLock lock(&mutex_);
  std::erase_if(instances_, [](const auto& entry) { return entry.second->closed(); });
}

void Directory::ShutDown() {
  const absl::Status reason = absl::UnavailableError("the server is shutting down");
  {
    const absl::MutexLock lock(&mutex_);
    shut_down_ = reason;
  }
  for (const std::shared_ptr<Instance>& instance : TakeAll()) instance->Close(reason);
}

}  // namespace muster
