#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/commands/commands.h"
#include "cli/entity_flags.h"
#include "cli/remote.h"

namespace muster {
namespace {

// Adds --reset, and makes the call's mask name the fields that are reset and those that other flags set in `entity`.
template <typename Request>
void AddResetFlag(Command& command, ChangeCall<Request>& call, const google::protobuf::Message& entity) {
  google::protobuf::FieldMask& mask = *call.request.mutable_update_mask();
  const auto reset = [&mask](const std::string& field) {
    mask.add_paths(absl::StrReplaceAll(field, {{"-", "_"}}));
    return absl::OkStatus();
  };
  command.AddParsed("--reset", "Return a field to its default", "", true, reset).ValueName("FIELD").CommaSeparated();
  call.prepare = [&mask, &entity](const Client&, Request&) {
    std::vector<const google::protobuf::FieldDescriptor*> fields;
    entity.GetReflection()->ListFields(entity, &fields);
    for (const auto* field : fields) {
      if (std::count(mask.paths().begin(), mask.paths().end(), field->name()) != 0) {
        return absl::InvalidArgumentError(absl::StrCat(field->name(), " is both given and named by --reset"));
      }
      if (field->name() != "id") mask.add_paths(field->name());
    }
    if (mask.paths().empty()) return absl::InvalidArgumentError("nothing to change: give a field's flag, or --reset");
    return absl::OkStatus();
  };
}

void DeclareUpdateAgent(Command command) {
  auto& call = SendsChange(command, &Client::UpdateAgent);
  AddAgentFlags(command, *call.request.mutable_agent());
  AddResetFlag(command, call, call.request.agent());
  auto is_heartbeat = std::make_shared<bool>();
  command.Add("--heartbeat", *is_heartbeat, "Only show that it is still there");
  call.prepare = [is_heartbeat, name_fields = call.prepare](const Client& client, v1::UpdateAgentRequest& request) {
    absl::Status status = name_fields(client, request);
    if (!*is_heartbeat || !request.update_mask().paths().empty()) return status;
    request.mutable_update_mask()->add_paths("id");
    return absl::OkStatus();
  };
  command.Examples(
      {"muster update agent city engine-7 --at 51.503,-0.119", "muster update agent city engine-7 --reset work-rate"});
}

void DeclareUpdateTask(Command command) {
  auto& call = SendsChange(command, &Client::UpdateTask);
  AddTaskFlags(command, *call.request.mutable_task());
  AddResetFlag(command, call, call.request.task());
  command.Examples({"muster update task city fire-1 --workload 400 --priority 5"});
}

}  // namespace

void AddUpdateCommand(Command program) {
  Command update = program.Subcommand("update", "Change some fields of an agent or a task", kChangeCommands);
  DeclareUpdateAgent(update.Subcommand("agent", "Change an agent, or report where it is; other fields stay"));
  DeclareUpdateTask(update.Subcommand("task", "Change a task, or report the work left; other fields stay"));
  update.Examples({"muster update agent city engine-7 --at 51.503,-0.119", "muster update task --help"});
}

}  // namespace muster
