#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "cli/commands/commands.h"
#include "cli/dispatch_flags.h"
#include "cli/field_flags.h"
#include "cli/plan/time_style.h"
#include "cli/problem_flags.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct CreateFlags {
  std::optional<std::string> file;
  FormatOptions format;
  // Overrides the file's.
  v1::Config config;
  // Apart from `config`, where a 0 would override nothing.
  std::optional<uint64_t> seed;
  std::optional<double> start_time;
};

absl::Status BuildFirstProblem(const CreateFlags& flags, v1::Problem& problem) {
  if (flags.file) {
    MUSTER_ASSIGN_OR_RETURN(ImportedProblem imported, LoadProblem(*flags.file, flags.format));
    problem = std::move(imported.problem);
  } else if (flags.format != FormatOptions()) {
    return absl::InvalidArgumentError("a flag says how to read a file, and no file is given");
  } else if (flags.config.model() == v1::MODEL_UNSPECIFIED) {
    return absl::InvalidArgumentError("a problem file or --model is required");
  }
  v1::Config& config = *problem.mutable_config();
  config.MergeFrom(flags.config);
  config.set_seed(flags.seed.value_or(config.seed()));
  config.set_start_time(flags.start_time.value_or(config.start_time()));
  return absl::OkStatus();
}

}  // namespace

void AddCreateCommand(Command program) {
  Command command = program.Subcommand("create", "Create an instance, empty or from a problem file", kInstanceCommands);
  auto& call = SendsChange(command, &Client::CreateInstance);
  auto flags = std::make_shared<CreateFlags>();
  call.prepare = [flags](const Client&, v1::CreateInstanceRequest& request) {
    return BuildFirstProblem(*flags, *request.mutable_problem());
  };
  command.Add("file", flags->file, "A problem file, or - for standard input; the flags override its config");
  AddField(command, flags->config, "model", "The rules and the objective");
  AddField(command, flags->config, "metric", "How distance is measured (default: the first)");
  AddField(command, flags->config, "clock", "What makes time pass (default: the first)");
  const auto start = [flags](const std::string& text) { return ParseTimeFlag(text, flags->start_time.emplace()); };
  command.AddParsed("--start-time", "Where a manual clock starts", "", false, start).ValueName("TIME");
  AddField(command, flags->config, "completion", "What ends a task in the timed models (default: the first)");
  AddField(command, flags->config, "solver", "A solver of the model (default: auto)");
  AddNamedNumbers(command, "--param", *flags->config.mutable_parameters(), "A parameter of the solver");
  AddField(command, flags->config, "switching_cost", "What a reassignment has to gain, in the objective's units");
  AddField(command, flags->config, "interrupt_work", "Deadline model: whether work in progress may be taken away");
  AddField(command, flags->config, "arrival_radius",
           "How close a reported position counts as arrived (default: 50 m with latitudes)");
  command.Add("--seed", flags->seed, "Seeds the solver's random choices").ValueName("NUMBER");
  AddDispatchConfigFlags(command, flags->config);
  AddProblemFlags(command, flags->format);
  command.Examples({"muster create city --model deadline --metric haversine",
                    "muster create city problem.json --solver nearest",
                    "muster create day --model dispatch --start-time 08:00 --cost wait=0",
                    "muster create day jobs.csv --fleet vans.csv"});
}

}  // namespace muster
