#include "cli/commands.h"
#include "cli/flags/command.h"

namespace muster {
namespace {

// In the order of the help.
void AddCommands([[maybe_unused]] Command program) {}

}  // namespace
}  // namespace muster

int main(int argc, char** argv) {
  return muster::Command::Main(argc, argv, "Muster allocates tasks to agents, live.", &muster::AddCommands);
}
