// The flags for the fields that only the dispatch model has. Values are only parsed here; the server judges them.
#pragma once

#include "cli/flags/command.h"
#include "muster/v1/problem.pb.h"

namespace muster {

inline constexpr const char* kDispatchFlags = "Dispatch model";

void AddDispatchAgentFlags(Command& command, v1::Agent& agent);
// All but the place of the drop-off.
void AddDispatchTaskFlags(Command& command, v1::Task& task);
void AddDispatchConfigFlags(Command& command, v1::Config& config);

}  // namespace muster
