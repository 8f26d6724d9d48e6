#include "server/server.h"

#include <grpc/support/log.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

#include "absl/time/clock.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server_builder.h"
#include "muster/v1/service.grpc.pb.h"
#include "server/live/log.h"
#include "server/monitor/http_server.h"
#include "server/service.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

constexpr int kLargestMessage = 256 << 20;
// How long a shutdown waits for callers that have stopped reading.
constexpr auto kShutdownGrace = std::chrono::seconds(1);

void SetUpGrpc() {
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning : LogLevel::kDebug, "grpc",
        {{"message", entry->message}});
  });
  // An Abseil built with assertions would check the order of all locks, at a cost of microseconds each.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

class RunningServer final : public Server {
 public:
  explicit RunningServer(const ServerOptions& options)
      : pool_(options.threads > 0 ? options.threads : std::max(1U, std::thread::hardware_concurrency())),
        runtime_{.pool = pool_,
                 .limits = options.limits,
                 .wall_time = [] { return absl::ToDoubleSeconds(absl::Now() - absl::UnixEpoch()); },
                 .observe_latency = [this](Model model, double seconds) { metrics_.ObserveLatency(model, seconds); }},
        directory_(runtime_),
        service_(MakeAllocationService(directory_, metrics_)) {}

  ~RunningServer() override {
    serving_ = false;
    if (grpc_ != nullptr) grpc_->GetHealthCheckService()->Shutdown();
    directory_.ShutDown();
    if (grpc_ != nullptr) grpc_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
    pool_.Stop();
  }

  absl::Status ListenForGrpc(const std::string& address) {
    MUSTER_ASSIGN_OR_RETURN(grpc_address_, Address::Parse(address));
    grpc::ServerBuilder builder;
    builder.AddListeningPort(address, grpc::InsecureServerCredentials(), &grpc_address_.port);
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    // Subscribers may be silent for hours. Pings find those that have gone, and theirs are welcome.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
    builder.SetMaxReceiveMessageSize(kLargestMessage);
    builder.RegisterService(service_.get());
    grpc_ = builder.BuildAndStart();
    if (grpc_ == nullptr) return CannotListen("gRPC", address);
    grpc_->GetHealthCheckService()->SetServingStatus(v1::AllocationService::service_full_name(), true);
    return absl::OkStatus();
  }

  absl::Status ListenForHttp(const std::string& text) {
    MUSTER_ASSIGN_OR_RETURN(const Address address, Address::Parse(text));
    const HttpServer::Sources sources{
        .metrics = [this] { return metrics_.Scrape(directory_); },
        .readiness = [this] { return serving_ ? absl::OkStatus() : absl::UnavailableError("shutting down"); }};
    MUSTER_ASSIGN_OR_RETURN(http_, HttpServer::Start(address, sources));
    return absl::OkStatus();
  }

  std::string grpc_address() const override { return grpc_address_.ToString(); }
  std::string http_address() const override { return http_ == nullptr ? "" : http_->address().ToString(); }

 private:
  std::atomic<bool> serving_ = true;
  Metrics metrics_;
  ThreadPool pool_;
  Runtime runtime_;
  Directory directory_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> grpc_;
  Address grpc_address_;
  std::unique_ptr<HttpServer> http_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  static std::once_flag once;
  std::call_once(once, SetUpGrpc);
  auto server = std::make_unique<RunningServer>(options);
  MUSTER_RETURN_IF_ERROR(server->ListenForGrpc(options.listen));
  if (!options.http.empty()) MUSTER_RETURN_IF_ERROR(server->ListenForHttp(options.http));
  return server;
}

}  // namespace muster
