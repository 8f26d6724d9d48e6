#include "cli/remote.h"

#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/time/time.h"

namespace muster {
namespace {

Flag AddSecondsFlag(Command& command, const std::string& name, absl::Duration& value, const std::string& help) {
  const auto parse = [&value](const std::string& text) {
    double seconds = 0;
    MUSTER_RETURN_IF_ERROR(ParseAmount(text, seconds));
    value = absl::Seconds(seconds);
    return absl::OkStatus();
  };
  return command.AddParsed(name, help, FormatNumber(absl::ToDoubleSeconds(value)), false, parse).ValueName("SECONDS");
}

// Reads the file when the flag is parsed.
Flag AddFileFlag(Command& command, const std::string& name, std::string& contents, const std::string& help) {
  const auto parse = [&contents](const std::string& path) {
    MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
    contents = std::string{absl::StripAsciiWhitespace(file.text)};
    return absl::OkStatus();
  };
  return command.AddParsed(name, help, "", false, parse).ValueName("FILE").Under(kConnectionFlags);
}

}  // namespace

void AddClientFlags(Command& command, ClientOptions& options) {
  // The token itself is no flag, which would show in the list of processes.
  if (const char* token = std::getenv("MUSTER_TOKEN")) options.token = token;
  AddFileFlag(command, "--token-file", options.token, "Holds the bearer token; or set MUSTER_TOKEN to the token")
      .Env("MUSTER_TOKEN_FILE");
  ClientTls& tls = options.tls;
  command.Add("--tls", tls.enabled, "Use TLS, as each of the next four flags does")
      .Env("MUSTER_TLS")
      .Under(kConnectionFlags);
  AddFileFlag(command, "--ca", tls.authority, "Trust this authority instead of the system's").Env("MUSTER_CA");
  AddFileFlag(command, "--cert", tls.certificate, "This client's certificate, for mutual TLS").Env("MUSTER_CERT");
  AddFileFlag(command, "--key", tls.key, "Its private key").Env("MUSTER_KEY");
  command.Add("--server-name", tls.server_name, "The name in the server's certificate, if not its host")
      .ValueName("NAME")
      .Env("MUSTER_SERVER_NAME")
      .Under(kConnectionFlags);
  AddSecondsFlag(command, "--timeout", options.timeout, "How long to wait for an answer").Under(kConnectionFlags);
  AddSecondsFlag(command, "--retry-for", options.retry_for, "How long to keep trying a server that is unavailable")
      .Under(kConnectionFlags);
}

void AddRemoteFlags(Command& command, RemoteFlags& flags) {
  command.Add("--json", flags.json, "Print JSON, for programs");
  command.Add("--server", flags.client.address, "The server's gRPC address")
      .ValueName("HOST:PORT")
      .Env("MUSTER_SERVER")
      .Under(kConnectionFlags);
  AddClientFlags(command, flags.client);
}

void PrintWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << "warning: " << Printable(warning) << '\n';
}

void AddInstanceArgument(Command& command, std::string& instance) {
  command.Add("instance", instance, "The instance's name").Required();
}

}  // namespace muster
