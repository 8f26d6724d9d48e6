#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/random/random.h"
#include "absl/strings/str_format.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/remote.h"
#include "cli/replay_summary.h"
#include "cli/replayer.h"
#include "cli/scenario_flags.h"
#include "report/progress_bar.h"
#include "server/server.h"

namespace muster {
namespace {

struct ReplayFlags {
  ScenarioFlags scenario;
  std::vector<std::string> solvers;
  v1::Config config;
  std::optional<std::string> server;
  std::optional<std::string> instance;
  RemoteFlags remote;
};

absl::StatusOr<std::vector<ReplayResult>> ReplayEachSolver(const Client& client, const Scenario& scenario,
                                                           const ReplayFlags& flags) {
  ReplayOptions options = {
      .instance = flags.instance.value_or(absl::StrFormat("replay-%08x", absl::Uniform<uint32_t>(absl::BitGen()))),
      .config = flags.config,
      .timeout = flags.remote.client.timeout};
  options.config.set_seed(flags.scenario.options.seed);
  const std::vector<std::string> solvers = flags.solvers.empty() ? std::vector<std::string>{"auto"} : flags.solvers;
  // A run of nothing finds a misspelt solver now, instead of after the long runs before it.
  for (size_t i = 1; i < solvers.size(); ++i) {
    options.config.set_solver(solvers[i]);
    MUSTER_RETURN_IF_ERROR(Replay(client, {}, options).status());
  }
  std::vector<ReplayResult> runs;
  for (const std::string& solver : solvers) {
    ProgressBar bar(solver, scenario.calls.size());
    options.config.set_solver(solver);
    options.on_update = [&bar](const v1::WatchAllocationResponse& update) {
      bar.Update(update.counts().completed() + update.counts().expired());
    };
    MUSTER_ASSIGN_OR_RETURN(ReplayResult run, Replay(client, scenario, options));
    runs.push_back(std::move(run));
  }
  return runs;
}

absl::Status RunReplay(const ReplayFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const LoadedScenario loaded, LoadScenario(flags.scenario));
  std::unique_ptr<Server> own_server;
  if (!flags.server) {
    MUSTER_ASSIGN_OR_RETURN(own_server, Server::Start({.listen = "127.0.0.1:0", .http = ""}));
  }
  ClientOptions connection = flags.remote.client;
  if (own_server != nullptr) connection.tls = {};
  connection.address = flags.server ? *flags.server : own_server->grpc_address();
  MUSTER_ASSIGN_OR_RETURN(const auto runs, ReplayEachSolver(Client(connection), loaded.scenario, flags));
  PrintReplaySummary(runs, loaded.recorded_responses, flags.remote.json, loaded.skipped);
  return absl::OkStatus();
}

}  // namespace

void AddReplayCommand(Command program) {
  Command command = program.Subcommand("replay", "Feed incident records to the service, and report how the fleet did");
  auto& flags = command.Runs(&RunReplay);
  AddScenarioFlags(command, flags.scenario);
  command.Add("--solver", flags.solvers, "A solver of the deadline model, or several to compare (default: auto)")
      .ValueName("NAME")
      .CommaSeparated();
  AddNamedNumbers(command, "--param", *flags.config.mutable_parameters(), "A parameter of the solver");
  command.Add("--json", flags.remote.json, "Print JSON, for programs");
  command.Add("--server", flags.server, "The server's gRPC address (default: start one for this run)")
      .ValueName("HOST:PORT")
      .Under(kConnectionFlags);
  command.Add("--instance", flags.instance, "The instance to create and delete there (default: a random name)")
      .ValueName("NAME")
      .Under(kConnectionFlags);
  AddClientFlags(command, flags.remote.client);
  command.Examples({"muster replay incidents.csv --stations stations.csv",
                    "muster replay incidents.csv --agents 60 --solver d-cts,dsa-sdp,nearest",
                    "muster replay incidents.csv --server 127.0.0.1:7600 --json"});
}

}  // namespace muster
