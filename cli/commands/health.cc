#include <iostream>

#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {
namespace {

absl::Status RunHealth(const RemoteFlags& flags) {
  MUSTER_RETURN_IF_ERROR(Client(flags.client).CheckHealth());
  std::cout << (flags.json ? R"({"status": "SERVING"})" : "serving") << '\n';
  return absl::OkStatus();
}

}  // namespace

void AddHealthCommand(Command program) {
  Command command = program.Subcommand("health", "Exit with 0 if the server takes calls", kInstanceCommands);
  AddRemoteFlags(command, command.Runs(&RunHealth));
  command.Examples({"muster health", "muster health --server muster.example:7600 --ca ca.pem"});
}

}  // namespace muster
