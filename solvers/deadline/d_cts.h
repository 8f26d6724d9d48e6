// D-CTS: distributed cluster-based task scheduling (Capezzuto, Tarapore and Ramchurn 2021, Algorithms 1 and 2).
//
// In each round, every free agent's variable node tells its best task when it could start (`assignable`). The task's
// factor node picks the smallest team that meets the deadline, and answers its members (`allocate`). Silence is a
// refusal, as in the paper. An agent is bound by one offer at a time, so whatever is allocated is completed.
//
// Known without messages: as in the paper, an agent knows its neighbourhood. When it becomes free it surveys the open
// tasks' places and demands, and while it is free it sees each task that opens or changes; each is a constraint check.
// A task knows its own team and its neighbours' work rates. Either sees a neighbour change or leave the problem. An
// agent does not see who is taken during the rounds, and a task does not see where an agent is.
//
// Departures from the paper:
// - "Closest and most urgent" is not an order. Within a tier, an agent tries the tasks that it can do alone first,
//   and within each kind the least (trip + its time at work + urgency * time to the deadline) / priority.
// - A refused agent tries its next task at once, and does not ask the same task again every second. Instead a task
//   remembers the offers that it could not use, and when they add up to a team it asks for them again (`recall`).
//   Agents answer recalls in one common order, so the first task gets all its answers in one round, and rounds end.
// - A task that loses an agent, or whose agent is delayed, opens again. If no help comes it frees the rest (`release`).
//
// Cost: a check for each open task when an agent becomes free, and for each free agent when a task opens. An agent
// makes one offer to a task, and one more for each recall. Every message is 13 bytes, the paper's largest.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType DCtsType();

}  // namespace muster
