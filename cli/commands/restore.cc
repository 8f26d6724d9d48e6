#include <memory>
#include <string>

#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/remote.h"
#include "google/protobuf/util/json_util.h"
#include "server/codec/state.h"

namespace muster {
namespace {

absl::Status ReadExport(const std::string& path, v1::InstanceState& state) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  absl::Status status = ParseJson(file, state);
  if (status.ok()) return status;
  // A newer export may have fields that are unknown here. Its version is then the cause to name.
  google::protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  const bool is_newer = google::protobuf::util::JsonStringToMessage(file.text, &state, lenient).ok() &&
                        state.format_version() > kFormatVersion;
  return is_newer ? Within(file.name + ": ", CheckFormatVersion(state)) : status;
}

}  // namespace

void AddRestoreCommand(Command program) {
  Command command = program.Subcommand("restore", "Create an instance from what `export` printed", kInstanceCommands);
  auto& call = SendsChange(command, &Client::RestoreInstance);
  auto path = std::make_shared<std::string>();
  call.prepare = [path](const Client&, v1::RestoreInstanceRequest& request) {
    return ReadExport(*path, *request.mutable_state());
  };
  command.Add("file", *path, "The export, or - for standard input").Required();
  command.Examples({"muster restore city city.export.json"});
}

}  // namespace muster
