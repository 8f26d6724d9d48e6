#include "client/client.h"

#include <optional>
#include <utility>

#include "absl/time/clock.h"
#include "client/backoff.h"
#include "client/connection.h"

namespace muster {
namespace {

template <typename Request, typename Response>
absl::StatusOr<Response> CallWithRetries(Connection& connection,
                                         grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                                         Request request) {
  if constexpr (requires { request.request_id(); }) {
    if (request.request_id().empty()) request.set_request_id(connection.NewRequestId());
  }
  const absl::Time deadline = absl::Now() + connection.options().timeout;
  Backoff backoff(connection.options());
  while (true) {
    const std::unique_ptr<grpc::ClientContext> context = connection.NewContext(deadline);
    Response response;
    const absl::Status status = connection.ToStatus((connection.stub().*method)(context.get(), request, &response));
    if (status.ok()) return response;
    if (!absl::IsUnavailable(status)) return status;
    const std::optional<absl::Time> retry_at = backoff.NextAttempt(connection.options().retry_for);
    if (!retry_at || *retry_at >= deadline) return status;
    absl::SleepFor(*retry_at - absl::Now());
  }
}

}  // namespace

Client::Client(ClientOptions options) : connection_(std::make_shared<Connection>(std::move(options))) {}

absl::StatusOr<v1::CreateInstanceResponse> Client::CreateInstance(v1::CreateInstanceRequest request) const {
  return CallWithRetries(*connection_, &Stub::CreateInstance, std::move(request));
}

absl::StatusOr<v1::GetInstanceResponse> Client::GetInstance(v1::GetInstanceRequest request) const {
  return CallWithRetries(*connection_, &Stub::GetInstance, std::move(request));
}

absl::StatusOr<v1::ListInstancesResponse> Client::ListInstances(v1::ListInstancesRequest request) const {
  return CallWithRetries(*connection_, &Stub::ListInstances, std::move(request));
}

absl::StatusOr<v1::DeleteInstanceResponse> Client::DeleteInstance(v1::DeleteInstanceRequest request) const {
  return CallWithRetries(*connection_, &Stub::DeleteInstance, std::move(request));
}

absl::StatusOr<v1::SetSolverResponse> Client::SetSolver(v1::SetSolverRequest request) const {
  return CallWithRetries(*connection_, &Stub::SetSolver, std::move(request));
}

absl::StatusOr<v1::AddAgentResponse> Client::AddAgent(v1::AddAgentRequest request) const {
  return CallWithRetries(*connection_, &Stub::AddAgent, std::move(request));
}

absl::StatusOr<v1::UpdateAgentResponse> Client::UpdateAgent(v1::UpdateAgentRequest request) const {
  return CallWithRetries(*connection_, &Stub::UpdateAgent, std::move(request));
}

absl::StatusOr<v1::RemoveAgentResponse> Client::RemoveAgent(v1::RemoveAgentRequest request) const {
  return CallWithRetries(*connection_, &Stub::RemoveAgent, std::move(request));
}

absl::StatusOr<v1::AddTaskResponse> Client::AddTask(v1::AddTaskRequest request) const {
  return CallWithRetries(*connection_, &Stub::AddTask, std::move(request));
}

absl::StatusOr<v1::UpdateTaskResponse> Client::UpdateTask(v1::UpdateTaskRequest request) const {
  return CallWithRetries(*connection_, &Stub::UpdateTask, std::move(request));
}

absl::StatusOr<v1::RemoveTaskResponse> Client::RemoveTask(v1::RemoveTaskRequest request) const {
  return CallWithRetries(*connection_, &Stub::RemoveTask, std::move(request));
}

absl::StatusOr<v1::CompleteTaskResponse> Client::CompleteTask(v1::CompleteTaskRequest request) const {
  return CallWithRetries(*connection_, &Stub::CompleteTask, std::move(request));
}

absl::StatusOr<v1::AddGroupResponse> Client::AddGroup(v1::AddGroupRequest request) const {
  return CallWithRetries(*connection_, &Stub::AddGroup, std::move(request));
}

absl::StatusOr<v1::RemoveGroupResponse> Client::RemoveGroup(v1::RemoveGroupRequest request) const {
  return CallWithRetries(*connection_, &Stub::RemoveGroup, std::move(request));
}

absl::StatusOr<v1::AdvanceClockResponse> Client::AdvanceClock(v1::AdvanceClockRequest request) const {
  return CallWithRetries(*connection_, &Stub::AdvanceClock, std::move(request));
}

absl::StatusOr<v1::ApplyChangesResponse> Client::ApplyChanges(v1::ApplyChangesRequest request) const {
  return CallWithRetries(*connection_, &Stub::ApplyChanges, std::move(request));
}

absl::StatusOr<v1::GetAllocationResponse> Client::GetAllocation(v1::GetAllocationRequest request) const {
  return CallWithRetries(*connection_, &Stub::GetAllocation, std::move(request));
}

absl::StatusOr<v1::SetPairResponse> Client::SetPair(v1::SetPairRequest request) const {
  return CallWithRetries(*connection_, &Stub::SetPair, std::move(request));
}

absl::StatusOr<v1::UpdateTravelResponse> Client::UpdateTravel(v1::UpdateTravelRequest request) const {
  return CallWithRetries(*connection_, &Stub::UpdateTravel, std::move(request));
}

absl::StatusOr<v1::ExplainResponse> Client::Explain(v1::ExplainRequest request) const {
  return CallWithRetries(*connection_, &Stub::Explain, std::move(request));
}

absl::StatusOr<v1::PreviewChangesResponse> Client::PreviewChanges(v1::PreviewChangesRequest request) const {
  return CallWithRetries(*connection_, &Stub::PreviewChanges, std::move(request));
}

absl::StatusOr<v1::ExportInstanceResponse> Client::ExportInstance(v1::ExportInstanceRequest request) const {
  return CallWithRetries(*connection_, &Stub::ExportInstance, std::move(request));
}

absl::StatusOr<v1::RestoreInstanceResponse> Client::RestoreInstance(v1::RestoreInstanceRequest request) const {
  return CallWithRetries(*connection_, &Stub::RestoreInstance, std::move(request));
}

absl::StatusOr<std::vector<v1::InstanceSummary>> Client::ListAllInstances(const std::string& prefix) const {
  std::vector<v1::InstanceSummary> instances;
  v1::ListInstancesRequest request;
  request.set_prefix(prefix);
  do {
    const absl::StatusOr<v1::ListInstancesResponse> page = ListInstances(request);
    if (!page.ok()) return page.status();
    instances.insert(instances.end(), page->instances().begin(), page->instances().end());
    request.set_page_token(page->next_page_token());
  } while (!request.page_token().empty());
  return instances;
}

}  // namespace muster
