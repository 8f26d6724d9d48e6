#include "server/console/watch_relay.h"

#include <utility>

#include "server/console/exchange.h"

namespace muster {

WatchRelay::~WatchRelay() {
  context_.TryCancel();
  while (!ended()) NextLine(std::chrono::seconds(1));
  queue_.Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_.Next(&tag, &ok)) {
  }
}

void WatchRelay::Start(v1::AllocationService::Stub& stub, const v1::WatchAllocationRequest& request) {
  reader_ = stub.AsyncWatchAllocation(&context_, request, &queue_, this);
  step_ = Step::kStarting;
}

std::string WatchRelay::NextLine(std::chrono::milliseconds patience) {
  const auto deadline = std::chrono::system_clock::now() + patience;
  while (!ended()) {
    if (step_ == Step::kNone) {
      reader_->Read(&update_, this);
      step_ = Step::kReading;
    }
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, deadline) != grpc::CompletionQueue::GOT_EVENT) return "\n";
    const Step done = std::exchange(step_, Step::kNone);
    if (done == Step::kFinishing) {
      step_ = Step::kEnded;
    } else if (!ok) {
      reader_->Finish(&status_, this);
      step_ = Step::kFinishing;
    } else if (done == Step::kReading) {
      return JsonLine(update_);
    }
  }
  return ErrorLine(status_);
}

}  // namespace muster
