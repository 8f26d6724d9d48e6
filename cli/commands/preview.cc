#include <iostream>
#include <string>

#include "absl/strings/str_format.h"
#include "cli/batch_file.h"
#include "cli/commands/commands.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct PreviewFlags {
  RemoteFlags remote;
  v1::PreviewChangesRequest request;
  std::string file;
};

absl::Status RunPreview(const PreviewFlags& flags) {
  v1::PreviewChangesRequest request = flags.request;
  MUSTER_ASSIGN_OR_RETURN(v1::ApplyChangesRequest batch, ReadBatchFile(flags.file, request.instance()));
  request.mutable_changes()->Swap(batch.mutable_changes());
  MUSTER_ASSIGN_OR_RETURN(const auto preview, Client(flags.remote.client).PreviewChanges(request));
  if (flags.remote.json) {
    PrintJson(preview);
    return absl::OkStatus();
  }
  std::cout << absl::StreamFormat("At revision %d, the objective would go from %s to %s.\n", preview.revision(),
                                  FormatNumber(preview.objective_before()), FormatNumber(preview.objective()));
  PrintDifference(preview.removed(), preview.added(), preview.outcomes());
  if (preview.cut_short()) std::cout << "The time limit stopped the solver, which might have found more.\n";
  return absl::OkStatus();
}

}  // namespace

void AddPreviewCommand(Command program) {
  Command command =
      program.Subcommand("preview", "Show what a file of changes would do, without applying it", kInstanceCommands);
  PreviewFlags& flags = command.Runs(&RunPreview);
  AddInstanceArgument(command, *flags.request.mutable_instance());
  command.Add("file", flags.file, kBatchFileHelp).Required();
  AddField(command, flags.request, "time_limit", "The most seconds of solving (default: 1)");
  AddRemoteFlags(command, flags.remote);
  command.Examples({R"(echo '[{"removeAgent": {"id": "engine-7"}}]' | muster preview city -)"});
}

}  // namespace muster
