#include <algorithm>
#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/str_format.h"
#include "cli/batch_file.h"
#include "cli/commands/commands.h"
#include "cli/plan/plan_text.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct PreviewFlags {
  RemoteFlags remote;
  v1::PreviewChangesRequest request;
  std::string file;
  std::optional<TimeStyle> times;
};

// Most previews show their model. The instance is fetched only for one that has nothing but unassigned tasks.
absl::StatusOr<bool> IsOfDispatch(const Client& client, const std::string& name,
                                  const v1::PreviewChangesResponse& preview) {
  if (!preview.removed().empty() || !preview.added().empty()) {
    return HaveSchedule(preview.removed()) || HaveSchedule(preview.added());
  }
  if (!preview.removed_breaks().empty() || !preview.added_breaks().empty()) return true;
  if (preview.unassigned().empty()) return false;
  v1::GetInstanceRequest request;
  request.set_instance(name);
  MUSTER_ASSIGN_OR_RETURN(const v1::GetInstanceResponse instance, client.GetInstance(request));
  return instance.problem().config().model() == v1::MODEL_DISPATCH;
}

void PrintChangedStops(const v1::PreviewChangesResponse& preview, std::optional<TimeStyle> times) {
  Plan plan = DifferenceOf(MakePlan(preview.removed(), preview.removed_breaks()),
                           MakePlan(preview.added(), preview.added_breaks()));
  for (const auto& [task, why] : preview.unassigned()) {
    plan.unassigned.push_back({task, ReasonIn(why.summary(), task).value_or(why.summary())});
  }
  std::ranges::sort(plan.unassigned, {}, &Unassigned::task);
  const TimeStyle style = StyleOf(plan, times, 0);
  std::cout << Indented(PlanText(plan, style));
  PrintOutcomes(preview.outcomes(), style);
}

absl::Status RunPreview(const PreviewFlags& flags) {
  v1::PreviewChangesRequest request = flags.request;
  MUSTER_ASSIGN_OR_RETURN(v1::ApplyChangesRequest batch, ReadBatchFile(flags.file, request.instance()));
  request.mutable_changes()->Swap(batch.mutable_changes());
  const Client client(flags.remote.client);
  MUSTER_ASSIGN_OR_RETURN(const auto preview, client.PreviewChanges(request));
  if (flags.remote.json) {
    PrintJson(preview);
    return absl::OkStatus();
  }
  MUSTER_ASSIGN_OR_RETURN(const bool is_dispatch, IsOfDispatch(client, request.instance(), preview));
  std::cout << absl::StreamFormat("At revision %d, the objective would go from %s to %s.\n", preview.revision(),
                                  FormatNumber(preview.objective_before()), FormatNumber(preview.objective()));
  if (is_dispatch) {
    PrintChangedStops(preview, flags.times);
  } else {
    PrintDifference(preview.removed(), preview.added(), preview.outcomes());
  }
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
  AddTimesFlag(command, flags.times);
  command.Examples({R"(echo '[{"removeAgent": {"id": "engine-7"}}]' | muster preview city -)"});
}

}  // namespace muster
