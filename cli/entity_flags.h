// The arguments that describe an agent or a task, which `add` and `update` share.
#pragma once

#include "cli/flags/command.h"
#include "muster/v1/problem.pb.h"

namespace muster {

void AddAgentFlags(Command& command, v1::Agent& agent);
void AddTaskFlags(Command& command, v1::Task& task);

}  // namespace muster
