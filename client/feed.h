#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "client/backoff.h"
#include "client/client.h"
#include "muster/v1/service.pb.h"

namespace muster {

struct FeedOptions {
  // The most batches that are sent and not yet answered. Less than 1 is taken as 1.
  size_t window = 64;
  // Gets each batch, in order, with the revision that it made or the reason why it was refused. It runs inside Send()
  // and Flush(), and must not call them. Without it, a refusal stops the feed and is returned as its error; the batches
  // that were already on their way may still take effect.
  std::function<void(const v1::StreamChangesRequest& batch, const absl::StatusOr<uint64_t>& revision)> on_answer;
};

// Sends batches of changes over StreamChanges without waiting for each answer.
//
// When the stream breaks, the feed reconnects and sends the unanswered batches again, in order and with the same
// request ids, so each takes effect once. It has no thread of its own: it reads answers and reconnects only inside
// Send() and Flush(), so call Flush() before a pause and at the end. After an error, every call returns that error.
//
// Not thread-safe.
class Feed {
 public:
  explicit Feed(const Client& client, FeedOptions options = {});
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  // Does not wait for unanswered batches, which may or may not take effect.
  ~Feed();

  // Gives the batch a request id if it has none. Waits while the window is full.
  absl::Status Send(v1::StreamChangesRequest batch);

  // Waits until every batch is answered.
  absl::Status Flush();

  // The revision that the latest accepted batch made; 0 before the first.
  uint64_t revision() const { return revision_; }

 private:
  class Call;

  // Writes every batch, takes the answers that are there, and waits for more until at most `allowed` are missing.
  absl::Status Exchange(size_t allowed);
  // The same on the current call. UNAVAILABLE if that has ended in a way that is worth another.
  absl::Status ExchangeOnCall(size_t allowed);
  void TakeAnswer(const v1::StreamChangesResponse& answer);

  const std::shared_ptr<Connection> connection_;
  const FeedOptions options_;
  Backoff backoff_;
  std::unique_ptr<Call> call_;
  std::deque<v1::StreamChangesRequest> unanswered_;
  size_t written_ = 0;  // How many of `unanswered_` have gone out on `call_`.
  uint64_t revision_ = 0;
  absl::Status error_;
};

}  // namespace muster
