#include "server/cluster/membership.h"

#include <algorithm>
#include <ctime>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/live/log.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// The share of a lease that the replica trusts. The rest allows for clocks that run at different rates.
constexpr double kTrustedPart = 0.9;
constexpr absl::Duration kRenewalRetry = absl::Milliseconds(100);

// This clock is never set, and goes on while the machine is suspended.
absl::Duration Uptime() {
  timespec now{};
  clock_gettime(CLOCK_BOOTTIME, &now);
  return absl::DurationFromTimespec(now);
}

}  // namespace

absl::Status Membership::Join(std::string address, Events events) {
  address_ = std::move(address);
  events_ = std::move(events);
  MUSTER_RETURN_IF_ERROR(Rejoin());
  thread_ = std::jthread([this] { Run(); });
  return absl::OkStatus();
}

void Membership::Leave() {
  if (!thread_.joinable()) return;
  leaving_.Notify();
  thread_.join();
  until_ = 0;
  if (const absl::Status left = leases_.Leave(id_); !left.ok()) {
    Log(LogLevel::kWarning, "the lease is left to run out", {{"cause", left.message()}});
  }
}

int64_t Membership::id() const { return absl::ToInt64Nanoseconds(Uptime()) < until_ ? id_.load() : 0; }

absl::Status Membership::readiness() const {
  const absl::MutexLock lock(&mutex_);
  MUSTER_RETURN_IF_ERROR(fault_);
  return id() != 0 ? absl::OkStatus() : absl::UnavailableError("this replica has no lease");
}

absl::Duration Membership::period() const { return std::min(leases_.length() / 5, absl::Seconds(1)); }

void Membership::Run() {
  absl::Status status;
  while (!leaving_.WaitForNotificationWithTimeout(status.ok() ? period() : kRenewalRetry)) {
    if (until_ != 0) status = Renew();
    if (until_ == 0) status = Rejoin();
    Report(status);
  }
}

absl::Status Membership::Renew() {
  const absl::Duration asked_at = Uptime();
  const absl::Duration left = absl::Nanoseconds(until_.load()) - asked_at;
  // Wait for half a lease at most, so that a silent connection leaves time to try another.
  const absl::StatusOr<bool> renewed =
      left > absl::ZeroDuration() ? leases_.Renew(id_, std::min(left, leases_.length() / 2)) : false;
  if (renewed.value_or(false)) {
    Extend(asked_at);
  } else if (renewed.ok() || id() == 0) {
    until_ = 0;
    Log(LogLevel::kWarning, "lease lost", {{"replica", absl::StrCat(id_.load())}});
    events_.lost();
  }
  return renewed.status();
}

absl::Status Membership::Rejoin() {
  const absl::Duration asked_at = Uptime();
  MUSTER_ASSIGN_OR_RETURN(id_, leases_.Join(address_, id_));
  events_.rejoining();
  Extend(asked_at);
  Log(LogLevel::kInfo, "joined", {{"replica", absl::StrCat(id_.load())}, {"advertise", address_}});
  return absl::OkStatus();
}

void Membership::Extend(absl::Duration asked_at) {
  until_ = absl::ToInt64Nanoseconds(asked_at + kTrustedPart * leases_.length());
}

void Membership::Report(const absl::Status& status) {
  {
    const absl::MutexLock lock(&mutex_);
    if (std::exchange(fault_, status).ok() == status.ok()) return;
  }
  status.ok() ? Log(LogLevel::kInfo, "the database is back")
              : Log(LogLevel::kError, "the database is away", {{"cause", status.message()}});
  events_.ready(status.ok());
}

}  // namespace muster
