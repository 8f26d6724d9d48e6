#pragma once

#include "server/cluster/peers.h"
#include "server/live/directory.h"

namespace muster {

// Fills `out` with a page of the whole cluster. The names come from the database, and the rest from their owners; where
// an owner does not answer, the name stands alone. `me` is this replica. It blocks while the database answers, and the
// other arguments must live until `done`.
void ListCluster(const v1::ListInstancesRequest& request, const grpc::CallbackServerContext& caller, Leases& leases,
                 Peers& peers, const Directory& directory, int64_t me, v1::ListInstancesResponse& out,
                 Instance::Done done);

}  // namespace muster
