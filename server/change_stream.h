#pragma once

#include "grpcpp/support/server_callback.h"
#include "server/rpc.h"

namespace muster {

using ChangeStreamReactor = grpc::ServerBidiReactor<v1::StreamChangesRequest, v1::StreamChangesResponse>;

// Serves StreamChanges. It reads ahead of its answers by a fixed number of batches at most, so a feed that is faster
// than the solver, or that does not read its answers, is held back by flow control. The reactor deletes itself.
ChangeStreamReactor* StartChangeStream(Rpc rpc, Directory& directory);

}  // namespace muster
