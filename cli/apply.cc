#include <memory>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/records/text_file.h"
#include "cli/remote.h"

namespace muster {
namespace {

// The file holds a list of changes, or an ApplyChangesRequest. What the command line says overrides it.
absl::Status ReadBatch(const std::string& path, v1::ApplyChangesRequest& request) {
  MUSTER_ASSIGN_OR_RETURN(TextFile file, ReadTextFile(path));
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(file.text), "[")) {
    file.text = absl::StrCat(R"({"changes":)", file.text, "}");
  }
  v1::ApplyChangesRequest batch;
  MUSTER_RETURN_IF_ERROR(ParseJson(file, batch));
  if (!batch.instance().empty() && batch.instance() != request.instance()) {
    return file.Error(absl::StrCat("the batch is for instance \"", batch.instance(), "\""));
  }
  batch.MergeFrom(request);
  request = std::move(batch);
  return absl::OkStatus();
}

}  // namespace

void AddApplyCommand(Command program) {
  Command command = program.Subcommand("apply", "Apply a file of changes, all or none", kChangeCommands);
  auto& call = SendsChange(command, &Client::ApplyChanges);
  auto path = std::make_shared<std::string>();
  command.Add("file", *path, "A JSON list of changes, or - for standard input").Required();
  call.prepare = [path](const Client&, v1::ApplyChangesRequest& request) { return ReadBatch(*path, request); };
  command.Examples({"muster apply city shift-change.json",
                    R"(echo '[{"removeAgent": {"id": "engine-7"}}, {"advanceClock": {"by": 60}}]' | )"
                    "muster apply city -"});
}

}  // namespace muster
