#include <memory>
#include <optional>
#include <string>

#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/remote.h"

namespace muster {

void AddTravelCommand(Command program) {
  Command command =
      program.Subcommand("travel", "Change named places and the travel times between them", kChangeCommands);
  auto& call = SendsChange(command, &Client::UpdateTravel);
  auto path = std::make_shared<std::optional<std::string>>();
  command.Add("file", *path,
              "JSON with places, travelTimes and travelMatrices as in a problem file, or - for standard input");
  command
      .AddParsed("--remove-place", "A place that goes, with its travel times", "", true,
                 [&call](const std::string& id) {
                   call.request.add_remove_places(id);
                   return absl::OkStatus();
                 })
      .ValueName("ID");
  call.prepare = [path](const Client&, v1::UpdateTravelRequest& request) -> absl::Status {
    if (!*path) return absl::OkStatus();
    MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(**path));
    v1::UpdateTravel change;
    MUSTER_RETURN_IF_ERROR(ParseJson(file, change));
    request.mutable_remove_places()->MergeFrom(change.remove_places());
    request.mutable_places()->Swap(change.mutable_places());
    request.mutable_travel_times()->Swap(change.mutable_travel_times());
    request.mutable_travel_matrices()->Swap(change.mutable_travel_matrices());
    return absl::OkStatus();
  };
  command.Examples({"muster travel city roads.json", "muster travel city --remove-place fire-1"});
}

}  // namespace muster
