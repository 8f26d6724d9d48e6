#include "client/connection.h"

#include <algorithm>
#include <utility>

#include "absl/random/random.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"

namespace muster {
namespace {

bool IsThisMachine(const std::string& address) {
  const std::string lower = absl::AsciiStrToLower(address);
  absl::string_view host = lower;
  for (const char* scheme : {"dns:///", "dns:", "ipv4:", "ipv6:"}) absl::ConsumePrefix(&host, scheme);
  host = absl::ConsumePrefix(&host, "[") ? host.substr(0, host.find(']')) : host.substr(0, host.find(':'));
  absl::ConsumePrefix(&host, "::ffff:");
  const bool numeric = host.find_first_not_of("0123456789.") == absl::string_view::npos;
  return (numeric && absl::StartsWith(host, "127.")) || host == "localhost" || host == "::1" || host == "0.0.0.0" ||
         host == "::";
}

// gRPC takes no pause under 100 ms.
int ReconnectMilliseconds(absl::Duration pause) {
  return static_cast<int>(absl::ToInt64Milliseconds(std::clamp(pause, absl::Milliseconds(100), absl::Hours(1))));
}

std::shared_ptr<grpc::Channel> OpenChannel(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetMaxSendMessageSize(-1);
  // A retry fails at once while the channel waits to reconnect, and gRPC's own wait grows to two minutes.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, ReconnectMilliseconds(options.first_backoff));
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, ReconnectMilliseconds(options.longest_backoff));
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Pings find a server that vanished under a quiet watch. Muster allows one in five seconds.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // gRPC would send even these through the proxy in `http_proxy`, whose loopback is another machine's.
  if (IsThisMachine(options.address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const ClientTls& tls = options.tls;
  if (!tls.server_name.empty()) arguments.SetSslTargetNameOverride(tls.server_name);
  const auto credentials =
      tls.IsOn() ? grpc::SslCredentials({tls.authority, tls.key, tls.certificate}) : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel(options.address, credentials, arguments);
}

std::string RandomPrefix() {
  absl::BitGen random;
  return absl::StrFormat("%016x%08x-", absl::Uniform<uint64_t>(random), absl::Uniform<uint32_t>(random));
}

}  // namespace

Connection::Connection(ClientOptions options)
    : options_(std::move(options)),
      channel_(OpenChannel(options_)),
      stub_(channel_),
      request_id_prefix_(RandomPrefix()) {}

std::unique_ptr<grpc::ClientContext> Connection::NewContext(absl::Time deadline) const {
  auto context = std::make_unique<grpc::ClientContext>();
  context->set_deadline(absl::ToChronoTime(deadline));
  if (!options_.token.empty()) {
    // gRPC ends the process over a header with other characters. The server refuses such a token like any wrong one.
    const bool is_printable = std::ranges::all_of(options_.token, &absl::ascii_isgraph);
    context->AddMetadata("authorization", "Bearer " + (is_printable ? options_.token : "unprintable"));
  }
  return context;
}

std::string Connection::NewRequestId() { return absl::StrCat(request_id_prefix_, ++request_ids_); }

absl::Status Connection::ToStatus(const grpc::Status& status) const {
  // The library reports no call that it has cancelled itself. gRPC gives this code to one that meets a closing server.
  const bool met_closing = status.error_code() == grpc::StatusCode::CANCELLED;
  const auto code = met_closing ? absl::StatusCode::kUnavailable : static_cast<absl::StatusCode>(status.error_code());
  if (code == absl::StatusCode::kUnavailable || code == absl::StatusCode::kDeadlineExceeded) {
    return {code, absl::StrCat("server ", options_.address, ": ", status.error_message())};
  }
  return {code, status.error_message()};
}

}  // namespace muster
