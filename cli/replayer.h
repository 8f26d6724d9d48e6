// Runs a scenario through a server as a dispatch system would, with the clock in its own hands.
//
// Each call time is one batch on a feed: its tasks, then a step of the clock to that time. A task is hidden until its
// release, so no solver learns of it early. A last step passes the last deadline. The outcomes come from a watch, and
// the feed is held back so that the watch never falls behind into a snapshot, which would lose some.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "cli/records/scenario.h"
#include "client/client.h"
#include "muster/v1/service.pb.h"

namespace muster {

struct ReplayOptions {
  // The instance to create, and to delete at the end.
  std::string instance;
  // Its solver, parameters and seed.
  v1::Config config;
  // The most revisions by which the feed runs ahead of the watch. At least 2.
  uint64_t lead = 128;
  // The longest wait for an update.
  absl::Duration timeout = absl::InfiniteDuration();
  // Gets every update.
  std::function<void(const v1::WatchAllocationResponse&)> on_update;
};

struct ReplayResult {
  // With "auto" resolved.
  std::string solver;
  uint64_t tasks = 0;
  uint64_t completed = 0;
  // Seconds from release to the first arrival, for each task that an agent reached.
  std::vector<double> responses;
  v1::Stats stats;
  absl::Duration elapsed;
};

// SIGINT and SIGTERM end it early, with CANCELLED. The instance is deleted then too.
absl::StatusOr<ReplayResult> Replay(const Client& client, const Scenario& scenario, const ReplayOptions& options);

}  // namespace muster
