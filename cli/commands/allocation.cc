#include <cstdint>
#include <iostream>
#include <optional>

#include "cli/commands/commands.h"
#include "cli/plan/live_plan.h"
#include "cli/plan/plan_text.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"

namespace muster {
namespace {

struct AllocationFlags {
  RemoteFlags remote;
  v1::GetInstanceRequest instance;
  std::optional<uint64_t> min_revision;
  OutputFlags output;
};

absl::Status RunAllocation(const AllocationFlags& flags) {
  MUSTER_RETURN_IF_ERROR(CheckOutputFlags(flags.output, flags.remote.json));
  const Client client(flags.remote.client);
  v1::GetInstanceResponse instance;
  if (!flags.min_revision || !flags.remote.json) {
    MUSTER_ASSIGN_OR_RETURN(instance, client.GetInstance(flags.instance));
  }
  v1::GetAllocationRequest request;
  request.set_instance(flags.instance.instance());
  // Whoever has just made a change expects to see its effect.
  request.set_min_revision(flags.min_revision.value_or(instance.revision()));
  MUSTER_ASSIGN_OR_RETURN(const v1::GetAllocationResponse response, client.GetAllocation(request));
  const v1::Allocation& allocation = response.allocation();
  const bool is_dispatch = instance.problem().config().model() == v1::MODEL_DISPATCH;
  if (flags.remote.json || (!is_dispatch && !flags.output.csv)) {
    PrintAllocation(allocation, flags.remote.json);
    return absl::OkStatus();
  }
  const Plan plan = LivePlan(client, request.instance(), instance, allocation);
  const TimeStyle style = StyleOf(plan, flags.output.times, allocation.time());
  if (flags.output.csv) {
    std::cout << PlanCsv(plan, style);
    if (allocation.has_fault()) std::cerr << "fault: " << Printable(DescribeFault(allocation.fault())) << '\n';
  } else {
    PrintPlan(plan, style, allocation);
  }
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
  AddOutputFlags(command, flags.output);
  command.Examples(
      {"muster allocation city", "muster allocation city --json", "muster allocation day --times clock --csv"});
}

}  // namespace muster
