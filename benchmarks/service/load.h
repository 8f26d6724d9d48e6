// Many callers on one thread, so that the load takes as little as it can of the cores that the server needs.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "grpcpp/generic/generic_stub.h"
#include "muster/v1/service.pb.h"

namespace muster {

// The standard health check, whose request is empty and whose answer is two bytes.
inline constexpr const char* kEmptyMethod = "/grpc.health.v1.Health/Check";

std::string MethodPath(const std::string& method);

// Not thread-safe.
class Load {
 public:
  // Gives the next request of a caller.
  using Requests = std::function<std::string()>;
  using OnUpdate = std::function<void(const v1::WatchAllocationResponse&)>;

  explicit Load(std::string address);
  ~Load();

  // A new connection, for the callers and subscribers that are added next.
  void Connect();
  // One who makes a call as soon as the last is answered.
  void AddCaller(std::string method, Requests requests);
  // Starts one call.
  void Call(std::string method, const std::string& request);
  // With no `on_update`, it never reads.
  void AddSubscriber(const std::string& instance, OnUpdate on_update, const std::string& only_agent = "");

  // Serves them all for that long. The first failed call or stream is the error.
  absl::Status Run(absl::Duration duration);
  absl::Status RunUntil(const std::function<bool()>& is_over);
  // Lets each caller finish its call and make no other.
  absl::Status StopCallers();
  uint64_t answered() const { return answered_; }

 private:
  class Party;
  class Caller;
  class Subscriber;

  bool ServeNext(absl::Time until);

  const std::string address_;
  grpc::CompletionQueue queue_;
  std::vector<std::unique_ptr<grpc::GenericStub>> stubs_;
  std::vector<std::unique_ptr<Party>> parties_;
  size_t calls_under_way_ = 0;
  bool stopping_ = false;
  uint64_t answered_ = 0;
  absl::Status status_;
};

}  // namespace muster
