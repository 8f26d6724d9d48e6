#include <malloc.h>

#include <csignal>
#include <cstring>
#include <map>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/commands/commands.h"
#include "cli/records/text_file.h"
#include "server/live/log.h"
#include "server/server.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

struct ServeFlags {
  ServerOptions server;
  std::optional<std::string> data_dir;
  bool in_memory = false;
  std::optional<std::string> store;
  std::optional<std::string> peer_ca;
  std::optional<std::string> peer_cert;
  std::optional<std::string> peer_key;
  std::optional<std::string> tls_cert;
  std::optional<std::string> tls_key;
  std::optional<std::string> tls_client_ca;
  std::optional<std::string> tokens;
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

absl::Status ReadIfGiven(const std::optional<std::string>& path, std::string& contents) {
  if (!path) return absl::OkStatus();
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(*path));
  contents = file.text;
  return absl::OkStatus();
}

absl::StatusOr<ServerOptions> CompleteOptions(const ServeFlags& flags) {
  ServerOptions options = flags.server;
  if (flags.in_memory && flags.data_dir)
    return absl::InvalidArgumentError("--in-memory and --data-dir exclude each other");
  if (flags.data_dir == "") return absl::InvalidArgumentError("--data-dir is empty; --in-memory runs without storage");
  if (flags.store && (flags.in_memory || flags.data_dir)) {
    return absl::InvalidArgumentError("--store excludes --data-dir and --in-memory");
  }
  if (flags.store == "") return absl::InvalidArgumentError("--store is empty");
  options.cluster.store = flags.store.value_or("");
  if (!flags.in_memory && !flags.store) options.data_dir = flags.data_dir.value_or("muster-data");
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.peer_ca, options.cluster.peer_authority));
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.peer_cert, options.cluster.peer_certificate));
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.peer_key, options.cluster.peer_key));
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.tls_cert, options.tls.certificate));
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.tls_key, options.tls.key));
  MUSTER_RETURN_IF_ERROR(ReadIfGiven(flags.tls_client_ca, options.tls.client_authority));
  if (flags.tokens) {
    MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(*flags.tokens));
    absl::StatusOr<Tokens> tokens = Tokens::Parse(file.text);
    if (!tokens.ok()) return file.Error(std::string{tokens.status().message()});
    options.tokens = *std::move(tokens);
  }
  return options;
}

// --max-queued-changes is also MUSTER_MAX_QUEUED_CHANGES.
std::string VariableOf(const std::string& flag) {
  return "MUSTER_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag.substr(2), {{"-", "_"}}));
}

void AddLimitFlags(Command& command, Limits& limits) {
  const auto add = [&command](const std::string& name, size_t& value, const std::string& help) {
    const auto parse = [&value](const std::string& text) {
      MUSTER_RETURN_IF_ERROR(ParseFlag(text, value));
      return value > 0 ? absl::OkStatus() : absl::InvalidArgumentError("a limit is at least 1");
    };
    command.AddParsed(name, help, absl::StrCat(value), false, parse)
        .Env(VariableOf(name))
        .ValueName("N")
        .Under("Limits");
  };
  add("--max-message-bytes", limits.message_bytes, "The size of a request");
  add("--max-message-items", limits.message_items, "Entries in all the lists of a request, but for lists of numbers");
  add("--max-id-bytes", limits.id_bytes, "The length of an id or a name");
  add("--max-batch-changes", limits.batch_changes, "Changes in a batch");
  add("--max-agents", limits.problem.agents, "Agents in an instance");
  add("--max-tasks", limits.problem.tasks, "Open tasks in an instance");
  add("--max-candidate-pairs", limits.problem.candidate_pairs, "Pairs of a task and a candidate in an instance");
  add("--max-value-entries", limits.problem.value_entries, "Entries of value tables and values by size in an instance");
  add("--max-travel-entries", limits.problem.travel_entries, "Places and travel times in an instance");
  add("--max-clock-step", limits.problem.clock_step, "Seconds in one advance of a clock");
  add("--max-repair-work", limits.repair_work, "Units of work, each about one check or message, in one repair");
  add("--max-queued-changes", limits.queued_changes, "Calls that may wait for an instance");
  add("--max-request-ids", limits.request_ids, "Recent request ids that an instance remembers");
  add("--max-history-updates", limits.history_updates, "Updates that an instance keeps for its subscribers");
  add("--max-history-bytes", limits.history_bytes, "The size of those updates");
  add("--max-instances", limits.instances, "Instances");
  add("--max-subscribers", limits.subscribers, "Open streams and waiting GetAllocation calls");
  add("--max-previews", limits.previews, "Previews under way, each of which holds a copy of its instance");
  add("--max-queued-bytes", limits.queued_bytes, "The size of all requests under way");
  add("--max-metric-series", limits.metric_series, "Series of instances in one scrape");
}

absl::Status RunServe(const ServeFlags& flags) {
  MUSTER_RETURN_IF_ERROR(ApplyLogLevel(flags.log_level));
  MUSTER_ASSIGN_OR_RETURN(const ServerOptions options, CompleteOptions(flags));
  // The copies that a large request passes through go back to the system at once. Left to itself, glibc keeps them.
  constexpr int kLargeBlockBytes = 2 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargeBlockBytes);      // NOLINT(concurrency-mt-unsafe): no thread has started.
  mallopt(M_TRIM_THRESHOLD, 2 * kLargeBlockBytes);  // NOLINT(concurrency-mt-unsafe)
  // A file that may grow no further is a storage error like any other, and a closed connection nothing at all.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);

  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Server> server, Server::Start(options));
  Log(LogLevel::kInfo, "listening",
      {{"grpc", server->grpc_address()}, {"http", server->http_address()}, {"data_dir", options.data_dir}});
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
  const auto add = [&command](const std::string& name, auto& value, const std::string& help) {
    return command.Add(name, value, help).Env(VariableOf(name));
  };
  add("--listen", flags.server.listen, "The gRPC address; port 0 picks a free one").ValueName("HOST:PORT");
  add("--http", flags.server.http, "The address of the console, /metrics, /healthz and /readyz").ValueName("HOST:PORT");
  add("--threads", flags.server.threads, "Threads for the solvers; 0 is one for each core").ValueName("N");
  add("--log-level", flags.log_level, "debug (every RPC), info, warning or error").ValueName("LEVEL");

  add("--data-dir", flags.data_dir, "Where instances are kept (default: muster-data)").ValueName("DIR");
  add("--in-memory", flags.in_memory, "Keep nothing: a restart loses every instance");
  add("--tls-cert", flags.tls_cert, "The server's certificate chain, in PEM").ValueName("FILE").Under("Access");
  add("--tls-key", flags.tls_key, "Its private key").ValueName("FILE").Under("Access");
  add("--tls-client-ca", flags.tls_client_ca, "Callers need a certificate from this authority")
      .ValueName("FILE")
      .Under("Access");
  add("--tokens", flags.tokens, "Lines of `read-only|read-write TOKEN [PREFIX]`").ValueName("FILE").Under("Access");
  add("--allow-insecure", flags.server.allow_insecure, "Listen beyond loopback without TLS and tokens").Under("Access");

  const auto add_for_cluster = [&add](const std::string& name, const std::string& value_name, auto& value,
                                      const std::string& help) {
    add(name, value, help).ValueName(value_name).Under("Cluster");
  };
  ClusterOptions& cluster = flags.server.cluster;
  add_for_cluster("--store", "URL", flags.store, "Be one replica of those that share this postgres:// database");
  add_for_cluster("--advertise", "HOST:PORT", cluster.advertise, "Where the others reach this one (default: --listen)");
  add_for_cluster("--lease", "SECONDS", cluster.lease_seconds, "How long a silent replica keeps its instances");
  add_for_cluster("--peer-ca", "FILE", flags.peer_ca, "With TLS: the authority that signed the others' certificates");
  add_for_cluster("--peer-name", "NAME", cluster.peer_name,
                  "The name in those (default: the host that each advertises)");
  add_for_cluster("--peer-cert", "FILE", flags.peer_cert, "For mutual TLS: what to show them (default: --tls-cert)");
  add_for_cluster("--peer-key", "FILE", flags.peer_key, "Its private key");
  AddLimitFlags(command, flags.server.limits);
  command.Examples({"muster serve --data-dir /var/lib/muster", "MUSTER_LOG_LEVEL=debug muster serve --in-memory",
                    "muster serve --listen 0.0.0.0:7600 --tls-cert cert.pem --tls-key key.pem --tokens tokens.txt",
                    "muster serve --store postgres://muster@localhost/muster"});
}

}  // namespace muster
