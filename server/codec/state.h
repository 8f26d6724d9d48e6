// Turns a world into the messages that are stored and exported, and back.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "muster/v1/state.pb.h"
#include "server/codec/fields.h"
#include "solvers/network/meter.h"
#include "solvers/problem/saved.h"

namespace muster {

// Version 1 gave every deadline task a deadline, so a server of that version would take a task without one for expired.
inline constexpr uint32_t kFormatVersion = 2;

absl::Status CheckFormatVersion(const v1::InstanceState& state);

// Fills the parts of `record` that come from the world.
void WriteSavedWorld(SavedWorld world, v1::StoredRecord& record);

// An export may have been edited, so this checks as much as ReadProblem does.
absl::StatusOr<SavedWorld> ReadSavedWorld(const v1::InstanceState& state, size_t max_id_bytes);

Traffic ReadTraffic(const v1::Stats& stats);
// OK for an empty fault.
absl::Status ReadFault(const v1::Fault& fault);

// The state that an instance's stored records add up to.
absl::StatusOr<v1::InstanceState> FoldRecords(std::span<const std::string> records);

}  // namespace muster
