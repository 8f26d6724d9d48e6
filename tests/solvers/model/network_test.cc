#include "solvers/network/network.h"

#include <map>

#include "gtest/gtest.h"

namespace muster {
namespace {

TEST(Network, CountsTheLongestChainOfChecks) {
  Meter meter;
  Network<int> network(meter);
  const Node task = TaskIndex(0);
  // Two agents check 3 and 5 times at once; the task hears both, and checks twice: 5 + 2.
  for (const size_t checks : {3, 5}) {
    meter.Check(AgentIndex(checks), checks);
    network.Send(AgentIndex(checks), task, 0, 10);
  }
  network.DeliverRound([](const auto&) {});
  meter.Check(task, 2);
  EXPECT_EQ(meter.traffic(), (Traffic{.messages = 2, .bytes = 20, .nccc = 7, .checks = 10}));
  // A node that took no part works beside the others, unless its work answers a later change.
  meter.Check(AgentIndex(0), 4);
  EXPECT_EQ(meter.traffic().nccc, 7);
  meter.Synchronise();
  meter.Check(AgentIndex(0), 4);
  EXPECT_EQ(meter.traffic().nccc, 11);
}

TEST(Network, ShufflingKeepsTheOrderBetweenTwoNodes) {
  Meter meter;
  Network<int> network(meter);
  network.Shuffle(1);
  for (int i = 0; i < 60; ++i) network.Send(AgentIndex(i % 3), TaskIndex(0), i, 1);
  std::map<Node, int> last;
  int overtaken = 0;
  for (int expected = 0; !network.empty(); ++expected) {
    const auto message = network.Receive();
    EXPECT_GE(message.payload, last[message.from]);
    last[message.from] = message.payload;
    overtaken += message.payload != expected ? 1 : 0;
  }
  EXPECT_GT(overtaken, 0);
}

}  // namespace
}  // namespace muster
