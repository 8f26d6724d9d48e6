// Edits of the offers and edges between tasks and their candidates, which keep both directions and the value tables in
// step.
#pragma once

#include <span>
#include <vector>

#include "solvers/problem/change.h"
#include "solvers/problem/problem.h"

namespace muster {

// Keeps the entries of the teams without candidate `bit`.
void ShrinkTable(std::vector<double>& table, size_t bit);

// Adds the entries of the teams with a new last candidate; with none given, it adds nothing to any team.
void GrowTable(std::vector<double>& table, std::span<const double> with_newcomer);

// Brings the problem's footprint up to date with the task. The functions below do so themselves.
void Recount(Problem& problem, TaskIndex index);

// Replaces a task's edges, and touches the task and every agent that gains or loses one.
void SetEdges(Problem& problem, TaskIndex task, std::span<const Edge> edges);

// Turns the task's `candidates` into its offers.
void ResolveCandidates(Problem& problem, TaskIndex index);

// Makes way for other offers.
void ClearOffers(Problem& problem, TaskIndex index);

void AddCandidacy(Problem& problem, AgentIndex agent, const Candidacy& candidacy);

void RemoveCandidacies(Problem& problem, AgentIndex agent);

// The task's offers by id.
std::vector<CandidateSpec> NamedCandidates(const Problem& problem, TaskIndex task);

// Null if the agent is no candidate. Takes time in proportion to the task's candidates.
const Edge* FindEdge(const Task& task, AgentIndex agent);
const Edge* FindOffer(const Task& task, AgentIndex agent);

}  // namespace muster
