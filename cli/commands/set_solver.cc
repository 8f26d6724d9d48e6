#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/remote.h"

namespace muster {

void AddSetSolverCommand(Command program) {
  Command command = program.Subcommand("set-solver", "Replace the solver or its parameters", kChangeCommands);
  v1::SetSolverRequest& request = SendsChange(command, &Client::SetSolver).request;
  command.Add("solver", *request.mutable_solver(), "The new solver (default: the current one)");
  AddNamedNumbers(command, "--param", *request.mutable_parameters(),
                  "A parameter of the solver; those not given return to their defaults");
  AddField(command, request, "seed", "Seeds the solver's random choices (default: the current seed)");
  AddField(command, request, "switching_cost", "What a reassignment has to gain (default: the current cost)");
  command.Examples({"muster set-solver city dsa-sdp --seed 7"});
}

}  // namespace muster
