#include "cli/commands/commands.h"
#include "cli/flags/command.h"

namespace muster {
namespace {

// In the order of the help.
void AddCommands(Command program) {
  AddDemoCommand(program);
  AddServeCommand(program);
  AddSolveCommand(program);
  AddSolversCommand(program);
  AddImportCommand(program);
  AddReplayCommand(program);
  AddExportLpCommand(program);
  AddExperimentCommand(program);
  AddCreateCommand(program);
  AddListCommand(program);
  AddHealthCommand(program);
  AddShowCommand(program);
  AddAllocationCommand(program);
  AddWatchCommand(program);
  AddExplainCommand(program);
  AddPreviewCommand(program);
  AddDeleteCommand(program);
  AddExportCommand(program);
  AddRestoreCommand(program);
  AddAddCommand(program);
  AddUpdateCommand(program);
  AddRemoveCommand(program);
  AddCompleteCommand(program);
  AddPairCommands(program);
  AddTravelCommand(program);
  AddApplyCommand(program);
  AddAdvanceCommand(program);
  AddSetSolverCommand(program);
}

}  // namespace
}  // namespace muster

int main(int argc, char** argv) {
  return muster::Command::Main(argc, argv, "Muster allocates tasks to agents, live.", &muster::AddCommands);
}
