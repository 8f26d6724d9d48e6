#pragma once

#include "grpcpp/support/server_callback.h"
#include "server/rpc.h"

namespace muster {

using ChangeStreamReactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

// Serves StreamChanges. It reads ahead of its answers by a fixed number of batches at most, so a feed that is faster
// than the solver, or that does not read its answers, is held back by flow control. The reactor deletes itself.
ChangeStreamReactor* StartChangeStream(const Rpc& rpc);

}  // namespace muster
