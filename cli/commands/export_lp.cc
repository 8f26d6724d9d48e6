#include <iostream>
#include <string>

#include "cli/commands/commands.h"
#include "cli/json.h"
#include "server/codec/read_specs.h"
#include "solvers/base/status.h"
#include "solvers/deadline/integer_program.h"

namespace muster {
namespace {

struct ExportLpFlags {
  std::string file;
};

absl::Status RunExportLp(const ExportLpFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const v1::Problem file, ReadProblemFile(flags.file));
  MUSTER_ASSIGN_OR_RETURN(const ProblemSpec problem, ReadProblem(file));
  MUSTER_ASSIGN_OR_RETURN(const std::string program, DeadlineProgram(problem));
  std::cout << program;
  return absl::OkStatus();
}

}  // namespace

void AddExportLpCommand(Command program) {
  Command command = program.Subcommand("export-lp", "Print a tiny deadline problem as an integer program in LP format");
  ExportLpFlags& flags = command.Runs(&RunExportLp);
  command.Add("file", flags.file, "The problem, as JSON; - is standard input").Required();
  command.Examples({"muster export-lp tiny.json > tiny.lp && cbc tiny.lp"});
}

}  // namespace muster
