#include "server/live/directory.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "server/codec/enums.h"
#include "server/live/log.h"
#include "solvers/model/status.h"
#include "solvers/model/text.h"

namespace muster {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;
constexpr absl::string_view kPageTokenMark = "after:";
// Changes use their index in the variant as their kind.
constexpr uint64_t kCreationKind = 1000;
constexpr uint64_t kDeletionKind = 1001;
constexpr uint64_t kRestorationKind = 1002;

absl::Status CheckName(const std::string& name) {
  if (name.empty()) return absl::InvalidArgumentError("instance is missing");
  const auto is_allowed = [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("-_./:", c); };
  if (std::ranges::all_of(name, is_allowed)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("instance ", Quoted(name), " may hold only ASCII letters, digits and \"-_./:\""));
}

// The name after which a page starts.
absl::StatusOr<std::string> ReadPageToken(const std::string& token) {
  std::string text;
  if (token.empty()) return text;
  if (!absl::WebSafeBase64Unescape(token, &text) || !absl::StartsWith(text, kPageTokenMark)) {
    return absl::InvalidArgumentError(absl::StrCat("page_token ", Quoted(token), " did not come from ListInstances"));
  }
  return text.substr(kPageTokenMark.size());
}

}  // namespace

absl::Status Directory::Load() {
  Store& store = runtime_.committer->store();
  MUSTER_ASSIGN_OR_RETURN(const std::vector<std::string> names, store.Instances());
  MUSTER_ASSIGN_OR_RETURN(const std::vector<std::string> tombstones, store.Tombstones());
  const absl::MutexLock lock(&mutex_);
  for (const std::string& tombstone : tombstones) {
    v1::RememberedRequest request;
    if (!request.ParseFromString(tombstone)) return absl::DataLossError("the record of a deletion cannot be read");
    deletions_.Remember(request);
  }
  for (const std::string& name : names) {
    absl::StatusOr<std::shared_ptr<Instance>> instance = Instance::Load(name, runtime_);
    MUSTER_RETURN_IF_ERROR(Within("instance " + Quoted(name) + ": ", instance.status()));
    instances_.emplace(name, *std::move(instance));
  }
  return absl::OkStatus();
}

void Directory::Create(const v1::CreateInstanceRequest& request, std::function<void(Answer)> done) {
  // A large problem takes too long to read on one of gRPC's threads.
  runtime_.pool.Post([this, &request, done = std::move(done)] {
    Add(request.instance(), {.key = KeyOf(request.request_id(), kCreationKind, request), .done = done},
        [&]() -> absl::StatusOr<std::shared_ptr<Instance>> {
          MUSTER_ASSIGN_OR_RETURN(auto core, InstanceCore::Create(request.problem(), runtime_));
          return std::make_shared<Instance>(request.instance(), std::move(core), nullptr, runtime_);
        });
  });
}

void Directory::Restore(v1::RestoreInstanceRequest& request, std::function<void(Answer)> done) {
  runtime_.pool.Post([this, &request, done = std::move(done)] {
    Add(request.instance(), {.key = KeyOf(request.request_id(), kRestorationKind, request), .done = done},
        [&]() -> absl::StatusOr<std::shared_ptr<Instance>> {
          auto core = InstanceCore::Restore(*request.mutable_state(), InstanceCore::Source::kExport, runtime_);
          MUSTER_RETURN_IF_ERROR(Within("state: ", core.status()));
          return std::make_shared<Instance>(request.instance(), *std::move(core), &request.state(), runtime_);
        });
  });
}

void Directory::Add(const std::string& name, Write write, const Builder& build) {
  absl::StatusOr<std::shared_ptr<Instance>> holder;
  {
    const absl::ReaderMutexLock lock(&mutex_);
    holder = Holder(name);
  }
  if (holder.ok() && *holder == nullptr) {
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
      instances_.emplace(name, *built).first->second->Create(std::move(write));
      return;
    }
  }
  holder.ok() ? (*holder)->Create(std::move(write)) : write.done(holder.status());
}

absl::StatusOr<std::shared_ptr<Instance>> Directory::Holder(const std::string& name) const {
  MUSTER_RETURN_IF_ERROR(shut_down_);
  if (const auto found = instances_.find(name); found != instances_.end()) return found->second;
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

void Directory::Delete(const v1::DeleteInstanceRequest& request, const Instance::Done& done) {
  RequestKey key = KeyOf(request.request_id(), kDeletionKind, request);
  if (!key.id.empty()) key.id = absl::StrCat(request.instance(), " ", key.id);
  const auto recall = [this, key] {
    const absl::ReaderMutexLock lock(&mutex_);
    return deletions_.Recall(key);
  };
  const absl::StatusOr<std::shared_ptr<Instance>> found = Find(request.instance());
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
  if (request.page_size() < 0) {
    return absl::InvalidArgumentError(absl::StrCat("page_size is ", request.page_size(), ", but cannot be negative"));
  }
  const int size = request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kLargestPageSize);
  MUSTER_ASSIGN_OR_RETURN(const std::string after, ReadPageToken(request.page_token()));
  const absl::MutexLock lock(&mutex_);
  MUSTER_RETURN_IF_ERROR(shut_down_);
  auto next = after < request.prefix() ? instances_.lower_bound(request.prefix()) : instances_.upper_bound(after);
  for (; next != instances_.end() && absl::StartsWith(next->first, request.prefix()); ++next) {
    if (out.instances_size() == size) {
      out.set_next_page_token(absl::WebSafeBase64Escape(absl::StrCat(kPageTokenMark, std::prev(next)->first)));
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
  if (found == instances_.end() || !found->second->exists())
    return absl::NotFoundError("instance " + Quoted(name) + " does not exist");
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

void Directory::ShutDown() {
  const absl::Status reason = absl::UnavailableError("the server is shutting down");
  std::map<std::string, std::shared_ptr<Instance>> instances;
  {
    const absl::MutexLock lock(&mutex_);
    shut_down_ = reason;
    instances.swap(instances_);
  }
  for (const auto& [name, instance] : instances) instance->Close(reason);
}

}  // namespace muster
