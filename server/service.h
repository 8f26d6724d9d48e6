#pragma once

#include <memory>

#include "grpcpp/impl/service_type.h"
#include "server/live/directory.h"
#include "server/monitor/metrics.h"

namespace muster {

// muster.v1.AllocationService, on gRPC's callback API.
std::unique_ptr<grpc::Service> MakeAllocationService(Directory& directory, Metrics& metrics);

}  // namespace muster
