#include "client/feed.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/connection.h"
#include "client/stream.h"

namespace muster {

class Feed::Call : public Stream<grpc::ClientAsyncReaderWriter<v1::StreamChangesRequest, v1::StreamChangesResponse>,
                                 v1::StreamChangesResponse> {
 public:
  explicit Call(Connection& connection)
      : Stream(connection, [&connection](grpc::ClientContext* context, grpc::CompletionQueue* queue) {
          return connection.stub().PrepareAsyncStreamChanges(context, queue);
        }) {}
};

Feed::Feed(const Client& client, FeedOptions options)
    : connection_(client.connection_), options_(std::move(options)), backoff_(connection_->options()) {}

Feed::~Feed() = default;

absl::Status Feed::Send(v1::StreamChangesRequest batch) {
  if (!error_.ok()) return error_;
  if (batch.request_id().empty()) batch.set_request_id(connection_->NewRequestId());
  unanswered_.push_back(std::move(batch));
  return Exchange(std::max<size_t>(options_.window, 1) - 1);  // Leaves room for the next.
}

absl::Status Feed::Flush() { return Exchange(0); }

absl::Status Feed::Exchange(size_t allowed) {
  while (error_.ok() && !unanswered_.empty()) {
    if (!call_) {
      call_ = std::make_unique<Call>(*connection_);
      written_ = 0;
    }
    const absl::Status status = ExchangeOnCall(allowed);
    if (status.ok()) break;
    call_.reset();
    const std::optional<absl::Time> retry_at = backoff_.NextAttempt(connection_->options().retry_for);
    if (absl::IsUnavailable(status) && retry_at) {
      absl::SleepFor(*retry_at - absl::Now());
    } else {
      error_ = status;
    }
  }
  return error_;
}

absl::Status Feed::ExchangeOnCall(size_t allowed) {
  const absl::Duration timeout = connection_->options().timeout;
  const auto timed_out = [this] {
    return connection_->ToStatus({grpc::StatusCode::DEADLINE_EXCEEDED,
                                  absl::StrCat("the feed timed out with ", unanswered_.size(), " batches unanswered")});
  };
  bool ended = false;
  while (!ended && written_ < unanswered_.size()) {
    const StreamResult result = call_->Write(unanswered_[written_++], absl::Now() + timeout);
    if (result == StreamResult::kTimedOut) return timed_out();
    ended = result == StreamResult::kEnded;
  }
  // A call that has ended is read to its end, for the answers that came before.
  while (error_.ok() && !unanswered_.empty()) {
    const bool wait = ended || unanswered_.size() > allowed;
    v1::StreamChangesResponse answer;
    const StreamResult result = call_->Read(answer, wait ? absl::Now() + timeout : absl::UnixEpoch());
    if (result == StreamResult::kEnded) return call_->Finish();
    if (result == StreamResult::kTimedOut) return wait ? timed_out() : absl::OkStatus();
    TakeAnswer(answer);
  }
  if (ended) call_.reset();
  return absl::OkStatus();
}

void Feed::TakeAnswer(const v1::StreamChangesResponse& answer) {
  const v1::StreamChangesRequest batch = std::move(unanswered_.front());
  unanswered_.pop_front();
  --written_;
  backoff_.Reset();
  if (answer.request_id() != batch.request_id()) {
    error_ = absl::InternalError(absl::StrCat("the server answered batch \"", answer.request_id(), "\" when \"",
                                              batch.request_id(), "\" was next"));
    return;
  }
  absl::StatusOr<uint64_t> revision = answer.revision();
  if (const v1::Fault& fault = answer.fault(); fault.code() != 0) {
    revision = absl::Status(static_cast<absl::StatusCode>(fault.code()), fault.message());
  } else {
    revision_ = answer.revision();
  }
  if (options_.on_answer) {
    options_.on_answer(batch, revision);
  } else {
    error_ = revision.status();
  }
}

}  // namespace muster
