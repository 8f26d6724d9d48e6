#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/options.h"
#include "muster/v1/service.pb.h"

namespace muster {

class Connection;

// Calls a Muster server. proto/muster/v1/service.proto says what each call does; Feed and Watch are its two streams.
//
// A call that finds the server UNAVAILABLE is retried with back-off. A change without a `request_id` is given one, and
// keeps it through the retries, so it takes effect once. After UNAVAILABLE or DEADLINE_EXCEEDED it may or may not have
// taken effect: a caller that will repeat it sets the id itself.
//
// Thread-safe. Copies share one connection, which is made at the first call.
class Client {
 public:
  explicit Client(ClientOptions options = {});

  absl::StatusOr<v1::CreateInstanceResponse> CreateInstance(v1::CreateInstanceRequest request) const;
  absl::StatusOr<v1::GetInstanceResponse> GetInstance(v1::GetInstanceRequest request) const;
  absl::StatusOr<v1::ListInstancesResponse> ListInstances(v1::ListInstancesRequest request) const;
  absl::StatusOr<v1::DeleteInstanceResponse> DeleteInstance(v1::DeleteInstanceRequest request) const;
  absl::StatusOr<v1::SetSolverResponse> SetSolver(v1::SetSolverRequest request) const;
  absl::StatusOr<v1::AddAgentResponse> AddAgent(v1::AddAgentRequest request) const;
  absl::StatusOr<v1::UpdateAgentResponse> UpdateAgent(v1::UpdateAgentRequest request) const;
  absl::StatusOr<v1::RemoveAgentResponse> RemoveAgent(v1::RemoveAgentRequest request) const;
  absl::StatusOr<v1::AddTaskResponse> AddTask(v1::AddTaskRequest request) const;
  absl::StatusOr<v1::UpdateTaskResponse> UpdateTask(v1::UpdateTaskRequest request) const;
  absl::StatusOr<v1::RemoveTaskResponse> RemoveTask(v1::RemoveTaskRequest request) const;
  absl::StatusOr<v1::CompleteTaskResponse> CompleteTask(v1::CompleteTaskRequest request) const;
  absl::StatusOr<v1::AddGroupResponse> AddGroup(v1::AddGroupRequest request) const;
  absl::StatusOr<v1::RemoveGroupResponse> RemoveGroup(v1::RemoveGroupRequest request) const;
  absl::StatusOr<v1::AdvanceClockResponse> AdvanceClock(v1::AdvanceClockRequest request) const;
  absl::StatusOr<v1::ApplyChangesResponse> ApplyChanges(v1::ApplyChangesRequest request) const;
  absl::StatusOr<v1::GetAllocationResponse> GetAllocation(v1::GetAllocationRequest request) const;
  absl::StatusOr<v1::SetPairResponse> SetPair(v1::SetPairRequest request) const;
  absl::StatusOr<v1::UpdateTravelResponse> UpdateTravel(v1::UpdateTravelRequest request) const;
  absl::StatusOr<v1::ExplainResponse> Explain(v1::ExplainRequest request) const;
  absl::StatusOr<v1::PreviewChangesResponse> PreviewChanges(v1::PreviewChangesRequest request) const;
  absl::StatusOr<v1::ExportInstanceResponse> ExportInstance(v1::ExportInstanceRequest request) const;
  absl::StatusOr<v1::RestoreInstanceResponse> RestoreInstance(v1::RestoreInstanceRequest request) const;

  // Asks the standard health service, once. UNAVAILABLE unless the server takes calls. It needs no token.
  absl::Status CheckHealth() const;

  // Every page of ListInstances.
  absl::StatusOr<std::vector<v1::InstanceSummary>> ListAllInstances(const std::string& prefix = "") const;

 private:
  friend class Feed;
  friend class Watch;

  std::shared_ptr<Connection> connection_;
};

}  // namespace muster
