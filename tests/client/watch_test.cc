#include "client/watch.h"

#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/client/mock_server.h"

namespace muster {
namespace {

using testing::ElementsAre;

constexpr const char* kFirstSnapshot =
    "snapshot: true sequence: 4 epoch: 'e' added {agent: 'b' task: 'x'} added {agent: 'a' task: 'y' start: 9}";

class WatchTest : public testing::Test {
 protected:
  // What the server does with one call: it sends the updates, then ends the call, or keeps it open if there is no end.
  struct Reply {
    std::vector<std::string> updates;
    std::optional<grpc::Status> end;
  };

  void Script(const std::vector<Reply>& replies) {
    server.on_watch = [this, replies](grpc::ServerContext& context, const auto& request, auto& stream) {
      std::unique_lock lock(mutex);
      const Reply& reply = replies.at(requests.size());
      requests.push_back(request.ShortDebugString());
      lock.unlock();
      for (const std::string& text : reply.updates) stream.Write(FromText<v1::WatchAllocationResponse>(text));
      return reply.end ? *reply.end : MockServer::Hang(context);
    };
  }

  static uint64_t NextSequence(Watch& watch) {
    const auto update = watch.Next(absl::Seconds(60));
    EXPECT_TRUE(update.ok()) << update.status();
    return update.ok() ? update->sequence() : 0;
  }

  static std::string Pairs(const Watch& watch) {
    const v1::Allocation allocation = watch.current().ToAllocation();
    std::string pairs;
    for (const v1::Assignment& it : allocation.assignments()) absl::StrAppend(&pairs, it.agent(), it.task(), " ");
    return pairs;
  }

  std::mutex mutex;
  std::vector<std::string> requests;
  MockServer server;
};

TEST_F(WatchTest, ResumesWhereTheStreamBrokeAndKeepsTheAllocation) {
  Script({{{kFirstSnapshot, "sequence: 7 previous_sequence: 4 epoch: 'e' added {agent: 'a' task: 'z' start: 2}"},
           Unavailable()},
          {{}, grpc::Status::OK},
          {{"sequence: 8 previous_sequence: 7 epoch: 'e' revision: 5 objective: 3 total_stats {messages: 11} "
            "stats {messages: 1} removed {agent: 'b' task: 'x'}"}}});
  Watch watch(server.NewClient(), {.instance = "city", .agents = {"a"}});
  EXPECT_EQ(NextSequence(watch), 4);
  EXPECT_EQ(NextSequence(watch), 7);
  EXPECT_EQ(Pairs(watch), "az ay bx ");  // By agent, then by start.
  EXPECT_EQ(NextSequence(watch), 8);
  EXPECT_EQ(Pairs(watch), "az ay ");
  const v1::Allocation allocation = watch.current().ToAllocation();
  EXPECT_EQ(allocation.objective(), 3);
  EXPECT_EQ(allocation.revision(), 5);
  EXPECT_EQ(allocation.stats().messages(), 11);
  const std::string resume = R"(instance: "city" after_sequence: 7 agents: "a" epoch: "e")";
  EXPECT_THAT(requests, ElementsAre(R"(instance: "city" agents: "a")", resume, resume));
}

TEST_F(WatchTest, AsksForASnapshotWhenADifferenceDoesNotFit) {
  for (const char* misfit :
       {"sequence: 6 previous_sequence: 5 epoch: 'e'", "sequence: 5 previous_sequence: 4 epoch: 'f'",
        "sequence: 5 previous_sequence: 4 epoch: 'e' removed {agent: 'a' task: 'y' start: 8}"}) {
    requests.clear();
    Script({{{kFirstSnapshot, misfit}, Unavailable()},
            {{"snapshot: true sequence: 9 added {agent: 'c' task: 'z'}"}, Unavailable()}});
    Watch watch(server.NewClient(), {});
    EXPECT_EQ(NextSequence(watch), 4);
    EXPECT_EQ(NextSequence(watch), 9) << misfit;
    EXPECT_EQ(Pairs(watch), "cz ");
    EXPECT_THAT(requests, ElementsAre("", ""));
    server.Stop();
    server.Start();
  }
}

TEST_F(WatchTest, ReportsAServerThatSendsNoSnapshot) {
  Script({{{"sequence: 1"}}});
  EXPECT_TRUE(absl::IsInternal(Watch(server.NewClient(), {}).Next().status()));
}

TEST_F(WatchTest, EndsWhenTheInstanceIsDeleted) {
  Script({{{kFirstSnapshot}, grpc::Status(grpc::StatusCode::NOT_FOUND, "deleted")}});
  Watch watch(server.NewClient(), {});
  EXPECT_EQ(NextSequence(watch), 4);
  EXPECT_EQ(watch.Next().status(), absl::NotFoundError("deleted"));
}

TEST_F(WatchTest, CarriesOnAfterATimeoutAndARestart) {
  Script({{{kFirstSnapshot}}, {{"sequence: 5 previous_sequence: 4 epoch: 'e'"}}});
  Watch watch(server.NewClient(), {});
  EXPECT_EQ(NextSequence(watch), 4);
  EXPECT_TRUE(absl::IsDeadlineExceeded(watch.Next(absl::Milliseconds(10)).status()));
  server.Stop();
  EXPECT_TRUE(absl::IsDeadlineExceeded(watch.Next(absl::Milliseconds(30)).status()));
  server.Start();
  EXPECT_EQ(NextSequence(watch), 5);
}

TEST_F(WatchTest, GivesUpOnAServerThatWasNeverThereOrStaysAway) {
  Script({{{kFirstSnapshot}}});
  Watch watch(server.NewClient(), {.reconnect_for = absl::Milliseconds(20)});
  EXPECT_EQ(NextSequence(watch), 4);
  server.Stop();
  EXPECT_TRUE(absl::IsUnavailable(watch.Next().status()));
  EXPECT_TRUE(absl::IsUnavailable(Watch(server.NewClient({.retry_for = absl::Milliseconds(20)}), {}).Next().status()));
}

TEST_F(WatchTest, CanBeCancelledFromAnotherThread) {
  Script({{{kFirstSnapshot}}});
  Watch watch(server.NewClient(), {});
  EXPECT_EQ(NextSequence(watch), 4);
  const std::jthread canceller([&watch] {
    absl::SleepFor(absl::Milliseconds(10));
    watch.Cancel();
  });
  EXPECT_TRUE(absl::IsCancelled(watch.Next().status()));
}

TEST(FoldedAllocation, IsUnchangedByADifferenceThatHalfFits) {
  FoldedAllocation folded;
  ASSERT_TRUE(folded.Apply(FromText<v1::WatchAllocationResponse>(kFirstSnapshot)));
  const std::string before = folded.ToAllocation().DebugString();
  EXPECT_FALSE(folded.Apply(FromText<v1::WatchAllocationResponse>(
      "sequence: 5 previous_sequence: 4 epoch: 'e' removed {agent: 'b' task: 'x'} removed {agent: 'c' task: 'x'}")));
  EXPECT_EQ(folded.ToAllocation().DebugString(), before);
}

TEST(FoldedAllocation, FoldsBreaksAndKeepsStopsAtOneTimeInOrder) {
  FoldedAllocation folded;
  ASSERT_TRUE(folded.Apply(FromText<v1::WatchAllocationResponse>(
      "sequence: 1 snapshot: true added {agent: 'a' task: 'x' start: 5 end: 5 order: 1} "
      "added {agent: 'a' task: 'y' start: 5 end: 5} added_breaks {agent: 'a' start: 10 end: 20}")));
  ASSERT_TRUE(folded.Apply(FromText<v1::WatchAllocationResponse>(
      "sequence: 2 previous_sequence: 1 removed_breaks {agent: 'a' start: 10 end: 20} "
      "added_breaks {agent: 'a' start: 10 end: 30}")));
  const v1::Allocation allocation = folded.ToAllocation();
  ASSERT_EQ(allocation.breaks_size(), 1);
  EXPECT_EQ(allocation.breaks(0).end(), 30);
  EXPECT_EQ(allocation.assignments(0).task(), "y");
}

}  // namespace
}  // namespace muster
