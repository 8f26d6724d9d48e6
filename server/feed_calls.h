// The calls that read an instance's feed. Each reactor deletes itself when its call is over.
#pragma once

#include "grpcpp/support/server_callback.h"
#include "server/rpc.h"

namespace muster {

grpc::ServerUnaryReactor* StartGetAllocation(const Rpc& rpc, const grpc::ByteBuffer& request,
                                             grpc::ByteBuffer& response);

grpc::ServerWriteReactor<grpc::ByteBuffer>* StartWatch(const Rpc& rpc, const grpc::ByteBuffer& request);

}  // namespace muster
