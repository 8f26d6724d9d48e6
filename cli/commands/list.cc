#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

struct ListFlags {
  RemoteFlags remote;
  std::string prefix;
};

std::string InstanceTable(const std::vector<v1::InstanceSummary>& instances) {
  std::vector<Table::Column> columns = {{"instance"}, {"model"}, {"solver"}, {"clock"}};
  for (const char* heading : {"time", "revision", "agents", "tasks", "unassigned", "objective"}) {
    columns.push_back({heading, Table::kRight});
  }
  columns.push_back({""});
  Table table(columns);
  for (const v1::InstanceSummary& summary : instances) {
    const v1::Allocation& allocation = summary.allocation();
    table.AddRow({summary.instance(), EnumWord(*v1::Model_descriptor(), summary.model()), allocation.solver(),
                  summary.clock() == v1::CLOCK_WALL ? "wall" : "manual", FormatNumber(allocation.time()),
                  absl::StrCat(allocation.revision()), FormatCount(allocation.counts().agents()),
                  FormatCount(allocation.counts().tasks()), FormatCount(allocation.counts().unassigned()),
                  FormatNumber(allocation.objective()),
                  allocation.has_fault() ? DescribeFault(allocation.fault()) : ""});
  }
  return table.ToString();
}

absl::Status RunList(const ListFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const auto instances, Client(flags.remote.client).ListAllInstances(flags.prefix));
  if (flags.remote.json) {
    v1::ListInstancesResponse all;
    all.mutable_instances()->Add(instances.begin(), instances.end());
    PrintJson(all);
  } else {
    std::cout << (instances.empty() ? "No instances.\n" : InstanceTable(instances));
  }
  return absl::OkStatus();
}

}  // namespace

void AddListCommand(Command program) {
  Command command = program.Subcommand("list", "List the instances", kInstanceCommands);
  auto& flags = command.Runs(&RunList);
  AddRemoteFlags(command, flags.remote);
  command.Add("--prefix", flags.prefix, "Only names that start with this").ValueName("TEXT");
  command.Examples({"muster list", "muster list --prefix north/ --json"});
}

}  // namespace muster
