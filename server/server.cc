#include "server/server.h"

#include <grpc/support/log.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <climits>
#include <mutex>
#include <thread>

#include "absl/time/clock.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server_builder.h"
#include "muster/v1/service.grpc.pb.h"
#include "server/cluster/settings.h"
#include "server/live/log.h"
#include "server/monitor/http_server.h"
#include "server/service.h"
#include "server/store/postgres_store.h"
#include "server/store/sqlite_store.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// How long a shutdown waits for callers that have stopped reading.
constexpr auto kShutdownGrace = std::chrono::seconds(1);

void SetUpGrpc() {
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning : LogLevel::kDebug, "grpc",
        {{"message", entry->message}});
  });
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel, const char*, int, const std::string& message) {
    Log(LogLevel::kDebug, "protobuf", {{"message", message}});
  });
  // An Abseil built with assertions would check the order of all locks, at a cost of microseconds each.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

absl::Status CheckOptions(const ServerOptions& options) {
  MUSTER_RETURN_IF_ERROR(options.tls.Check());
  if (options.cluster.enabled()) MUSTER_RETURN_IF_ERROR(CheckClusterOptions(options.cluster, options.tls));
  if (options.allow_insecure || (options.tls.enabled() && !options.tokens.empty())) return absl::OkStatus();
  for (const std::string& text : {options.listen, options.http}) {
    if (text.empty()) continue;
    MUSTER_ASSIGN_OR_RETURN(const Address address, Address::Parse(text));
    if (address.IsLoopback()) continue;
    return absl::FailedPreconditionError(
        text +
        " is beyond loopback, which needs TLS (--tls-cert and --tls-key) and --tokens, or else --allow-insecure");
  }
  return absl::OkStatus();
}

std::shared_ptr<grpc::ServerCredentials> CredentialsFor(const TlsKeys& tls) {
  if (!tls.enabled()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions ssl(tls.client_authority.empty()
                                            ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  ssl.pem_root_certs = tls.client_authority;
  ssl.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  return grpc::SslServerCredentials(ssl);
}

class RunningServer final : public Server {
 public:
  explicit RunningServer(const ServerOptions& options)
      : options_(options),
        metrics_(options.limits.metric_series),
        pool_(options.threads > 0 ? options.threads : std::max(1U, std::thread::hardware_concurrency())),
        runtime_{.pool = pool_,
                 .limits = options.limits,
                 .wall_time = [] { return absl::ToDoubleSeconds(absl::Now() - absl::UnixEpoch()); },
                 .observe_latency = [this](Model model, double seconds) { metrics_.ObserveLatency(model, seconds); }},
        directory_(runtime_),
        front_{directory_, metrics_, options_.tokens, options_.limits},
        service_(MakeAllocationService(front_)) {}

  ~RunningServer() override {
    serving_ = false;
    if (grpc_ != nullptr) grpc_->GetHealthCheckService()->Shutdown();
    if (cluster_) cluster_->Leave();
    directory_.ShutDown();
    if (http_ != nullptr) http_->DisconnectConsole();
    if (grpc_ != nullptr) grpc_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
    if (cluster_) cluster_->Stop();
    if (committer_) committer_->Stop();
    pool_.Stop();
  }

  absl::Status OpenFolder() {
    MUSTER_ASSIGN_OR_RETURN(store_, OpenSqliteStore(options_.data_dir, options_.limits.request_ids));
    StartCommitter();
    return Within("cannot read the data folder " + Quoted(options_.data_dir) + ": ", directory_.Load());
  }

  absl::Status OpenDatabase() {
    const ClusterOptions& cluster = options_.cluster;
    MUSTER_ASSIGN_OR_RETURN(database_, Postgres::Open(cluster.store, absl::Seconds(cluster.lease_seconds)));
    MUSTER_ASSIGN_OR_RETURN(store_, OpenPostgresStore(*database_, options_.limits.request_ids));
    StartCommitter();
    runtime_.store_is_shared = true;
    front_.cluster = &cluster_.emplace(cluster, options_.tls, *database_, directory_, runtime_, metrics_.registry());
    return absl::OkStatus();
  }

  absl::Status JoinCluster() {
    MUSTER_ASSIGN_OR_RETURN(const Address address, AdvertisedAddress(options_.cluster, grpc_address_));
    return cluster_->Join(address.ToString(),
                          [this](bool ready) { grpc_->GetHealthCheckService()->SetServingStatus(ready); });
  }

  absl::Status ListenForGrpc(const std::string& address) {
    MUSTER_ASSIGN_OR_RETURN(grpc_address_, Address::Parse(address));
    grpc::ServerBuilder builder;
    builder.AddListeningPort(address, CredentialsFor(options_.tls), &grpc_address_.port);
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    // Subscribers may be silent for hours. Pings find those that have gone, and theirs are welcome.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
    // Up to twice the limit a request is refused by us, with the limit's name. Beyond that gRPC refuses it itself.
    builder.SetMaxReceiveMessageSize(
        static_cast<int>(2 * std::min<size_t>(options_.limits.message_bytes, INT_MAX / 2)));
    builder.RegisterService(service_.get());
    grpc_ = builder.BuildAndStart();
    if (grpc_ == nullptr) return CannotListen("gRPC", address);
    grpc_->GetHealthCheckService()->SetServingStatus(v1::AllocationService::service_full_name(), true);
    return absl::OkStatus();
  }

  absl::Status ListenForHttp(const std::string& text) {
    MUSTER_ASSIGN_OR_RETURN(const Address address, Address::Parse(text));
    grpc::ChannelArguments unlimited;
    unlimited.SetMaxReceiveMessageSize(-1);
    const HttpServer::Sources sources{
        .metrics = [this](const Grant& grant) { return metrics_.Scrape(directory_, grant.prefix); },
        .readiness = [this] { return Readiness(); },
        .service = grpc_->InProcessChannel(unlimited)};
    MUSTER_ASSIGN_OR_RETURN(http_, HttpServer::Start(address, options_.tls, options_.tokens, sources));
    return absl::OkStatus();
  }

  std::string grpc_address() const override { return grpc_address_.ToString(); }
  std::string http_address() const override { return http_ == nullptr ? "" : http_->address().ToString(); }

 private:
  void StartCommitter() {
    runtime_.committer =
        &committer_.emplace(*store_, [this, was_failing = false](const absl::Status& status, double seconds) mutable {
          metrics_.ObserveCommit(status.ok(), seconds);
          if (std::exchange(was_failing, !status.ok()) == !status.ok()) return;
          status.ok() ? Log(LogLevel::kInfo, "the store works again")
                      : Log(LogLevel::kError, "the store cannot be written", {{"cause", status.message()}});
        });
  }

  absl::Status Readiness() const {
    if (!serving_) return absl::UnavailableError("shutting down");
    // Anybody may ask, so the cause is left to the log.
    return !cluster_ || cluster_->readiness().ok() ? absl::OkStatus() : absl::UnavailableError("the database is away");
  }

  const ServerOptions options_;
  std::atomic<bool> serving_ = true;
  Metrics metrics_;
  std::unique_ptr<Postgres> database_;
  std::unique_ptr<Store> store_;
  std::optional<Committer> committer_;
  ThreadPool pool_;
  Runtime runtime_;
  Directory directory_;
  std::optional<Cluster> cluster_;
  Front front_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> grpc_;
  Address grpc_address_;
  std::unique_ptr<HttpServer> http_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  static std::once_flag once;
  std::call_once(once, SetUpGrpc);
  MUSTER_RETURN_IF_ERROR(CheckOptions(options));
  auto server = std::make_unique<RunningServer>(options);
  if (options.cluster.enabled()) {
    MUSTER_RETURN_IF_ERROR(Within("cannot open --store: ", server->OpenDatabase()));
  } else if (!options.data_dir.empty()) {
    MUSTER_RETURN_IF_ERROR(server->OpenFolder());
  }
  MUSTER_RETURN_IF_ERROR(server->ListenForGrpc(options.listen));
  if (!options.http.empty()) MUSTER_RETURN_IF_ERROR(server->ListenForHttp(options.http));
  if (options.cluster.enabled()) MUSTER_RETURN_IF_ERROR(server->JoinCluster());
  return server;
}

}  // namespace muster
