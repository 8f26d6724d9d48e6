// The subcommands of `muster`. Each function is in the file of its subcommand's name, and adds it to the program.
#pragma once

#include "cli/flags/command.h"

namespace muster {

void AddAddCommand(Command program);
void AddAdvanceCommand(Command program);
void AddAllocationCommand(Command program);
void AddApplyCommand(Command program);
void AddCompleteCommand(Command program);
void AddCreateCommand(Command program);
void AddDeleteCommand(Command program);
void AddDemoCommand(Command program);
void AddExperimentCommand(Command program);
void AddExplainCommand(Command program);
void AddExportLpCommand(Command program);
void AddExportCommand(Command program);
void AddHealthCommand(Command program);
void AddImportCommand(Command program);
void AddListCommand(Command program);
void AddPairCommands(Command program);
void AddPreviewCommand(Command program);
void AddRemoveCommand(Command program);
void AddReplayCommand(Command program);
void AddRestoreCommand(Command program);
void AddServeCommand(Command program);
void AddSetSolverCommand(Command program);
void AddShowCommand(Command program);
void AddSolveCommand(Command program);
void AddSolversCommand(Command program);
void AddTravelCommand(Command program);
void AddUpdateCommand(Command program);
void AddWatchCommand(Command program);

}  // namespace muster
