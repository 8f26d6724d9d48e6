#include "server/codec/write.h"

#include "absl/strings/str_cat.h"
#include "server/codec/enums.h"
#include "server/codec/travel.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

void WriteRates(const CoalitionRates& rates, v1::CoalitionRates& out) {
  out.set_rule(kRateRules.Write(rates.rule));
  out.mutable_factor_by_size()->Add(rates.factor_by_size.begin(), rates.factor_by_size.end());
  if (rates.rule == RateRule::kBySize) return;
  out.set_seed(rates.seed);
  out.set_horizon(rates.horizon);
  out.set_fleet_size(rates.fleet_size);
}

void WriteGrowth(const Growth& growth, v1::Growth& out) {
  out.set_curve(kCurves.Write(growth.curve));
  out.set_coefficient(growth.coefficient);
  out.set_exponent(growth.exponent);
  out.set_steepness(growth.steepness);
  out.set_midpoint(growth.midpoint);
  for (const CurvePoint& point : growth.points) {
    v1::CurvePoint& written = *out.add_points();
    written.set_cost(point.cost);
    written.set_growth(point.growth);
  }
  out.set_fit(growth.fit);
}

void WriteDemand(const Demand& demand, v1::Task& out) {
  if (demand.value) out.set_value(*demand.value);
  for (const SkillNeed& need : demand.skills) {
    v1::SkillNeed& written = *out.add_skills();
    written.set_name(need.name);
    written.set_min_level(need.min_level);
    written.set_count(need.count);
  }
  if (demand.min_team) out.set_min_team(*demand.min_team);
  if (demand.max_team) out.set_max_team(*demand.max_team);
  if (demand.range) out.set_range(*demand.range);
  if (demand.travel_cost) out.set_travel_cost(*demand.travel_cost);
  if (demand.level_value) out.set_level_value(*demand.level_value);
  if (demand.load) out.set_load(*demand.load);
  if (demand.max_candidates) out.set_max_candidates(*demand.max_candidates);
}

}  // namespace

void WriteConfig(const Config& config, v1::Config& out) {
  out.set_model(kModels.Write(config.model));
  out.set_metric(kMetrics.Write(config.metric));
  out.set_solver(config.solver.name);
  out.mutable_parameters()->insert(config.solver.parameters.begin(), config.solver.parameters.end());
  out.set_seed(config.solver.seed);
  if (config.solver.switching_cost) out.set_switching_cost(*config.solver.switching_cost);
  out.set_interrupt_work(config.interrupt_work);
  out.set_clock(config.wall_clock ? v1::CLOCK_WALL : v1::CLOCK_MANUAL);
  if (!config.wall_clock) out.set_start_time(static_cast<double>(config.start_time));
  if (IsTimed(config.model)) out.set_completion(kCompletions.Write(config.completion));
  if (config.rates.rule != RateRule::kAdditive) WriteRates(config.rates, *out.mutable_rates());
}

void WriteAgent(const AgentSpec& agent, Dialect dialect, v1::Agent& out) {
  out.set_id(agent.id);
  if (agent.location || !agent.place.empty())
    WriteLocation(agent.location, agent.place, dialect.metric, *out.mutable_location());
  if (agent.base || !agent.base_place.empty())
    WriteLocation(agent.base, agent.base_place, dialect.metric, *out.mutable_base());
  if (!agent.profile.empty()) out.set_profile(agent.profile);
  if (agent.unavailable) out.set_unavailable(true);
  if (agent.shift_end) out.set_shift_end(static_cast<double>(*agent.shift_end));
  if (agent.max_silence) out.set_max_silence(static_cast<double>(*agent.max_silence));
  if (IsTimed(dialect.model) || agent.speed != 1) out.set_speed(agent.speed);
  if (IsTimed(dialect.model)) out.set_work_rate(agent.work_rate);
  if (dialect.model == Model::kCapacity) out.set_capacity(agent.capacity);
  out.mutable_skills()->insert(agent.skills.begin(), agent.skills.end());
}

void WriteTask(const TaskSpec& task, Dialect dialect, v1::Task& out) {
  out.set_id(task.id);
  if (task.location || !task.place.empty())
    WriteLocation(task.location, task.place, dialect.metric, *out.mutable_location());
  if (task.tier != 0) out.set_tier(task.tier);
  out.mutable_pinned()->Add(task.pinned.begin(), task.pinned.end());
  out.mutable_forbidden()->Add(task.forbidden.begin(), task.forbidden.end());
  if (IsTimed(dialect.model)) out.set_workload(task.workload);
  if (dialect.model == Model::kDeadline) out.set_deadline(static_cast<double>(task.deadline));
  if (task.release != 0) out.set_release(static_cast<double>(task.release));
  if (task.priority != 1) out.set_priority(task.priority);
  if (task.completion) out.set_completion(kCompletions.Write(*task.completion));
  if (dialect.model == Model::kGrowth) WriteGrowth(task.growth, *out.mutable_growth());
  for (const CandidateSpec& candidate : task.candidates) {
    v1::Candidate& written = *out.add_candidates();
    written.set_agent(candidate.agent);
    written.set_value(candidate.value);
    if (dialect.model == Model::kCapacity) written.set_load(candidate.load);
  }
  out.mutable_value_by_size()->Add(task.value_by_size.begin(), task.value_by_size.end());
  out.mutable_value_table()->Add(task.value_table.begin(), task.value_table.end());
  if (task.delay_cost != 0) out.set_delay_cost(task.delay_cost);
  WriteDemand(task.demand, out);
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
  WriteTravel(problem.travel, dialect.metric, *out.mutable_places(), *out.mutable_travel_times());
}

void WriteAssignment(const Assignment& assignment, Model model, v1::Assignment& out) {
  out.set_agent(assignment.agent);
  out.set_task(assignment.task);
  if (!IsTimed(model)) return;
  out.set_start(static_cast<double>(assignment.start));
  if (assignment.end < kNever) out.set_end(static_cast<double>(assignment.end));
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
  for (const Assignment& assignment : result.assignments) WriteAssignment(assignment, model, *out.add_assignments());
  WriteStats(result.traffic, result.reassignments, solve_seconds, *out.mutable_stats());
  out.set_time(static_cast<double>(result.end_time));
  WriteCounts(result.counts, *out.mutable_counts());
  out.set_solver(result.solver);
  if (result.cut_short) out.add_warnings("the time limit stopped the solver before it had finished");
  for (const std::string& task : result.uncontainable) {
    out.add_uncontainable(task);
    out.add_warnings(absl::StrCat("task ", Quoted(task), " is uncontainable: it has outgrown the whole fleet"));
  }
  if (model == Model::kGrowth && result.counts.tasks > 0) {
    out.add_warnings(absl::StrCat("unfinished tasks: ", result.counts.tasks,
                                  "; the objective is the growth until the run ended, at time ", result.end_time));
  }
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
