// The plan of an instance on a server.
#pragma once

#include <string>

#include "cli/plan/plan.h"
#include "client/client.h"

namespace muster {

// Asks the server why tasks are unassigned, for the first 100 of them. That would wait for the solver, so none is
// explained if the allocation is older than the instance.
Plan LivePlan(const Client& client, const std::string& name, const v1::GetInstanceResponse& instance,
              const v1::Allocation& allocation);

}  // namespace muster
