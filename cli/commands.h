// The subcommands of `muster`. Each function is in the file of its subcommand's name, and adds it to the program.
#pragma once

#include "cli/flags/command.h"

namespace muster {}  // namespace muster
