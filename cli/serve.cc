#include <csignal>
#include <cstring>
#include <map>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/commands.h"
#include "server/live/log.h"
#include "server/server.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

struct ServeFlags {
  ServerOptions server;
  std::string log_level = "info";
};

absl::Status ApplyLogLevel(const std::string& name) {
  const std::map<std::string, LogLevel> levels = {{"debug", LogLevel::kDebug},
                                                  {"info", LogLevel::kInfo},
                                                  {"warning", LogLevel::kWarning},
                                                  {"error", LogLevel::kError}};
  const auto level = levels.find(name);
  if (level == levels.end()) return absl::InvalidArgumentError("--log-level is debug, info, warning or error");
  SetLogLevel(level->second);
  return absl::OkStatus();
}

absl::Status RunServe(const ServeFlags& flags) {
  MUSTER_RETURN_IF_ERROR(ApplyLogLevel(flags.log_level));
  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);

  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Server> server, Server::Start(flags.server));
  Log(LogLevel::kInfo, "listening", {{"grpc", server->grpc_address()}, {"http", server->http_address()}});
  int signal = 0;
  sigwait(&stop_signals, &signal);
  Log(LogLevel::kInfo, "shutting down", {{"signal", sigabbrev_np(signal)}});
  server.reset();
  Log(LogLevel::kInfo, "stopped");
  return absl::OkStatus();
}

}  // namespace

void AddServeCommand(Command program) {
  Command command = program.Subcommand("serve", "Run the service until SIGTERM or Ctrl-C");
  ServeFlags& flags = command.Runs(&RunServe);
  // --max-queued-changes is also MUSTER_MAX_QUEUED_CHANGES.
  const auto add = [&command](const std::string& name, auto& value, const std::string& help) {
    const std::string variable = absl::AsciiStrToUpper(absl::StrReplaceAll(name.substr(2), {{"-", "_"}}));
    return command.Add(name, value, help).Env("MUSTER_" + variable);
  };
  add("--listen", flags.server.listen, "The gRPC address; port 0 picks a free one").ValueName("HOST:PORT");
  add("--http", flags.server.http, "The address of /metrics, /healthz and /readyz").ValueName("HOST:PORT");
  add("--threads", flags.server.threads, "Threads for the solvers; 0 is one for each core").ValueName("N");
  add("--log-level", flags.log_level, "debug (every RPC), info, warning or error").ValueName("LEVEL");

  Limits& limits = flags.server.limits;
  const auto add_limit = [&add](const std::string& name, size_t& value, const std::string& help) {
    add(name, value, help).ValueName("N").Under("Limits");
  };
  add_limit("--max-queued-changes", limits.queued_changes, "Calls that may wait for one instance");
  add_limit("--max-request-ids", limits.request_ids, "Recent request ids that an instance remembers");
  add_limit("--max-history-updates", limits.history_updates, "Updates that an instance keeps for its subscribers");
  add_limit("--max-history-bytes", limits.history_bytes, "The size of those updates");
  command.Examples({"muster serve", "MUSTER_LOG_LEVEL=debug muster serve --listen 127.0.0.1:7600"});
}

}  // namespace muster
