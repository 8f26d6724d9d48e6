#include "cli/remote.h"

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

}  // namespace

void AddPatienceFlags(Command& command, ClientOptions& options) {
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
  AddPatienceFlags(command, flags.client);
}

void AddInstanceArgument(Command& command, std::string& instance) {
  command.Add("instance", instance, "The instance's name").Required();
}

}  // namespace muster
