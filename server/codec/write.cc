#include "server/codec/write.h"

#include "server/codec/enums.h"
#include "server/codec/message_table.h"
#include "server/codec/travel.h"
#include "solvers/world/model.h"

namespace muster {

void WriteConfig(const Config& config, v1::Config& out) {
  ConfigTable::Get().Write(config, {config.model, config.metric}, out);
  if (config.wall_clock) out.clear_start_time();
}

void WriteAgent(const AgentSpec& agent, Dialect dialect, v1::Agent& out) {
  out.set_id(agent.id);
  AgentTable::Get().Write(agent, dialect, out);
}

void WriteTask(const TaskSpec& task, Dialect dialect, v1::Task& out) {
  out.set_id(task.id);
  TaskTable::Get().Write(task, dialect, out);
}

void WriteGroup(const GroupSpec& group, v1::Group& out) {
  out.set_id(group.id);
  out.mutable_tasks()->Add(group.tasks.begin(), group.tasks.end());
  out.set_count(group.count);
}

void WriteProblem(const ProblemSpec& problem, v1::Problem& out) {
  const Dialect dialect{problem.config.model, problem.config.metric};
  WriteConfig(problem.config, *out.mutable_config());
  for (const AgentSpec& agent : problem.agents) WriteAgent(agent, dialect, *out.add_agents());
  for (const TaskSpec& task : problem.tasks) WriteTask(task, dialect, *out.add_tasks());
  for (const GroupSpec& group : problem.groups) WriteGroup(group, *out.add_groups());
  WriteTravel(problem.travel, dialect.metric, out);
  for (const RouteSpec& route : problem.routes) {
    v1::Route& written = *out.add_routes();
    written.set_agent(route.agent);
    written.mutable_stops()->Add(route.stops.begin(), route.stops.end());
  }
}

void WriteAssignment(const Assignment& assignment, Model model, v1::Assignment& out) {
  out.set_agent(assignment.agent);
  out.set_task(assignment.task);
  const ModelTraits& traits = TypeOf(model).traits;
  if (!traits.is_timed) return;
  out.set_start(static_cast<double>(assignment.start));
  if (assignment.end < kNever) out.set_end(static_cast<double>(assignment.end));
  if (!traits.has_schedules) return;
  out.set_arrival(static_cast<double>(assignment.arrival()));
  out.set_need(assignment.role.number);
  if (assignment.role.kind == VisitKind::kDropOff) out.set_drop_off(true);
  if (assignment.role.location > 0) out.set_alternative(assignment.role.location - 1);
  if (assignment.delays.late_by > 0) out.set_late_by(assignment.delays.late_by);
  if (assignment.delays.overtime > 0) out.set_overtime(assignment.delays.overtime);
  if (assignment.order > 0) out.set_order(assignment.order);
}

void WriteAssignments(std::span<const Assignment> assignments, Model model,
                      google::protobuf::RepeatedPtrField<v1::Assignment>& stops,
                      google::protobuf::RepeatedPtrField<v1::Break>& breaks) {
  for (const Assignment& assignment : assignments) {
    if (!assignment.is_break()) {
      WriteAssignment(assignment, model, *stops.Add());
      continue;
    }
    v1::Break& rest = *breaks.Add();
    rest.set_agent(assignment.agent);
    rest.set_start(static_cast<double>(assignment.start));
    rest.set_end(static_cast<double>(assignment.end));
  }
}

void WriteOutcome(const Outcome& outcome, v1::Outcome& out) {
  out.set_task(outcome.task);
  out.set_ending(kEndings.Write(outcome.ending));
  out.set_time(static_cast<double>(outcome.time));
  out.set_release(static_cast<double>(outcome.release));
  if (outcome.first_arrival) out.set_first_arrival(static_cast<double>(*outcome.first_arrival));
  out.mutable_agents()->Add(outcome.agents.begin(), outcome.agents.end());
}

void WriteFault(const absl::Status& status, v1::Fault& out) {
  out.set_code(status.raw_code());
  out.set_message(std::string(status.message()));
}

void WriteStats(const Traffic& traffic, uint64_t reassignments, double solve_seconds, v1::Stats& out) {
  out.set_messages(traffic.messages);
  out.set_bytes(traffic.bytes);
  out.set_nccc(traffic.nccc);
  out.set_solve_seconds(solve_seconds);
  out.set_reassignments(reassignments);
}

v1::Allocation WriteResult(const RunResult& result, Model model, double solve_seconds) {
  v1::Allocation out;
  WriteObjective(result.objective, result.bound, out);
  WriteAssignments(result.assignments, model, *out.mutable_assignments(), *out.mutable_breaks());
  WriteStats(result.traffic, result.reassignments, solve_seconds, *out.mutable_stats());
  out.set_time(static_cast<double>(result.end_time));
  WriteCounts(result.counts, *out.mutable_counts());
  out.set_solver(result.solver);
  out.mutable_uncontainable()->Add(result.uncontainable.begin(), result.uncontainable.end());
  out.mutable_warnings()->Add(result.warnings.begin(), result.warnings.end());
  return out;
}

void WriteCounts(const Counts& counts, v1::Counts& out) {
  out.set_agents(counts.agents);
  out.set_tasks(counts.tasks);
  out.set_unassigned(counts.unassigned);
  out.set_completed(counts.completed);
  out.set_expired(counts.expired);
}

}  // namespace muster
