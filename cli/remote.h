// What the subcommands that talk to a server have in common.
#pragma once

#include <functional>
#include <iostream>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/field_flags.h"
#include "cli/flags/command.h"
#include "cli/json.h"
#include "client/client.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {

// The help's headings for these subcommands.
inline constexpr const char* kInstanceCommands = "Instances on a server";
inline constexpr const char* kChangeCommands = "Changes to an instance";

// The help's heading for the flags that say how to reach the server.
inline constexpr const char* kConnectionFlags = "Connection";

// Adds the flags for the token, TLS, and how long to wait.
void AddClientFlags(Command& command, ClientOptions& options);

struct RemoteFlags {
  // Somebody at a terminal would rather hear soon that no server is running.
  ClientOptions client = {.retry_for = absl::Seconds(2)};
  bool json = false;
};

// Adds those, --server and --json.
void AddRemoteFlags(Command& command, RemoteFlags& flags);

// Adds the positional argument that names the instance.
void AddInstanceArgument(Command& command, std::string& instance);

// On standard error.
void PrintWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings);

// A subcommand that sends one change and prints the revision that it made. Its own flags write into `request`.
template <typename Request>
struct ChangeCall {
  RemoteFlags remote;
  Request request;
  // Completes the request once all flags are read, where that is needed.
  std::function<absl::Status(const Client&, Request&)> prepare;
};

// Makes `command` call `method`, and adds the instance and the flags that all changes take.
template <typename Request, typename Response>
ChangeCall<Request>& SendsChange(Command& command, absl::StatusOr<Response> (Client::*method)(Request) const) {
  auto call = std::make_shared<ChangeCall<Request>>();
  command.Runs([call, method]() -> absl::Status {
    const Client client(call->remote.client);
    if (call->prepare) MUSTER_RETURN_IF_ERROR(call->prepare(client, call->request));
    MUSTER_ASSIGN_OR_RETURN(const Response response, (client.*method)(call->request));
    if (call->remote.json) {
      // An answer without warnings has no such list.
      PrintJson(response, Zeros::kOmit);
    } else if constexpr (requires { response.revision(); }) {
      std::cout << Printable(call->request.instance()) << " is at revision " << response.revision() << '\n';
      if constexpr (requires { response.warnings(); }) PrintWarnings(response.warnings());
    } else {
      std::cout << Printable(call->request.instance()) << " is deleted\n";
    }
    return absl::OkStatus();
  });
  AddInstanceArgument(command, *call->request.mutable_instance());
  AddRemoteFlags(command, call->remote);
  AddField(command, call->request, "request_id", "Makes it safe to run this command again").Under(kConnectionFlags);
  if constexpr (requires { call->request.expected_revision(); }) {
    AddField(command, call->request, "expected_revision", "Refuse unless the instance is at this revision")
        .Under(kConnectionFlags);
  }
  return *call;
}

}  // namespace muster
