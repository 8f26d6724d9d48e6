#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {

void AddDeleteCommand(Command program) {
  Command command = program.Subcommand("delete", "Delete an instance", kInstanceCommands);
  SendsChange(command, &Client::DeleteInstance);
  command.Examples({"muster delete city"});
}

}  // namespace muster
