// The calls that read an instance's feed. Each reactor deletes itself when its call is over.
#pragma once

#include "grpcpp/support/server_callback.h"
#include "server/rpc.h"

namespace muster {

grpc::ServerUnaryReactor* StartGetAllocation(Rpc rpc, Directory& directory, const v1::GetAllocationRequest& request,
                                             v1::GetAllocationResponse& response);

grpc::ServerWriteReactor<Update>* StartWatch(Rpc rpc, Directory& directory, const v1::WatchAllocationRequest& request);

}  // namespace muster
