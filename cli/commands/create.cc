#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct CreateFlags {
  std::optional<std::string> file;
  // Overrides the file's.
  v1::Config config;
  // Apart from `config`, where a 0 would override nothing.
  std::optional<uint64_t> seed;
  std::optional<double> start_time;
};

absl::Status BuildFirstProblem(const CreateFlags& flags, v1::Problem& problem) {
  if (flags.file) {
    MUSTER_ASSIGN_OR_RETURN(problem, ReadProblemFile(*flags.file));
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
  command.Add("--start-time", flags->start_time, "Where a manual clock starts").ValueName("SECONDS");
  AddField(command, flags->config, "completion", "What ends a task in the timed models (default: the first)");
  AddField(command, flags->config, "solver", "A solver of the model (default: auto)");
  AddNamedNumbers(command, "--param", *flags->config.mutable_parameters(), "A parameter of the solver");
  AddField(command, flags->config, "switching_cost", "What a reassignment has to gain, in the objective's units");
  AddField(command, flags->config, "interrupt_work", "Deadline model: whether work in progress may be taken away");
  AddField(command, flags->config, "arrival_radius",
           "How close a reported position counts as arrived (default: 50 m with latitudes)");
  command.Add("--seed", flags->seed, "Seeds the solver's random choices").ValueName("NUMBER");
  command.Examples(
      {"muster create city --model deadline --metric haversine", "muster create city problem.json --solver nearest"});
}

}  // namespace muster
