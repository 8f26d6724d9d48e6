#include "client/client.h"

#include <cstdlib>
#include <string>
#include <thread>
#include <vector>

#include "client/backoff.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/client/mock_server.h"

namespace muster {
namespace {

class ClientTest : public testing::Test {
 protected:
  // The server answers AddTask with each of `failures`, and from then on with revision 7.
  void FailFirst(const std::vector<grpc::Status>& failures) {
    server.on_add_task = [this, failures](auto&, const v1::AddTaskRequest& request, v1::AddTaskResponse& response) {
      ids.push_back(request.request_id());
      response.set_revision(7);
      return ids.size() <= failures.size() ? failures[ids.size() - 1] : grpc::Status::OK;
    };
  }

  std::vector<std::string> ids;
  MockServer server;
};

TEST_F(ClientTest, RetriesUnderOneRequestIdAndGivesTheNextCallAnother) {
  FailFirst({Unavailable(), grpc::Status::CANCELLED});
  const auto answer = server.NewClient().AddTask({});
  ASSERT_TRUE(answer.ok()) << answer.status();
  EXPECT_EQ(answer->revision(), 7);
  const Client other = server.NewClient();
  ASSERT_TRUE(other.AddTask({}).ok());
  ASSERT_TRUE(other.AddTask({}).ok());
  ASSERT_EQ(ids.size(), 5);
  EXPECT_NE(ids[0], "");
  EXPECT_THAT(ids, testing::ElementsAre(ids[0], ids[0], ids[0], testing::Ne(ids[0]), testing::Ne(ids[3])));
}

TEST_F(ClientTest, KeepsTheCallersRequestId) {
  FailFirst({Unavailable()});
  ASSERT_TRUE(server.NewClient().AddTask(FromText<v1::AddTaskRequest>("request_id: 'mine'")).ok());
  EXPECT_THAT(ids, testing::ElementsAre("mine", "mine"));
}

TEST_F(ClientTest, PassesOnARefusalWithoutRetrying) {
  FailFirst({{grpc::StatusCode::ALREADY_EXISTS, "task \"a\" exists"}});
  EXPECT_EQ(server.NewClient().AddTask({}).status(), absl::AlreadyExistsError("task \"a\" exists"));
  EXPECT_EQ(ids.size(), 1);
}

TEST_F(ClientTest, DoesNotRetryWhenToldNotTo) {
  FailFirst({Unavailable()});
  EXPECT_TRUE(absl::IsUnavailable(server.NewClient({.retry_for = absl::ZeroDuration()}).AddTask({}).status()));
  EXPECT_EQ(ids.size(), 1);
}

TEST_F(ClientTest, GivesUpOnAStoppedServerAndNamesIt) {
  server.Stop();
  const absl::Status status = server.NewClient({.retry_for = absl::Milliseconds(30)}).AddTask({}).status();
  EXPECT_TRUE(absl::IsUnavailable(status)) << status;
  EXPECT_THAT(status.ToString(), testing::HasSubstr(server.address()));
}

TEST_F(ClientTest, GivesUpOnASilentServerAtTheTimeout) {
  server.on_add_task = [](grpc::ServerContext& context, const auto&, auto&) { return MockServer::Hang(context); };
  EXPECT_TRUE(absl::IsDeadlineExceeded(server.NewClient({.timeout = absl::Milliseconds(30)}).AddTask({}).status()));
}

TEST_F(ClientTest, WaitsForAServerToComeBack) {
  FailFirst({});
  const Client client = server.NewClient();
  ASSERT_TRUE(client.AddTask({}).ok());
  server.Stop();
  const std::jthread restart([this] {
    absl::SleepFor(absl::Milliseconds(30));
    server.Start();
  });
  EXPECT_TRUE(client.AddTask({}).ok());
}

TEST_F(ClientTest, ListsEveryPageHoweverLarge) {
  const std::string large(5 << 20, 'x');  // gRPC's default limit is 4 MiB.
  server.on_list = [](const v1::ListInstancesRequest& request, v1::ListInstancesResponse& response) {
    response.add_instances()->set_instance(request.prefix() + request.page_token());
    if (request.page_token().empty()) response.set_next_page_token("2");
    return grpc::Status::OK;
  };
  const auto instances = server.NewClient().ListAllInstances(large);
  ASSERT_TRUE(instances.ok()) << instances.status();
  ASSERT_EQ(instances->size(), 2);
  EXPECT_TRUE(instances->back().instance() == large + "2");
}

TEST_F(ClientTest, ReachesLoopbackPastAnHttpProxy) {
  FailFirst({});
  MockServer proxy;
  proxy.Stop();
  setenv("grpc_proxy", ("http://" + proxy.address()).c_str(), 1);
  setenv("no_grpc_proxy", "nothing.invalid", 1);
  EXPECT_TRUE(server.NewClient({.retry_for = absl::ZeroDuration()}).AddTask({}).ok());
  unsetenv("grpc_proxy");
  unsetenv("no_grpc_proxy");
}

TEST(Backoff, DoublesUpToTheLongestPauseAndStartsAgainAfterASuccess) {
  Backoff backoff({.first_backoff = absl::Hours(10), .longest_backoff = absl::Hours(90)});
  const auto next_pause = [&backoff] {
    return absl::ToDoubleHours(backoff.NextAttempt(absl::InfiniteDuration()).value() - absl::Now());
  };
  // Each is cut by up to half.
  for (const double hours : {10, 20, 40, 80, 90, 90}) EXPECT_NEAR(next_pause(), 0.75 * hours, 0.26 * hours);
  backoff.Reset();
  EXPECT_LE(next_pause(), 10);
}

}  // namespace
}  // namespace muster
