#include "client/feed.h"

#include <atomic>
#include <map>
#include <mutex>
#include <random>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/client/mock_server.h"

namespace muster {
namespace {

// Here a batch's instance is its label.
v1::StreamChangesRequest Batch(const std::string& label) {
  v1::StreamChangesRequest batch;
  batch.set_instance(label);
  return batch;
}

class FeedTest : public testing::Test {
 protected:
  FeedTest() {
    server.on_feed = [this](auto&, MockServer::FeedStream& stream) {
      for (v1::StreamChangesRequest batch; stream.Read(&batch);) stream.Write(Apply(batch));
      return grpc::Status::OK;
    };
  }

  // Like the real server, applies each request id once. Refuses the label "bad".
  v1::StreamChangesResponse Apply(const v1::StreamChangesRequest& batch) {
    const std::lock_guard lock(mutex);
    v1::StreamChangesResponse answer;
    answer.set_request_id(batch.request_id());
    if (batch.instance() == "bad") {
      *answer.mutable_fault() = FromText<v1::Fault>("code: 3 message: 'no good'");
      return answer;
    }
    const auto [entry, fresh] = revisions.emplace(batch.request_id(), applied.size() + 1);
    if (fresh) applied.push_back(batch.instance());
    answer.set_revision(entry->second);
    return answer;
  }

  std::mutex mutex;
  std::map<std::string, uint64_t> revisions;
  std::vector<std::string> applied;
  std::atomic<int> calls = 0;
  MockServer server;
};

TEST_F(FeedTest, AppliesEachBatchOnceAndInOrderThoughStreamsKeepBreaking) {
  server.on_feed = [this](grpc::ServerContext& context, MockServer::FeedStream& stream) {
    std::mt19937 random(++calls);
    for (v1::StreamChangesRequest batch; stream.Read(&batch);) {
      if (random() % 40 == 0) return Unavailable();  // Before it is applied.
      const v1::StreamChangesResponse answer = Apply(batch);
      if (random() % 40 == 0) return grpc::Status::OK;  // Applied, and the answer lost.
      stream.Write(answer);
      if (random() % 40 == 0) context.TryCancel();
    }
    return grpc::Status::OK;
  };
  std::vector<std::string> sent;
  std::vector<std::string> answered;
  Feed feed(server.NewClient(), {.window = 8, .on_answer = [&](const auto& batch, const auto& revision) {
                                   answered.push_back(batch.instance());
                                   EXPECT_EQ(revision.value_or(0), answered.size());
                                 }});
  for (int i = 0; i < 300; ++i) {
    sent.push_back(std::to_string(i));
    ASSERT_EQ(feed.Send(Batch(sent.back())), absl::OkStatus());
  }
  ASSERT_EQ(feed.Flush(), absl::OkStatus());
  server.Stop();
  EXPECT_EQ(applied, sent);
  EXPECT_EQ(answered, sent);
  EXPECT_EQ(feed.revision(), 300);
  EXPECT_GT(calls, 5);
}

TEST_F(FeedTest, SendsAWindowWithoutAnswersAndThenWaits) {
  server.on_feed = [](grpc::ServerContext& context, auto&) { return MockServer::Hang(context); };
  Feed feed(server.NewClient({.timeout = absl::Milliseconds(500)}), {.window = 3});
  EXPECT_EQ(feed.Send(Batch("a")), absl::OkStatus());
  EXPECT_EQ(feed.Send(Batch("b")), absl::OkStatus());
  const absl::Status full = feed.Send(Batch("c"));
  EXPECT_TRUE(absl::IsDeadlineExceeded(full)) << full;
  EXPECT_THAT(full.ToString(), testing::HasSubstr("3 batches unanswered"));
}

TEST_F(FeedTest, StopsAtARefusalThatNobodyHandles) {
  Feed feed(server.NewClient(), {.window = 1});
  EXPECT_EQ(feed.Send(Batch("bad")), absl::InvalidArgumentError("no good"));
  EXPECT_EQ(feed.Send(Batch("a")), absl::InvalidArgumentError("no good"));
  server.Stop();
  EXPECT_THAT(applied, testing::IsEmpty());
}

TEST_F(FeedTest, GoesOnAfterARefusalThatIsHandled) {
  std::vector<absl::Status> answers;
  Feed feed(server.NewClient(),
            {.on_answer = [&](const auto&, const auto& revision) { answers.push_back(revision.status()); }});
  for (const char* label : {"a", "bad", "b"}) ASSERT_EQ(feed.Send(Batch(label)), absl::OkStatus());
  ASSERT_EQ(feed.Flush(), absl::OkStatus());
  EXPECT_THAT(answers, testing::ElementsAre(absl::OkStatus(), absl::InvalidArgumentError("no good"), absl::OkStatus()));
  EXPECT_EQ(feed.revision(), 2);
}

TEST_F(FeedTest, OutlivesARestartButNotALongOutage) {
  Feed patient(server.NewClient(), {.window = 1});
  Feed hasty(server.NewClient({.retry_for = absl::Milliseconds(30)}), {.window = 1});
  ASSERT_EQ(patient.Send(Batch("a")), absl::OkStatus());
  server.Stop();
  EXPECT_TRUE(absl::IsUnavailable(hasty.Send(Batch("lost"))));
  server.Start();
  EXPECT_EQ(patient.Send(Batch("b")), absl::OkStatus());
  EXPECT_EQ(patient.revision(), 2);
}

TEST_F(FeedTest, DoesNotReconnectAfterAnErrorThatWouldRepeat) {
  server.on_feed = [this](auto&, auto&) {
    ++calls;
    return grpc::Status(grpc::StatusCode::PERMISSION_DENIED, "read-only");
  };
  EXPECT_EQ(Feed(server.NewClient(), {.window = 1}).Send(Batch("a")), absl::PermissionDeniedError("read-only"));
  EXPECT_EQ(calls, 1);
}

}  // namespace
}  // namespace muster
