#include "server/live/directory.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "server/codec/enums.h"
#include "server/codec/read_specs.h"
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

void Directory::Create(const v1::CreateInstanceRequest& request, std::function<void(Answer)> done) {
  // A large problem takes too long to read on one of gRPC's threads.
  runtime_.pool.Post([this, &request, done = std::move(done)] {
    Write write{.key = KeyOf(request.request_id(), kCreationKind, request), .done = done};
    if (const auto existing = Find(request.instance()); existing.ok()) return (*existing)->Create(std::move(write));
    const absl::StatusOr<std::shared_ptr<Instance>> instance = Build(request);
    if (!instance.ok()) return done(instance.status());
    Insert(*instance, std::move(write));
  });
}

absl::StatusOr<std::shared_ptr<Instance>> Directory::Build(const v1::CreateInstanceRequest& request) const {
  MUSTER_RETURN_IF_ERROR(CheckName(request.instance()));
  MUSTER_ASSIGN_OR_RETURN(ProblemSpec problem, ReadProblem(request.problem()));
  if (problem.config.wall_clock) problem.config.start_time = static_cast<Seconds>(runtime_.wall_time());
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Engine> engine, Engine::Create(std::move(problem), runtime_.engine));
  return std::make_shared<Instance>(request.instance(), std::move(engine), runtime_);
}

void Directory::Insert(const std::shared_ptr<Instance>& instance, Write write) {
  absl::ReleasableMutexLock lock(&mutex_);
  if (const absl::Status refusal = shut_down_; !refusal.ok()) {
    lock.Release();
    return write.done(refusal);
  }
  const auto [entry, is_new] = instances_.try_emplace(instance->name(), instance);
  const std::shared_ptr<Instance> holder = entry->second;
  // A new instance's creation is queued before anybody can find it. Its empty queue refuses nothing, so nothing calls
  // back under the lock.
  if (!is_new) lock.Release();
  holder->Create(std::move(write));
  if (is_new) Log(LogLevel::kInfo, "instance created", {{"instance", instance->name()}});
}

absl::Status Directory::Delete(const v1::DeleteInstanceRequest& request) {
  RequestKey key = KeyOf(request.request_id(), kDeletionKind, request);
  if (!key.id.empty()) key.id = absl::StrCat(request.instance(), " ", key.id);
  const absl::MutexLock lifecycle_lock(&lifecycle_mutex_);
  if (const std::optional<Answer> first = deletions_.Recall(key)) return first->status();
  MUSTER_ASSIGN_OR_RETURN(const std::shared_ptr<Instance> instance, Find(request.instance()));
  MUSTER_RETURN_IF_ERROR(
      instance->Close(absl::NotFoundError("instance " + Quoted(instance->name()) + " was deleted"),
                      request.has_expected_revision() ? std::optional(request.expected_revision()) : std::nullopt));
  deletions_.Remember(key, 0);
  Log(LogLevel::kInfo, "instance deleted", {{"instance", instance->name()}});
  const absl::MutexLock lock(&mutex_);
  instances_.erase(instance->name());
  return absl::OkStatus();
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
  if (found == instances_.end()) return absl::NotFoundError("instance " + Quoted(name) + " does not exist");
  return found->second;
}

std::vector<std::shared_ptr<Instance>> Directory::All() const {
  std::vector<std::shared_ptr<Instance>> all;
  const absl::ReaderMutexLock lock(&mutex_);
  all.reserve(instances_.size());
  for (const auto& [name, instance] : instances_) all.push_back(instance);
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
  for (const auto& [name, instance] : instances) instance->Close(reason).IgnoreError();
}

}  // namespace muster
