#include "server/cluster/lease_manager.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "server/cluster/balance.h"
#include "server/live/log.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// Instances claimed or handed over at once. Calls that wait for others get their turn in between.
constexpr int64_t kMaxMoves = 32;
constexpr absl::Duration kShortestPause = absl::Milliseconds(20);

absl::Status LeaseIsGone() { return absl::UnavailableError("this replica has lost its lease"); }
absl::Status Resigned() { return absl::UnavailableError("the server is shutting down"); }

// A write that has not been stored by the deadline is refused by its fencing number, and its caller tries again.
void CloseAndAwait(const std::vector<std::shared_ptr<Instance>>& instances, const absl::Status& reason,
                   absl::Duration patience) {
  for (const std::shared_ptr<Instance>& instance : instances) instance->Close(reason);
  const absl::Time deadline = absl::Now() + patience;
  for (const std::shared_ptr<Instance>& instance : instances) instance->AwaitRest(deadline);
}

}  // namespace

void LeaseManager::Start() {
  thread_.Post([this] { Tick(); });
}

void LeaseManager::Take(std::string name, bool reserve, DestinationCallback done) {
  thread_.Post([this, name = std::move(name), reserve, done = std::move(done)] { done(TakeNow(name, reserve)); });
}

void LeaseManager::DropAll() {
  for (const std::shared_ptr<Instance>& instance : TakeOut(false)) instance->Close(LeaseIsGone());
}

void LeaseManager::Resign() { CloseAndAwait(TakeOut(true), Resigned(), leases_.length() / 2); }

std::vector<std::shared_ptr<Instance>> LeaseManager::TakeOut(bool for_good) {
  const absl::MutexLock lock(&mutex_);
  resigned_ |= for_good;
  return directory_.TakeAll();
}

bool LeaseManager::HasResigned() {
  const absl::MutexLock lock(&mutex_);
  return resigned_;
}

void LeaseManager::Tick() {
  if (HasResigned()) return;
  const int64_t me = membership_.id();
  const absl::StatusOr<absl::Duration> pause = me != 0 ? Reconcile(me) : LeaseIsGone();
  if (!pause.ok() && membership_.readiness().ok()) {
    Log(LogLevel::kWarning, "instances cannot be moved", {{"cause", pause.status().message()}});
  }
  thread_.PostAt(absl::Now() + pause.value_or(membership_.period()), [this] { Tick(); });
}

absl::StatusOr<absl::Duration> LeaseManager::Reconcile(int64_t me) {
  const std::vector<int64_t> known = peers_.Known();
  MUSTER_ASSIGN_OR_RETURN(const Census census, leases_.TakeCensus());
  peers_.Update(census.members, known);
  directory_.ForgetClosed();
  std::erase_if(reservations_, [](const auto& entry) { return entry.second.expired(); });

  int64_t owned = 0;
  absl::Duration pause = membership_.period();
  for (const Census::Member& member : census.members) {
    if (member.replica.id == me) owned = member.instances;
    pause = std::min(pause, std::max(member.lease_left, kShortestPause));
  }
  metrics_.replicas.Set(static_cast<double>(census.members.size()));
  metrics_.owned_instances.Set(static_cast<double>(owned));
  // Under a new lease, wait one period before claiming anything. Other replicas may be about to join too, as when the
  // database has come back, and should get their share.
  if (std::exchange(reconciled_as_, me) != me) {
    unreadable_.clear();
    return pause;
  }

  const Duties duties = DutiesOf(me, census, kMaxMoves);
  absl::StatusOr<std::vector<InstanceClaim>> claims = std::vector<InstanceClaim>();
  if (owned != std::ssize(directory_.All())) claims = ClaimMissing(me);
  if (claims.ok() && claims->empty() && duties.orphans > 0) claims = leases_.ClaimOrphans(me, duties.orphans);
  MUSTER_RETURN_IF_ERROR(claims.status());
  for (const InstanceClaim& claim : *claims) {
    if (const absl::Status status = Load(me, claim).status(); absl::IsUnavailable(status)) return status;
  }
  if (!claims->empty()) return absl::ZeroDuration();
  MUSTER_ASSIGN_OR_RETURN(const bool handed_over, HandOver(duties.receivers));
  return handed_over ? absl::ZeroDuration() : pause;
}

// Claims what the database assigns to this replica but the directory lacks: instances that were handed to it or closed
// after a failed write, and names that were reserved but never created.
absl::StatusOr<std::vector<InstanceClaim>> LeaseManager::ClaimMissing(int64_t me) {
  MUSTER_ASSIGN_OR_RETURN(std::vector<std::string> names, leases_.OwnedBy(me));
  std::erase_if(names, [this](const std::string& name) {
    return IsReserved(name) || unreadable_.contains(name) || directory_.Find(name).ok();
  });
  if (names.empty()) return std::vector<InstanceClaim>();
  names.resize(std::min<size_t>(names.size(), kMaxMoves));
  return leases_.ClaimNamed(me, names);
}

absl::StatusOr<bool> LeaseManager::HandOver(std::vector<int64_t> receivers) {
  if (receivers.empty()) return false;
  std::vector<std::shared_ptr<Instance>> leaving = directory_.All();
  // Those that nobody watches go first.
  std::partition(leaving.begin(), leaving.end(), [](const auto& instance) { return instance->subscribers() == 0; });
  leaving.resize(std::min(leaving.size(), receivers.size()));
  receivers.resize(leaving.size());
  if (leaving.empty()) return false;

  CloseAndAwait(leaving, absl::UnavailableError("the instance is moving to another replica"), leases_.length() / 2);
  std::vector<InstanceClaim> claims;
  claims.reserve(leaving.size());
  for (const std::shared_ptr<Instance>& instance : leaving) claims.push_back({instance->name(), instance->fence()});
  MUSTER_RETURN_IF_ERROR(leases_.HandOver(claims, receivers));
  for (size_t i = 0; i < claims.size(); ++i) {
    Log(LogLevel::kInfo, "instance handed over",
        {{"instance", claims[i].instance}, {"to", absl::StrCat(receivers[i])}});
    metrics_.handovers.Increment();
  }
  return true;
}

absl::StatusOr<Destination> LeaseManager::TakeNow(const std::string& name, bool reserve) {
  if (HasResigned()) return Resigned();
  MUSTER_RETURN_IF_ERROR(membership_.readiness());
  const int64_t me = membership_.id();
  if (IsReserved(name) || directory_.Find(name).ok()) return absl::AbortedError("it is here, or being created");
  MUSTER_ASSIGN_OR_RETURN(const std::vector<InstanceClaim> claims, leases_.ClaimNamed(me, {name}, reserve));
  if (claims.empty()) return absl::AbortedError("another replica was first");
  if (claims[0].is_stored || !reserve) return Load(me, claims[0]);
  const auto reservation = std::make_shared<const int64_t>(claims[0].fence);
  reservations_[name] = reservation;
  unreadable_.erase(name);
  return Destination{.reservation = reservation};
}

absl::StatusOr<Destination> LeaseManager::Load(int64_t me, const InstanceClaim& claim) {
  if (!claim.is_stored) {
    MUSTER_RETURN_IF_ERROR(leases_.Unreserve(claim));
    return Destination();
  }
  const absl::StatusOr<std::shared_ptr<Instance>> instance = Instance::Load(claim.instance, runtime_, claim.fence);
  if (!instance.ok()) {
    if (!absl::IsUnavailable(instance.status()) && unreadable_.insert(claim.instance).second) {
      Log(LogLevel::kError, "instance cannot be read from the store",
          {{"instance", claim.instance}, {"cause", instance.status().message()}});
    }
    return absl::Status(instance.status().code(),
                        absl::StrCat("instance ", Quoted(claim.instance), ": ", instance.status().message()));
  }
  unreadable_.erase(claim.instance);
  std::shared_ptr<Instance> unwanted = *instance;
  {
    const absl::MutexLock lock(&mutex_);
    if (!resigned_ && membership_.id() == me) unwanted = directory_.Adopt(*instance);
  }
  if (unwanted != nullptr) unwanted->Close(LeaseIsGone());
  if (unwanted == *instance) return LeaseIsGone();
  Log(LogLevel::kInfo, "instance taken over", {{"instance", claim.instance}, {"fence", absl::StrCat(claim.fence)}});
  metrics_.takeovers.Increment();
  return Destination{.instance = *instance};
}

bool LeaseManager::IsReserved(const std::string& name) const {
  const auto found = reservations_.find(name);
  return found != reservations_.end() && !found->second.expired();
}

}  // namespace muster
