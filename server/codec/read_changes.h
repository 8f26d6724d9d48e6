// Turns requests that change an instance into batches, checking each field on the way.
#pragma once

#include "absl/status/statusor.h"
#include "muster/v1/service.pb.h"
#include "server/codec/fields.h"
#include "solvers/problem/change.h"

namespace muster {

absl::StatusOr<Batch> ReadBatch(const v1::AddAgentRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::UpdateAgentRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::RemoveAgentRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::AddTaskRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::UpdateTaskRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::RemoveTaskRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::CompleteTaskRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::AddGroupRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::RemoveGroupRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::SetSolverRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::AdvanceClockRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::SetPairRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::UpdateTravelRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::PreviewChangesRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::ApplyChangesRequest& request, Dialect dialect);
absl::StatusOr<Batch> ReadBatch(const v1::StreamChangesRequest& request, Dialect dialect);

}  // namespace muster
