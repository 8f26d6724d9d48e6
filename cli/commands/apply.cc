#include <memory>
#include <string>
#include <utility>

#include "cli/batch_file.h"
#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {

void AddApplyCommand(Command program) {
  Command command = program.Subcommand("apply", "Apply a file of changes, all or none", kChangeCommands);
  auto& call = SendsChange(command, &Client::ApplyChanges);
  auto path = std::make_shared<std::string>();
  command.Add("file", *path, kBatchFileHelp).Required();
  call.prepare = [path](const Client&, v1::ApplyChangesRequest& request) -> absl::Status {
    MUSTER_ASSIGN_OR_RETURN(v1::ApplyChangesRequest batch, ReadBatchFile(*path, request.instance()));
    batch.MergeFrom(request);  // The command line overrides the file.
    request = std::move(batch);
    return absl::OkStatus();
  };
  command.Examples({"muster apply city shift-change.json",
                    R"(echo '[{"removeAgent": {"id": "engine-7"}}, {"advanceClock": {"by": 60}}]' | )"
                    "muster apply city -"});
}

}  // namespace muster
