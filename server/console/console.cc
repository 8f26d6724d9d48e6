#include "server/console/console.h"

#include <httplib.h>

#include <atomic>
#include <chrono>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "grpcpp/channel.h"
#include "muster/v1/service.grpc.pb.h"
#include "server/console/assets.h"
#include "server/console/call_gate.h"
#include "server/console/exchange.h"
#include "server/console/watch_relay.h"

namespace muster {
namespace {

using Stub = v1::AllocationService::Stub;

constexpr auto kCallTimeout = std::chrono::seconds(10);
// A quiet watch sends an empty line this often. That is how each end finds that the other has gone.
constexpr auto kHeartbeat = std::chrono::milliseconds(500);

// A number of HTTP threads that one kind of request may hold. Thread-safe.
class Seats {
 public:
  Seats(const char* what, size_t most) : what_(what), most_(most) {}

  // The seat is free again when the last copy goes. Null, with the request refused, if there is none.
  std::shared_ptr<void> Take(httplib::Response& response) {
    if (++taken_ <= most_) return {this, [](Seats* seats) { --seats->taken_; }};
    --taken_;
    RefuseWith({grpc::RESOURCE_EXHAUSTED, absl::StrCat("the console already has its most ", what_, ", ", most_)},
               response);
    return nullptr;
  }

 private:
  const char* what_;
  const size_t most_;
  std::atomic<size_t> taken_ = 0;
};

// Leaves out what the page does not show, and which can be a thousand times the rest.
void DropBulk(v1::Problem& problem) {
  problem.clear_travel_times();
  for (v1::Task& task : *problem.mutable_tasks()) {
    task.clear_candidates();
    task.clear_value_table();
    task.clear_value_by_size();
  }
}

// Thread-safe.
class DataRoutes {
 public:
  explicit DataRoutes(const std::shared_ptr<grpc::Channel>& channel) : stub_(channel) {}

  void Disconnect() { gate_.Close(); }

  void Instances(const httplib::Request& http, httplib::Response& response) {
    v1::ListInstancesRequest request;
    request.set_prefix(http.get_param_value("prefix"));
    request.set_page_token(http.get_param_value("page_token"));
    Call(&Stub::ListInstances, request, http, response);
  }

  void Problem(const httplib::Request& http, httplib::Response& response) {
    Call(
        &Stub::GetInstance, About<v1::GetInstanceRequest>(http), http, response,
        +[](v1::GetInstanceResponse& answer) { DropBulk(*answer.mutable_problem()); });
  }

  void Allocation(const httplib::Request& http, httplib::Response& response) {
    Call(&Stub::GetAllocation, About<v1::GetAllocationRequest>(http), http, response);
  }

  void Explain(const httplib::Request& http, httplib::Response& response) {
    if (http.has_param("task") == http.has_param("agent")) {
      return RefuseWith({grpc::INVALID_ARGUMENT, "give either `task` or `agent`"}, response);
    }
    auto request = About<v1::ExplainRequest>(http);
    http.has_param("task") ? request.set_task(http.get_param_value("task"))
                           : request.set_agent(http.get_param_value("agent"));
    Call(&Stub::Explain, request, http, response);
  }

  void Watch(const httplib::Request& http, httplib::Response& response) {
    uint64_t after = 0;
    if (http.has_param("after_sequence") && !absl::SimpleAtoi(http.get_param_value("after_sequence"), &after)) {
      return RefuseWith({grpc::INVALID_ARGUMENT, "`after_sequence` is not a whole number"}, response);
    }
    auto request = About<v1::WatchAllocationRequest>(http);
    request.set_after_sequence(after);
    request.set_epoch(http.get_param_value("epoch"));
    const std::shared_ptr<void> seat = watches_.Take(response);
    if (seat == nullptr) return;
    const auto relay = std::make_shared<WatchRelay>();
    const std::shared_ptr<void> pass = Admit(http, relay->context(), response);
    if (pass == nullptr) return;
    relay->Start(stub_, request);
    // Read before the headers go, so that a refusal has its own HTTP status.
    std::string first = relay->NextLine(kHeartbeat);
    if (relay->ended()) return RefuseWith(relay->status(), response);
    response.set_header("X-Accel-Buffering", "no");  // For a proxy in between.
    response.set_chunked_content_provider(
        "application/x-ndjson", [seat, relay, first = std::move(first)](size_t, httplib::DataSink& sink) mutable {
          const std::string line = first.empty() ? relay->NextLine(kHeartbeat) : std::exchange(first, {});
          if (!sink.write(line.data(), line.size())) return false;
          if (relay->ended()) sink.done();
          return true;
        });
  }

 private:
  template <typename Request>
  static Request About(const httplib::Request& http) {
    Request request;
    request.set_instance(http.get_param_value("instance"));
    return request;
  }

  // Null, with the request refused, once the server is shutting down.
  std::shared_ptr<void> Admit(const httplib::Request& http, grpc::ClientContext& context, httplib::Response& response) {
    PassAuthorization(http, context);
    std::shared_ptr<void> pass = gate_.Enter(context);
    if (pass == nullptr) RefuseWith({grpc::UNAVAILABLE, "the server is shutting down"}, response);
    return pass;
  }

  template <typename Request, typename Answer>
  void Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Answer*), const Request& request,
            const httplib::Request& http, httplib::Response& response, void (*trim)(Answer&) = nullptr) {
    const std::shared_ptr<void> seat = calls_.Take(response);
    if (seat == nullptr) return;
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kCallTimeout);
    const std::shared_ptr<void> pass = Admit(http, context, response);
    if (pass == nullptr) return;
    Answer answer;
    const grpc::Status status = (stub_.*method)(&context, request, &answer);
    if (!status.ok()) return RefuseWith(status, response);
    if (trim != nullptr) trim(answer);
    AnswerWith(answer, response);
  }

  Stub stub_;
  CallGate gate_;
  Seats watches_{"open watches", kMaxConsoleWatches};
  Seats calls_{"calls under way", kMaxConsoleCalls};
};

const char* MediaTypeOf(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "application/octet-stream";
}

}  // namespace

std::function<void()> AddConsoleRoutes(httplib::Server& server, const std::shared_ptr<grpc::Channel>& channel) {
  server.set_default_headers({
      // Trusted types make the browser itself refuse to read any string as markup.
      {"Content-Security-Policy",
       "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
       "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"},
      {"X-Content-Type-Options", "nosniff"},
      {"Referrer-Policy", "no-referrer"},
      {"Cache-Control", "no-store"},
  });
  for (const ConsoleAsset& asset : ConsoleAssets()) {
    const std::string name(asset.name);
    const std::string pattern = name == "index.html" ? "/" : "/console/" + absl::StrReplaceAll(name, {{".", "\\."}});
    server.Get(pattern, [asset](const httplib::Request& /*request*/, httplib::Response& response) {
      response.set_content(asset.bytes.data(), asset.bytes.size(), MediaTypeOf(asset.name));
    });
  }
  const auto routes = std::make_shared<DataRoutes>(channel);
  const auto add = [&](const char* path, void (DataRoutes::*serve)(const httplib::Request&, httplib::Response&)) {
    server.Get(path, [routes, serve](const httplib::Request& request, httplib::Response& response) {
      (*routes.*serve)(request, response);
    });
  };
  add("/api/instances", &DataRoutes::Instances);
  add("/api/problem", &DataRoutes::Problem);
  add("/api/allocation", &DataRoutes::Allocation);
  add("/api/explain", &DataRoutes::Explain);
  add("/api/watch", &DataRoutes::Watch);
  return [routes] { routes->Disconnect(); };
}

}  // namespace muster
