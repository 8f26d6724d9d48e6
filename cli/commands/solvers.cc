#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "cli/commands/commands.h"
#include "report/table.h"
#include "solvers/registry.h"

namespace muster {
namespace {

absl::Status RunSolvers() {
  Table table({{"model"}, {"solver"}, {"parameter"}, {"default", Table::kRight}, {"meaning"}});
  for (const SolverType& type : AllSolvers()) {
    table.AddRow({std::string(ModelName(type.model)), type.name, "", "", type.help});
    for (const ParameterSpec& parameter : type.parameters) {
      table.AddRow({"", "", parameter.name, absl::StrCat(parameter.default_value), parameter.help});
    }
  }
  std::cout << table.ToString() << "\n\"auto\" stands for the first solver of its model.\n";
  return absl::OkStatus();
}

}  // namespace

void AddSolversCommand(Command program) {
  program.Subcommand("solvers", "List the solvers and their parameters").Runs(&RunSolvers);
}

}  // namespace muster
