#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/client.h"
#include "google/protobuf/text_format.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "gtest/gtest.h"
#include "muster/v1/service.grpc.pb.h"

namespace muster {

template <typename Message>
Message FromText(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
  return message;
}

inline grpc::Status Unavailable() { return {grpc::StatusCode::UNAVAILABLE, "try later"}; }

// A service on loopback that does what the test tells it to. The handlers run on its threads; a test sets them before
// it calls, and declares what they use before the server.
class MockServer : public v1::AllocationService::Service {
 public:
  using FeedStream = grpc::ServerReaderWriter<v1::StreamChangesResponse, v1::StreamChangesRequest>;
  using WatchStream = grpc::ServerWriter<v1::WatchAllocationResponse>;

  MockServer() { Start(); }
  ~MockServer() override { Stop(); }

  // On the same port as before, if there was one.
  void Start() {
    grpc::ServerBuilder builder;
    builder.AddListeningPort(address(), grpc::InsecureServerCredentials(), &port_);
    builder.SetMaxReceiveMessageSize(-1);
    server_ = builder.RegisterService(this).BuildAndStart();
  }

  // Drops every call and connection.
  void Stop() {
    if (server_) server_->Shutdown(std::chrono::system_clock::now());
    server_.reset();
  }

  std::string address() const { return absl::StrCat("127.0.0.1:", port_); }

  Client NewClient(ClientOptions options = {}) const {
    options.address = address();
    options.first_backoff = absl::Milliseconds(1);
    options.longest_backoff = absl::Milliseconds(20);
    return Client(options);
  }

  // Returns when the client has gone, or the server stops.
  static grpc::Status Hang(grpc::ServerContext& context) {
    while (!context.IsCancelled()) absl::SleepFor(absl::Milliseconds(1));
    return grpc::Status::CANCELLED;
  }

  std::function<grpc::Status(grpc::ServerContext&, const v1::AddTaskRequest&, v1::AddTaskResponse&)> on_add_task;
  std::function<grpc::Status(const v1::ListInstancesRequest&, v1::ListInstancesResponse&)> on_list;
  std::function<grpc::Status(grpc::ServerContext&, FeedStream&)> on_feed;
  std::function<grpc::Status(grpc::ServerContext&, const v1::WatchAllocationRequest&, WatchStream&)> on_watch;

 private:
  grpc::Status AddTask(grpc::ServerContext* context, const v1::AddTaskRequest* request,
                       v1::AddTaskResponse* response) override {
    return on_add_task(*context, *request, *response);
  }
  grpc::Status ListInstances(grpc::ServerContext*, const v1::ListInstancesRequest* request,
                             v1::ListInstancesResponse* response) override {
    return on_list(*request, *response);
  }
  grpc::Status StreamChanges(grpc::ServerContext* context, FeedStream* stream) override {
    return on_feed(*context, *stream);
  }
  grpc::Status WatchAllocation(grpc::ServerContext* context, const v1::WatchAllocationRequest* request,
                               WatchStream* stream) override {
    return on_watch(*context, *request, *stream);
  }

  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace muster
