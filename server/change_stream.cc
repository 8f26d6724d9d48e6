#include "server/change_stream.h"

#include <deque>
#include <memory>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/codec/write.h"

namespace muster {
namespace {

constexpr size_t kReadAhead = 256;

class ChangeStream final : public ChangeStreamReactor, public std::enable_shared_from_this<ChangeStream> {
 public:
  ChangeStream(Rpc rpc, Directory& directory) : rpc_(rpc), directory_(directory) {}

  void Begin() {
    self_ = shared_from_this();
    Proceed([] {});
  }

  void OnReadDone(bool ok) override {
    if (ok) Submit();
    Proceed([this, ok] {
      reading_ = false;
      read_all_ = !ok;
    });
  }

  void OnWriteDone(bool ok) override {
    Proceed([this, ok] {
      writing_ = false;
      if (!ok) return ending_.Update(absl::CancelledError("the feed has gone"));
      slots_.pop_front();
    });
  }

  void OnCancel() override {
    Proceed([this] { ending_.Update(absl::CancelledError("the feed has gone")); });
  }

  // Batches that are still queued keep the stream alive until they are answered.
  void OnDone() override { const std::shared_ptr<ChangeStream> last = std::move(self_); }

 private:
  struct Slot {
    v1::StreamChangesResponse response;
    bool answered = false;
  };

  void Submit() {
    Slot* slot = nullptr;
    {
      const absl::MutexLock lock(&mutex_);
      if (!ending_.ok()) return;
      slot = &slots_.emplace_back();
      slot->response.set_request_id(request_.request_id());
    }
    SubmitChange(directory_, request_, [self = shared_from_this(), slot](const Answer& answer) {
      self->Proceed([&] { self->Fill(*slot, answer); });
    });
  }

  void Fill(Slot& slot, const Answer& answer) {
    // The server cannot take batches for now. The caller should send the unanswered ones again, in order.
    if (absl::IsUnavailable(answer.status())) return ending_.Update(answer.status());
    slot.answered = true;
    if (answer.ok()) return slot.response.set_revision(*answer);
    WriteFault(answer.status(), *slot.response.mutable_fault());
  }

  // Changes the state under the lock, then starts whatever has become possible. gRPC is called without the lock, so
  // the call is finished only when no other thread is about to start a read or a write.
  template <typename Event>
  void Proceed(const Event& event) {
    const std::shared_ptr<ChangeStream> keep_alive = shared_from_this();
    mutex_.Lock();
    event();
    const bool is_open = ending_.ok() && !finished_;
    const bool read = is_open && !reading_ && !read_all_ && slots_.size() < kReadAhead;
    const bool write = is_open && !writing_ && !slots_.empty() && slots_.front().answered;
    if (read || write) {
      reading_ |= read;
      writing_ |= write;
      const v1::StreamChangesResponse* response = write ? &slots_.front().response : nullptr;
      ++starting_;
      mutex_.Unlock();
      if (write) StartWrite(response);
      if (read) StartRead(&request_);
      mutex_.Lock();
      --starting_;
    }
    const bool finish = !finished_ && !writing_ && starting_ == 0 && (!ending_.ok() || (read_all_ && slots_.empty()));
    finished_ |= finish;
    const absl::Status ending = ending_;
    mutex_.Unlock();
    if (finish) Finish(rpc_.End(ending));
  }

  const Rpc rpc_;
  Directory& directory_;
  std::shared_ptr<ChangeStream> self_;
  v1::StreamChangesRequest request_;

  absl::Mutex mutex_;       // Guards all that follows.
  std::deque<Slot> slots_;  // The batches that have been read and not answered on the wire, in order.
  bool reading_ = false;
  bool read_all_ = false;
  bool writing_ = false;
  int starting_ = 0;
  absl::Status ending_;
  bool finished_ = false;
};

}  // namespace

ChangeStreamReactor* StartChangeStream(Rpc rpc, Directory& directory) {
  const auto stream = std::make_shared<ChangeStream>(rpc, directory);
  stream->Begin();
  return stream.get();
}

}  // namespace muster
