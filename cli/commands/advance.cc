#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/remote.h"

namespace muster {

void AddAdvanceCommand(Command program) {
  Command command = program.Subcommand("advance", "Move a manual clock forward", kChangeCommands);
  auto& call = SendsChange(command, &Client::AdvanceClock);
  const Flag to = AddField(command, call.request, "to", "The new time").ValueName("SECONDS");
  AddField(command, call.request, "by", "The time to add").ValueName("SECONDS").Excludes(to);
  call.prepare = [](const Client&, const v1::AdvanceClockRequest& request) {
    return request.has_to() || request.has_by() ? absl::OkStatus()
                                                : absl::InvalidArgumentError("--to or --by is required");
  };
  command.Examples({"muster advance city --by 60", "muster advance city --to 3600"});
}

}  // namespace muster
