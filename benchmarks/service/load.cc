#include "benchmarks/service/load.h"

#include <optional>
#include <utility>

#include "absl/time/clock.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"

namespace muster {
namespace {

grpc::ByteBuffer BufferOf(const std::string& bytes) {
  const grpc::Slice slice(bytes);
  return {&slice, 1};
}

}  // namespace

std::string MethodPath(const std::string& method) { return "/muster.v1.AllocationService/" + method; }

// It has one operation under way at most, whose tag it is.
class Load::Party {
 public:
  virtual ~Party() = default;
  virtual void Proceed(bool ok) = 0;
  void Cancel() { context->TryCancel(); }

 protected:
  std::optional<grpc::ClientContext> context{std::in_place};
  grpc::ByteBuffer received;
};

class Load::Caller final : public Party {
 public:
  Caller(Load& load, std::string method, Requests requests, bool repeats)
      : load_(load),
        stub_(*load.stubs_.back()),
        method_(std::move(method)),
        requests_(std::move(requests)),
        repeats_(repeats) {
    Call();
  }

  void Proceed(bool /*ok*/) override {
    --load_.calls_under_way_;
    if (!status_.ok()) return load_.status_.Update(absl::InternalError(method_ + ": " + status_.error_message()));
    ++load_.answered_;
    if (!load_.stopping_ && repeats_) Call();
  }

 private:
  void Call() {
    call_.reset();
    call_ = stub_.PrepareUnaryCall(&context.emplace(), method_, BufferOf(requests_()), &load_.queue_);
    call_->StartCall();
    call_->Finish(&received, &status_, static_cast<Party*>(this));
    ++load_.calls_under_way_;
  }

  Load& load_;
  grpc::GenericStub& stub_;
  const std::string method_;
  const Requests requests_;
  const bool repeats_;
  std::unique_ptr<grpc::GenericClientAsyncResponseReader> call_;
  grpc::Status status_;
};

class Load::Subscriber final : public Party {
 public:
  Subscriber(Load& load, v1::WatchAllocationRequest request, OnUpdate on_update)
      : load_(load),
        request_(std::move(request)),
        on_update_(std::move(on_update)),
        stream_(load.stubs_.back()->PrepareCall(&*context, MethodPath("WatchAllocation"), &load.queue_)) {
    stream_->StartCall(static_cast<Party*>(this));
  }

  void Proceed(bool ok) override {
    if (!ok) return load_.status_.Update(absl::InternalError("a watch of " + request_.instance() + " ended"));
    if (!std::exchange(has_asked_, true)) {
      return stream_->WriteLast(BufferOf(request_.SerializeAsString()), {}, static_cast<Party*>(this));
    }
    if (!on_update_) return;
    if (grpc::Slice slice; received.TrySingleSlice(&slice).ok() || received.DumpToSingleSlice(&slice).ok()) {
      update_.ParseFromArray(slice.begin(), static_cast<int>(slice.size()));
      on_update_(update_);
    }
    stream_->Read(&received, static_cast<Party*>(this));
  }

 private:
  Load& load_;
  const v1::WatchAllocationRequest request_;
  const OnUpdate on_update_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
  bool has_asked_ = false;
  v1::WatchAllocationResponse update_;
};

Load::Load(std::string address) : address_(std::move(address)) {}

Load::~Load() {
  for (const std::unique_ptr<Party>& party : parties_) party->Cancel();
  queue_.Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_.Next(&tag, &ok)) continue;
}

void Load::Connect() {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  stubs_.push_back(std::make_unique<grpc::GenericStub>(
      grpc::CreateCustomChannel(address_, grpc::InsecureChannelCredentials(), arguments)));
}

void Load::AddCaller(std::string method, Requests requests) {
  parties_.push_back(std::make_unique<Caller>(*this, std::move(method), std::move(requests), true));
}

void Load::Call(std::string method, const std::string& request) {
  parties_.push_back(std::make_unique<Caller>(
      *this, std::move(method), [&request] { return request; }, false));
}

void Load::AddSubscriber(const std::string& instance, OnUpdate on_update, const std::string& only_agent) {
  v1::WatchAllocationRequest request;
  request.set_instance(instance);
  if (!only_agent.empty()) request.add_agents(only_agent);
  parties_.push_back(std::make_unique<Subscriber>(*this, std::move(request), std::move(on_update)));
}

bool Load::ServeNext(absl::Time until) {
  void* tag = nullptr;
  bool ok = false;
  if (queue_.AsyncNext(&tag, &ok, absl::ToChronoTime(until)) != grpc::CompletionQueue::GOT_EVENT) return false;
  static_cast<Party*>(tag)->Proceed(ok);
  return status_.ok();
}

absl::Status Load::Run(absl::Duration duration) {
  const absl::Time until = absl::Now() + duration;
  while (absl::Now() < until && ServeNext(until)) continue;
  return status_;
}

absl::Status Load::RunUntil(const std::function<bool()>& is_over) {
  const absl::Time until = absl::Now() + absl::Minutes(1);
  while (!is_over()) {
    if (!ServeNext(until)) return status_.ok() ? absl::DeadlineExceededError("the server stopped answering") : status_;
  }
  return status_;
}

absl::Status Load::StopCallers() {
  stopping_ = true;
  absl::Status status = RunUntil([this] { return calls_under_way_ == 0; });
  stopping_ = false;
  return status;
}

}  // namespace muster
