#include "client/watch.h"

#include <cstdint>
#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"
#include "report/text.h"

namespace muster {
namespace {

struct WatchFlags {
  RemoteFlags remote;
  WatchOptions watch;
  std::optional<uint64_t> updates;
};

void PrintUpdate(const v1::WatchAllocationResponse& update) {
  std::cout << absl::StreamFormat("%s %d: revision %d, time %s, objective %s%s",
                                  update.snapshot() ? "snapshot" : "update", update.sequence(), update.revision(),
                                  FormatNumber(update.time()), FormatNumber(update.objective()),
                                  update.has_bound() ? ", bound " + FormatNumber(update.bound()) : "");
  if (const v1::Stats& stats = update.stats(); stats.messages() != 0 || stats.nccc() != 0) {
    std::cout << absl::StreamFormat(", %s messages, %s bytes, %s NCCCs", FormatCount(stats.messages()),
                                    FormatCount(stats.bytes()), FormatCount(stats.nccc()));
  }
  std::cout << '\n';
  PrintDifference(update.removed(), update.added(), update.outcomes());
  if (update.has_fault()) std::cout << "  fault: " << Printable(DescribeFault(update.fault())) << '\n';
}

absl::Status RunWatch(const WatchFlags& flags) {
  Watch watch(Client(flags.remote.client), flags.watch);
  // It also ends when nobody reads its output any more.
  for (uint64_t seen = 0; seen != flags.updates && std::cout.flush(); ++seen) {
    const absl::Duration patience = seen == 0 ? flags.remote.client.timeout : absl::InfiniteDuration();
    MUSTER_ASSIGN_OR_RETURN(const v1::WatchAllocationResponse update, watch.Next(patience));
    if (flags.remote.json) {
      PrintJson(update);
    } else {
      PrintUpdate(update);
    }
  }
  return absl::OkStatus();
}

}  // namespace

void AddWatchCommand(Command program) {
  Command command = program.Subcommand("watch", "Follow an instance's allocation as it changes", kInstanceCommands);
  auto& flags = command.Runs(&RunWatch);
  AddInstanceArgument(command, flags.watch.instance);
  AddRemoteFlags(command, flags.remote);
  command.Add("--agent", flags.watch.agents, "Only what concerns this agent").ValueName("ID");
  command.Add("--updates", flags.updates, "Stop after this many, the first snapshot included").ValueName("NUMBER");
  command.Examples({"muster watch city", "muster watch city --agent engine-7 --agent engine-9",
                    "muster watch city --json    # one JSON value a line"});
}

}  // namespace muster
