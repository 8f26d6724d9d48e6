#include "client/watch.h"

#include <cstdint>
#include <iostream>
#include <optional>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/plan/plan_text.h"
#include "cli/print_allocation.h"
#include "cli/remote.h"
#include "report/text.h"

namespace muster {
namespace {

struct WatchFlags {
  RemoteFlags remote;
  WatchOptions watch;
  std::optional<uint64_t> updates;
  std::optional<TimeStyle> times;
};

// The whole day of each agent whose stops or breaks the update has changed.
Plan ChangedDays(const v1::WatchAllocationResponse& update, const v1::Allocation& allocation) {
  std::set<std::string> agents;
  for (const Stops* stops : {&update.removed(), &update.added()}) {
    for (const v1::Assignment& stop : *stops) agents.insert(stop.agent());
  }
  for (const Breaks* breaks : {&update.removed_breaks(), &update.added_breaks()}) {
    for (const v1::Break& rest : *breaks) agents.insert(rest.agent());
  }
  Plan plan = DaysOf(agents, allocation);
  for (const Activity& it : plan.activities) agents.erase(it.stop.agent());
  plan.idle_agents.assign(agents.begin(), agents.end());
  return plan;
}

void PrintHeading(const v1::WatchAllocationResponse& update, TimeStyle style) {
  std::cout << absl::StreamFormat("%s %d: revision %d, time %s, objective %s%s",
                                  update.snapshot() ? "snapshot" : "update", update.sequence(), update.revision(),
                                  FormatTime(update.time(), style), FormatNumber(update.objective()),
                                  update.has_bound() ? ", bound " + FormatNumber(update.bound()) : "");
  if (const v1::Stats& stats = update.stats(); stats.messages() != 0 || stats.nccc() != 0) {
    std::cout << absl::StreamFormat(", %s messages, %s bytes, %s NCCCs", FormatCount(stats.messages()),
                                    FormatCount(stats.bytes()), FormatCount(stats.nccc()));
  }
  std::cout << '\n';
}

// `days` is the allocation after the update, if that is known to be of the dispatch model.
void PrintUpdate(const v1::WatchAllocationResponse& update, const FoldedAllocation* days,
                 std::optional<TimeStyle> times) {
  if (days == nullptr) {
    PrintHeading(update, TimeStyle::kSeconds);
    PrintDifference(update.removed(), update.added(), update.outcomes());
  } else {
    const Plan plan = ChangedDays(update, days->ToAllocation());
    const TimeStyle style = StyleOf(plan, times, update.time());
    PrintHeading(update, style);
    std::cout << Indented(PlanText(plan, style));
    PrintOutcomes(update.outcomes(), style);
    if (update.counts().unassigned() > 0) std::cout << "  unassigned: " << update.counts().unassigned() << '\n';
  }
  if (update.has_fault()) std::cout << "  fault: " << Printable(DescribeFault(update.fault())) << '\n';
}

absl::Status RunWatch(const WatchFlags& flags) {
  Watch watch(Client(flags.remote.client), flags.watch);
  bool is_dispatch = false;  // The stream shows it with its first stop.
  // It also ends when nobody reads its output any more.
  for (uint64_t seen = 0; seen != flags.updates && std::cout.flush(); ++seen) {
    const absl::Duration patience = seen == 0 ? flags.remote.client.timeout : absl::InfiniteDuration();
    MUSTER_ASSIGN_OR_RETURN(const v1::WatchAllocationResponse update, watch.Next(patience));
    if (flags.remote.json) {
      PrintJson(update);
    } else {
      if (!update.added().empty()) is_dispatch = HaveSchedule(update.added());
      PrintUpdate(update, is_dispatch ? &watch.current() : nullptr, flags.times);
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
  AddTimesFlag(command, flags.times);
  command.Examples({"muster watch city", "muster watch city --agent engine-7 --agent engine-9",
                    "muster watch city --json    # one JSON value a line"});
}

}  // namespace muster
