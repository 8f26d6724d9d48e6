#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct ExportFlags {
  RemoteFlags remote;
  v1::ExportInstanceRequest request;
};

absl::Status RunExport(const ExportFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const auto response, Client(flags.remote.client).ExportInstance(flags.request));
  PrintJson(response.state(), Zeros::kOmit);
  return absl::OkStatus();
}

}  // namespace

void AddExportCommand(Command program) {
  Command command = program.Subcommand("export", "Print all of an instance as JSON, for `restore`", kInstanceCommands);
  auto& flags = command.Runs(&RunExport);
  AddInstanceArgument(command, *flags.request.mutable_instance());
  AddRemoteFlags(command, flags.remote);
  command.Examples(
      {"muster export city > city.export.json", "muster export city | muster restore city - --server new:7600"});
}

}  // namespace muster
