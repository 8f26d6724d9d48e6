// Edits of pins, which keep the agent's and the task's side in step. The rules then move the agent.
//
// A hold is a pin that the task's `pinned` does not name: the model makes it to keep an agent on a higher tier, and
// lifts it at the next change.
#pragma once

#include "solvers/problem/problem.h"

namespace muster {

bool IsPinned(const Problem& problem, AgentIndex agent, TaskIndex task);
void Pin(Problem& problem, AgentIndex agent, TaskIndex task);
// Also takes the agent out of `pinned`. Does nothing if it is not pinned there.
void Unpin(Problem& problem, AgentIndex agent, TaskIndex task);

}  // namespace muster
