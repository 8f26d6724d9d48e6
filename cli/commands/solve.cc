#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "cli/print_allocation.h"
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

absl::Status RunSolve(const SolveFlags& flags) {
  using Clock = std::chrono::steady_clock;
  const auto seconds_since = [](Clock::time_point t) {
    return std::chrono::duration<double>(Clock::now() - t).count();
  };
  const Clock::time_point started = Clock::now();
  if (flags.time_limit && *flags.time_limit <= 0) return absl::InvalidArgumentError("--time-limit must be above 0");

  MUSTER_ASSIGN_OR_RETURN(v1::Problem file, ReadProblemFile(flags.file));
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
  PrintAllocation(WriteResult(result, model, solve_seconds), flags.json);
  return absl::OkStatus();
}

}  // namespace

void AddSolveCommand(Command program) {
  Command command = program.Subcommand("solve", "Solve a problem file without a server; timed models run to their end");
  SolveFlags& flags = command.Runs(&RunSolve);
  command.Add("file", flags.file, "The problem, as JSON; - is standard input").Required();
  command.Add("--solver", flags.solver, "Instead of the file's; `muster solvers` lists them").ValueName("NAME");
  command.Add("--param", flags.parameters, "A setting of the solver; repeatable").ValueName("NAME=NUMBER");
  command.Add("--time-limit", flags.time_limit, "For the whole run").ValueName("SECONDS");
  command.Add("--seed", flags.seed, "Instead of the file's").ValueName("N");
  command.Add("--json", flags.json, "Print one JSON value");
  command.Examples({"muster solve city.json", "muster solve city.json --solver nearest --time-limit 5 --json"});
}

}  // namespace muster
