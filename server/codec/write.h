// Turns the model's types into messages. Only the fields that the model uses are set, so what is written can be read.
#pragma once

#include <optional>
#include <span>

#include "muster/v1/allocation.pb.h"
#include "muster/v1/problem.pb.h"
#include "server/codec/fields.h"
#include "solvers/problem/history.h"
#include "solvers/problem/specs.h"
#include "solvers/run.h"

namespace muster {

void WriteConfig(const Config& config, v1::Config& out);
void WriteAgent(const AgentSpec& agent, Dialect dialect, v1::Agent& out);
void WriteTask(const TaskSpec& task, Dialect dialect, v1::Task& out);
void WriteGroup(const GroupSpec& group, v1::Group& out);
void WriteProblem(const ProblemSpec& problem, v1::Problem& out);

void WriteAssignment(const Assignment& assignment, Model model, v1::Assignment& out);
// Adds each to the one list or the other.
void WriteAssignments(std::span<const Assignment> assignments, Model model,
                      google::protobuf::RepeatedPtrField<v1::Assignment>& stops,
                      google::protobuf::RepeatedPtrField<v1::Break>& breaks);
void WriteOutcome(const Outcome& outcome, v1::Outcome& out);
void WriteFault(const absl::Status& status, v1::Fault& out);
void WriteCounts(const Counts& counts, v1::Counts& out);
void WriteStats(const Traffic& traffic, uint64_t reassignments, double solve_seconds, v1::Stats& out);

// Sets the objective of an Allocation or a WatchAllocationResponse, and what follows from a bound.
template <typename Message>
void WriteObjective(double objective, std::optional<double> bound, Message& out) {
  out.set_objective(objective);
  if (!bound) return;
  out.set_bound(*bound);
  if (objective > 0 && *bound > 0) out.set_approximation_ratio(std::max(*bound / objective, objective / *bound));
}

// For a WatchAllocationResponse or a PreviewChangesResponse.
template <typename Message>
void WriteDifference(const Difference& difference, Model model, Message& out) {
  WriteAssignments(difference.removed, model, *out.mutable_removed(), *out.mutable_removed_breaks());
  WriteAssignments(difference.added, model, *out.mutable_added(), *out.mutable_added_breaks());
}

// The result of `muster solve`.
v1::Allocation WriteResult(const RunResult& result, Model model, double solve_seconds);

}  // namespace muster
