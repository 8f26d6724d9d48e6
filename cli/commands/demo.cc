#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/records/city.h"
#include "cli/replay_summary.h"
#include "cli/replayer.h"
#include "cli/scenario_flags.h"
#include "report/text.h"
#include "server/server.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr double kDemoCallGap = 25;  // seconds
constexpr double kTerminalPace = 200;
// For the city that goes on after the story: slow enough to follow on a map, and about an hour long.
constexpr double kConsolePace = 20;
constexpr uint64_t kConsoleIncidents = 3000;
// Ctrl-C is noticed only between pauses.
constexpr absl::Duration kLongestDemoPause = absl::Seconds(1);
constexpr uint64_t kMaxDemoIncidents = 1'000'000;

struct DemoFlags {
  ServerOptions server = {.listen = "127.0.0.1:0", .http = "127.0.0.1:0"};
  ScenarioOptions scenario = {.agents = 18};
  uint64_t incidents = 120;
  std::string solver = "auto";
  std::optional<double> pace;
};

// Makes the city's time pass at a pace: its seconds in one real second. At 0 nothing waits.
class Pacer {
 public:
  explicit Pacer(double pace) : pace_(pace) {}

  void WaitFor(double time) {
    if (pace_ > 0 && last_time_ && time > *last_time_) {
      std::cout.flush();
      absl::SleepFor(std::min(absl::Seconds((time - *last_time_) / pace_), kLongestDemoPause));
    }
    last_time_ = time;
  }

 private:
  double pace_;
  std::optional<double> last_time_;
};

// Tells the story of a stream of updates, a line for each event.
class Narrator {
 public:
  explicit Narrator(double pace) : pacer_(pace) {}

  void Tell(const v1::WatchAllocationResponse& update) {
    for (const v1::Outcome& outcome : update.outcomes()) {
      Say(outcome.time(), outcome.task(), EnumWord(*v1::Ending_descriptor(), outcome.ending()));
    }
    for (const v1::Assignment& stay : update.added()) {
      // A stay whose times changed is removed and added, and is no news.
      const auto same = [&stay](const auto& old) { return old.agent() == stay.agent() && old.task() == stay.task(); };
      if (std::any_of(update.removed().begin(), update.removed().end(), same)) continue;
      Say(update.time(), stay.task(),
          absl::StrFormat("gets %s, %.0f s away", stay.agent(), std::max(0.0, stay.start() - update.time())));
    }
    std::cout.flush();
  }

 private:
  void Say(double time, const std::string& task, const std::string& news) {
    pacer_.WaitFor(time);
    const std::string clock =
        absl::FormatTime("%H:%M:%S", absl::UnixEpoch() + absl::Seconds(time), absl::UTCTimeZone());
    std::cout << absl::StreamFormat("%s  %-10s  %s\n", clock, task, news);
  }

  Pacer pacer_;
};

ReplayOptions DemoReplayOptions(const DemoFlags& flags) {
  // The shortest lead keeps the server, and so its console and metrics, in step with the story.
  ReplayOptions options = {.instance = "demo", .lead = 2};
  options.config.set_solver(flags.solver);
  options.config.set_seed(flags.scenario.seed);
  return options;
}

// Gives the console something to show, until SIGINT or SIGTERM.
absl::Status KeepCityGoing(const Client& client, const DemoFlags& flags) {
  const City city = GenerateCity(kConsoleIncidents, kDemoCallGap, flags.scenario.seed);
  const Scenario scenario = MakeScenario(city.incidents, city.stations, flags.scenario);
  Pacer pacer(flags.pace.value_or(0) > 0 ? *flags.pace : kConsolePace);
  ReplayOptions options = DemoReplayOptions(flags);
  options.on_update = [&pacer](const v1::WatchAllocationResponse& update) { pacer.WaitFor(update.time()); };
  absl::Status status;
  while (status.ok()) status = Replay(client, scenario, options).status();
  return absl::IsCancelled(status) ? absl::OkStatus() : status;
}

absl::Status RunDemo(const DemoFlags& flags) {
  if (flags.incidents < 1 || flags.incidents > kMaxDemoIncidents) {
    return absl::InvalidArgumentError(absl::StrCat("--incidents must be from 1 to ", FormatCount(kMaxDemoIncidents)));
  }
  const City city = GenerateCity(flags.incidents, kDemoCallGap, flags.scenario.seed);
  const Scenario scenario = MakeScenario(city.incidents, city.stations, flags.scenario);
  MUSTER_ASSIGN_OR_RETURN(const auto server, Server::Start(flags.server));
  std::cout << "Muster is serving gRPC on " << server->grpc_address();
  if (!flags.server.http.empty()) std::cout << " and metrics on http://" << server->http_address() << "/metrics";
  std::cout << ".\n";
  const std::string console = absl::StrCat("http://", server->http_address(), "/");
  if (!flags.server.http.empty()) std::cout << "The console is at " << console << '\n';
  std::cout << absl::StreamFormat("Instance \"demo\" is a generated city: %d agents at %d stations, %d incidents.\n\n",
                                  scenario.fleet.size(), city.stations.size(), scenario.calls.size());

  const bool on_terminal = isatty(STDOUT_FILENO) != 0;
  Narrator narrator(flags.pace.value_or(on_terminal ? kTerminalPace : 0));
  ReplayOptions options = DemoReplayOptions(flags);
  options.on_update = [&narrator](const v1::WatchAllocationResponse& update) { narrator.Tell(update); };
  const Client client({.address = server->grpc_address()});
  MUSTER_ASSIGN_OR_RETURN(const auto run, Replay(client, scenario, options));
  std::cout << '\n';
  PrintReplaySummary({run}, {}, false);
  if (!on_terminal || flags.server.http.empty()) return absl::OkStatus();
  std::cout << "\nThe city goes on in the console, at " << console << " until Ctrl-C." << std::endl;
  return KeepCityGoing(client, flags);
}

}  // namespace

void AddDemoCommand(Command program) {
  Command command = program.Subcommand("demo", "Start the service and run a generated city through it");
  auto& flags = command.Runs(&RunDemo);
  command.Add("--incidents", flags.incidents, "How many calls the city makes").ValueName("NUMBER");
  AddFleetSizeFlag(command, flags.scenario);
  command.Add("--solver", flags.solver, "A solver of the deadline model").ValueName("NAME");
  command.Add("--seed", flags.scenario.seed, "Seeds all random choices").ValueName("NUMBER");
  const auto parse_pace = [&flags](const std::string& text) { return ParseAmount(text, flags.pace.emplace()); };
  const std::string pace_help = absl::StrCat(
      "The city's seconds in a real one, or 0 for full speed (default: ", kTerminalPace, " on a terminal, else 0)");
  command.AddParsed("--pace", pace_help, "", false, parse_pace).ValueName("NUMBER");
  command.Add("--listen", flags.server.listen, "The gRPC address; port 0 is any free one").ValueName("HOST:PORT");
  command.Add("--http", flags.server.http, "The address of the console and the metrics").ValueName("HOST:PORT");
  command.Examples({"muster demo", "muster demo --agents 9 --solver nearest --pace 0"});
}

}  // namespace muster
