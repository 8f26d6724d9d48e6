#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {

void AddCompleteCommand(Command program) {
  Command command = program.Subcommand("complete", "Report that a task is done", kChangeCommands);
  v1::CompleteTaskRequest& request = SendsChange(command, &Client::CompleteTask).request;
  command.Add("task", *request.mutable_id(), "The task's id").Required();
  command.Examples({"muster complete city fire-1"});
}

}  // namespace muster
