#include <algorithm>
#include <chrono>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/plan/plan_text.h"
#include "cli/print_allocation.h"
#include "cli/problem_flags.h"
#include "cli/remote.h"
#include "report/progress_bar.h"
#include "server/codec/read_specs.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"
#include "solvers/run.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

struct SolveFlags {
  std::string file;
  std::optional<std::string> solver;
  std::vector<std::string> parameters;
  std::optional<double> time_limit;
  std::optional<uint64_t> seed;
  FormatOptions format;
  OutputFlags output;
  bool json = false;
};

absl::Status OverrideSolver(const SolveFlags& flags, v1::Config& config) {
  // The file's parameters belong to the file's solver.
  if (flags.solver && *flags.solver != config.solver()) config.clear_parameters();
  if (flags.solver) config.set_solver(*flags.solver);
  if (flags.seed) config.set_seed(*flags.seed);
  for (const std::string& setting : flags.parameters) {
    std::string name;
    double value = 0;
    MUSTER_RETURN_IF_ERROR(Within("--param: ", ParseNamedNumber(setting, name, value)));
    (*config.mutable_parameters())[name] = value;
  }
  return absl::OkStatus();
}

// The warnings that say the same leave `allocation`.
void FindReasons(const RunResult& result, TimeStyle style, v1::Allocation& allocation, Plan& plan) {
  absl::flat_hash_map<std::string, Seconds> expiries;
  for (const Outcome& outcome : result.outcomes) expiries[outcome.task] = outcome.time;
  auto& warnings = *allocation.mutable_warnings();
  for (Unassigned& it : plan.unassigned) {
    if (const auto explained = result.unassigned.find(it.task); explained != result.unassigned.end()) {
      it.reason = ReasonIn(explained->second, it.task).value_or(explained->second);
      warnings.erase(std::remove(warnings.begin(), warnings.end(), explained->second), warnings.end());
    } else if (const auto expiry = expiries.find(it.task); expiry != expiries.end()) {
      it.reason = "its last window had closed by " + FormatTime(static_cast<double>(expiry->second), style);
    }
  }
}

void PrintResult(const SolveFlags& flags, const ImportedProblem& imported, const RunResult& result,
                 v1::Allocation allocation) {
  const bool is_dispatch = imported.problem.config().model() == v1::MODEL_DISPATCH;
  if (flags.json || (!is_dispatch && !flags.output.csv)) return PrintAllocation(allocation, flags.json);
  Plan plan = MakePlan(allocation.assignments(), allocation.breaks(), imported.problem);
  const TimeStyle style = StyleOf(plan, flags.output.times, allocation.time(),
                                  imported.has_times_of_day ? TimeStyle::kClock : TimeStyle::kSeconds);
  if (is_dispatch) FindReasons(result, style, allocation, plan);
  if (!flags.output.csv) return PrintPlan(plan, style, allocation);
  std::cout << PlanCsv(plan, style);
  PrintWarnings(allocation.warnings());
}

absl::Status RunSolve(const SolveFlags& flags) {
  using Clock = std::chrono::steady_clock;
  const auto seconds_since = [](Clock::time_point t) {
    return std::chrono::duration<double>(Clock::now() - t).count();
  };
  const Clock::time_point started = Clock::now();
  if (flags.time_limit && *flags.time_limit <= 0) return absl::InvalidArgumentError("--time-limit must be above 0");
  MUSTER_RETURN_IF_ERROR(CheckOutputFlags(flags.output, flags.json));

  MUSTER_ASSIGN_OR_RETURN(ImportedProblem imported, LoadProblem(flags.file, flags.format));
  v1::Problem& file = imported.problem;
  MUSTER_RETURN_IF_ERROR(OverrideSolver(flags, *file.mutable_config()));
  MUSTER_ASSIGN_OR_RETURN(ProblemSpec problem, ReadProblem(file));
  const Model model = problem.config.model;

  ProgressBar bar("solving", problem.tasks.size());
  RunOptions options;
  if (TypeOf(model).traits.is_timed)
    options.on_progress = [&bar](size_t ended, size_t /*tasks*/) { bar.Update(ended); };
  if (flags.time_limit) options.time_used = [&] { return seconds_since(started) / *flags.time_limit; };
  const Clock::time_point solving_since = Clock::now();
  MUSTER_ASSIGN_OR_RETURN(const RunResult result, RunToEnd(std::move(problem), std::move(options)));
  const double solve_seconds = seconds_since(solving_since);
  bar.Clear();
  PrintResult(flags, imported, result, WriteResult(result, model, solve_seconds));
  return absl::OkStatus();
}

}  // namespace

void AddSolveCommand(Command program) {
  Command command = program.Subcommand("solve", "Solve a problem file without a server; timed models run to their end");
  SolveFlags& flags = command.Runs(&RunSolve);
  command
      .Add("file", flags.file, "A problem file, a VROOM, VRPLIB or Solomon file, or a CSV of jobs; - is standard input")
      .Required();
  command.Add("--solver", flags.solver, "Instead of the file's; `muster solvers` lists them").ValueName("NAME");
  command.Add("--param", flags.parameters, "A setting of the solver; repeatable").ValueName("NAME=NUMBER");
  command.Add("--time-limit", flags.time_limit, "For the whole run").ValueName("SECONDS");
  command.Add("--seed", flags.seed, "Instead of the file's").ValueName("N");
  command.Add("--json", flags.json, "Print one JSON value");
  AddOutputFlags(command, flags.output);
  AddProblemFlags(command, flags.format);
  command.Examples({"muster solve city.json", "muster solve city.json --solver nearest --time-limit 5 --json",
                    "muster solve jobs.csv --fleet vans.csv --csv > plan.csv",
                    "muster solve X-n101-k25.vrp --time-limit 1"});
}

}  // namespace muster
