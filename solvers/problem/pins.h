// Edits of pins, which keep the agent's and the task's side in step. The rules then move the agent.
//
// In the untimed models, a hold of the tier guard is a pin that the task's `pinned` does not name.
#pragma once

#include "solvers/problem/problem.h"

namespace muster {

bool IsPinned(const Problem& problem, AgentIndex agent, TaskIndex task);
// Whether it is the caller who has pinned the agent anywhere.
bool HasCallersPin(const Problem& problem, AgentIndex agent);
void Pin(Problem& problem, AgentIndex agent, TaskIndex task);
// Also takes the agent out of `pinned`. Does nothing if it is not pinned there.
void Unpin(Problem& problem, AgentIndex agent, TaskIndex task);

}  // namespace muster
