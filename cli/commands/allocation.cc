#include <cstdint>
#include <optional>

#include "cli/commands/commands.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct AllocationFlags {
  RemoteFlags remote;
  v1::GetInstanceRequest instance;
  std::optional<uint64_t> min_revision;
};

absl::Status RunAllocation(const AllocationFlags& flags) {
  const Client client(flags.remote.client);
  v1::GetAllocationRequest request;
  request.set_instance(flags.instance.instance());
  if (flags.min_revision) {
    request.set_min_revision(*flags.min_revision);
  } else {
    // Whoever has just made a change expects to see its effect.
    MUSTER_ASSIGN_OR_RETURN(const v1::GetInstanceResponse instance, client.GetInstance(flags.instance));
    request.set_min_revision(instance.revision());
  }
  MUSTER_ASSIGN_OR_RETURN(const v1::GetAllocationResponse response, client.GetAllocation(request));
  PrintAllocation(response.allocation(), flags.remote.json);
  return absl::OkStatus();
}

}  // namespace

void AddAllocationCommand(Command program) {
  Command command = program.Subcommand("allocation", "Show who does what in an instance", kInstanceCommands);
  auto& flags = command.Runs(&RunAllocation);
  AddInstanceArgument(command, *flags.instance.mutable_instance());
  AddRemoteFlags(command, flags.remote);
  command.Add("--min-revision", flags.min_revision, "Wait for this revision (default: the latest; 0 does not wait)")
      .ValueName("NUMBER");
  command.Examples({"muster allocation city", "muster allocation city --json"});
}

}  // namespace muster
