#include <string>

#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {
namespace {

template <typename Method>
void DeclareRemoval(Command command, Method method, const std::string& example) {
  auto& request = SendsChange(command, method).request;
  command.Add("id", *request.mutable_id(), "Its id").Required();
  command.Examples({example});
}

}  // namespace

void AddRemoveCommand(Command program) {
  Command remove = program.Subcommand("remove", "Remove an agent, a task or a group", kChangeCommands);
  DeclareRemoval(remove.Subcommand("agent", "Remove an agent, with its assignments"), &Client::RemoveAgent,
                 "muster remove agent city engine-7");
  DeclareRemoval(remove.Subcommand("task", "Withdraw a task; it counts as neither completed nor expired"),
                 &Client::RemoveTask, "muster remove task city fire-1");
  DeclareRemoval(remove.Subcommand("group", "Remove a group and keep its tasks"), &Client::RemoveGroup,
                 "muster remove group depot lift");
  remove.Examples({"muster remove agent city engine-7"});
}

}  // namespace muster
