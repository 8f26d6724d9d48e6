#pragma once

#include <memory>

#include "grpcpp/impl/service_type.h"
#include "server/rpc.h"

namespace muster {

// muster.v1.AllocationService, on gRPC's callback API.
std::unique_ptr<grpc::Service> MakeAllocationService(Front& front);

}  // namespace muster
