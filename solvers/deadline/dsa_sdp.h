// DSA-SDP: the distributed stochastic algorithm with slope-dependent probability (Zivan, Okamoto and Peled 2014), on
// the problem of the moment as the D-CTS paper poses it (Equations 10 to 12). It is that paper's baseline.
//
// Free agents that can reach a common open task are neighbours. They negotiate (see negotiation.h), and then each goes
// to the task that it has chosen if it is in the smallest team of those who chose it, so whatever is allocated is
// completed.
//
// Known without messages: as for D-CTS, an agent surveys the open tasks when it becomes free, and sees each task that
// opens or changes. It also knows the constraint of each task in its reach, and so when each neighbour would arrive.
// What a neighbour has chosen it knows only from messages.
//
// Departures from the D-CTS paper:
// - Agents negotiate when a task in their reach has opened or has come within reach of another agent, not every second.
//   If that allocates anything, those who are left negotiate again.
// - There is an iteration for each open task, as in the paper, but at least 20.
// - A task that loses an agent, or whose agent is delayed, opens again. If no help comes its other agents give it up.
//
// Cost: a check for each open task when an agent becomes free, and for each free agent when a task opens; then the
// negotiation. Memory grows with the pairs of a free agent and an open task in its reach.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType DsaSdpType();

}  // namespace muster
