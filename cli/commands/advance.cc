#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/remote.h"

namespace muster {

void AddAdvanceCommand(Command program) {
  Command command = program.Subcommand("advance", "Move a manual clock forward", kChangeCommands);
  auto& call = SendsChange(command, &Client::AdvanceClock);
  const Flag to = AddTimeField(command, call.request, "to", "The new time");
  AddSpanField(command, call.request, "by", "The time to add").Excludes(to);
  call.prepare = [](const Client&, const v1::AdvanceClockRequest& request) {
    return request.has_to() || request.has_by() ? absl::OkStatus()
                                                : absl::InvalidArgumentError("--to or --by is required");
  };
  command.Examples({"muster advance city --by 60", "muster advance city --to 3600", "muster advance day --to 09:30"});
}

}  // namespace muster
