#include <chrono>
#include <thread>

#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"
#include "google/protobuf/util/message_differencer.h"
#include "tests/server/test_service.h"
#include "tests/support/random_changes.h"
#include "tests/support/scripted_solver.h"

namespace muster {
namespace {

using Fault = MemoryStore::Fault;
using ::testing::HasSubstr;

template <typename Message>
Message Text(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message));
  return message;
}

// Empty if they are equal.
std::string Differences(const google::protobuf::Message& a, const google::protobuf::Message& b) {
  std::string report;
  {
    google::protobuf::util::MessageDifferencer differencer;
    differencer.ReportDifferencesToString(&report);
    differencer.Compare(a, b);
  }
  return report;
}

const auto kOneAgent = Text<v1::Problem>(R"(config { model: MODEL_DEADLINE solver: "nearest" } agents { id: "a" })");

v1::Change NewTask(const std::string& id) {
  return Text<v1::Change>(absl::StrCat("add_task { task { id: '", id, "' workload: 5 deadline: 100 } }"));
}

// Tries until the instance has come out of its pause.
Answer ApplyOnceWritable(TestService& service, const v1::Change& change, const std::string& id) {
  while (true) {
    Answer answer = service.Apply("x", {change}, id);
    if (!absl::IsUnavailable(answer.status())) return answer;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

// What a crash leaves, and what an export holds, must each be the instance as it was.
void ExpectCopiesAreTheSame(TestService& service, MemoryStore& store, uint64_t revision) {
  v1::Allocation allocation;
  v1::GetInstanceResponse instance;
  std::unique_ptr<MemoryStore> crashed;
  v1::InstanceState exported;
  do {  // A solver that is still improving may publish in between.
    allocation = service.AllocationAt("x", revision);
    instance = *service.Describe("x");
    exported = service.Export("x");
    crashed = store.Copy();
  } while (service.Describe("x").ok() && service.AllocationAt("x", revision).sequence() != allocation.sequence());
  TestService restarted(*crashed);
  ASSERT_EQ(restarted.loaded(), absl::OkStatus());
  ASSERT_EQ(restarted.Restore("copy", exported), Answer(revision));
  for (const char* name : {"x", "copy"}) {
    ASSERT_EQ(Differences(instance, *restarted.Describe(name)), "") << name;
    ASSERT_EQ(Differences(allocation, restarted.AllocationAt(name, revision)), "") << name;
    ASSERT_EQ(restarted.Export(name).requests_size(), exported.requests_size()) << name;
  }
}

TEST(Durability, ARestartOrAnExportGivesTheInstanceAsItWas) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomChanges changes(kAllModels[seed % kAllModels.size()],
                          [&random](size_t count) { return random.Below(count); });
    if (!changes.has_solver()) continue;
    MemoryStore store;
    TestService service(store);
    v1::Problem problem;
    *problem.mutable_config() = changes.Config();
    Answer revision = service.Create("x", problem);
    for (int step = 0; step < 120; ++step) {
      const Answer answer = service.Apply("x", {changes.Next(service.Describe("x")->time())}, absl::StrCat(step));
      if (answer.ok()) revision = answer;
      if (step % 10 != 9) continue;
      ASSERT_NO_FATAL_FAILURE(ExpectCopiesAreTheSame(service, store, *revision)) << step;
    }
    EXPECT_GT(*revision, 20);
  }
}

TEST(Durability, NothingIsAnsweredOrPublishedBeforeItIsStored) {
  MemoryStore store;
  TestService service(store);
  ASSERT_TRUE(service.Create("x", kOneAgent).ok());
  const uint64_t sequence = service.AllocationAt("x", 1).sequence();
  store.SetFault(Fault::kStall);
  std::future<Answer> answer = service.Send("x", {NewTask("t")});
  EXPECT_EQ(answer.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  EXPECT_EQ(service.AllocationAt("x", 1).sequence(), sequence);
  store.SetFault(Fault::kNone);
  EXPECT_EQ(answer.get(), Answer(2));
  EXPECT_EQ(service.AllocationAt("x", 2).assignments_size(), 1);
}

TEST(Durability, AFailedWriteChangesNothingAndReadsGoOn) {
  for (const Fault fault : {Fault::kWrites, Fault::kEverything}) {
    MemoryStore store;
    TestService service(store);
    ASSERT_TRUE(service.Create("x", kOneAgent).ok());
    const v1::Allocation before = service.AllocationAt("x", *service.Apply("x", {NewTask("kept")}));
    store.SetFault(fault);
    EXPECT_EQ(service.Apply("x", {NewTask("lost")}, "r").status(),
              absl::UnavailableError("the store cannot be written: the disk is full"));
    EXPECT_TRUE(absl::IsUnavailable(service.Create("y", kOneAgent).status()));
    EXPECT_TRUE(absl::IsUnavailable(service.Delete("x")));
    EXPECT_EQ(Differences(before, service.AllocationAt("x", 2)), "");
    if (fault == Fault::kWrites) {
      EXPECT_EQ(service.Describe("x")->problem().tasks_size(), 1);
    }
    store.SetFault(Fault::kNone);
    EXPECT_EQ(ApplyOnceWritable(service, NewTask("lost"), "r"), Answer(3));
    EXPECT_EQ(service.AllocationAt("x", 3).sequence(), before.sequence() + 1);
    EXPECT_EQ(service.Create("y", kOneAgent), Answer(1));
  }
}

TEST(Durability, AWriteThatOnlySeemedToFailIsNotMadeTwice) {
  MemoryStore store;
  TestService service(store);
  ASSERT_TRUE(service.Create("x", kOneAgent).ok());
  service.AllocationAt("x", 1);
  store.SetFault(Fault::kReport);
  EXPECT_FALSE(service.Apply("x", {NewTask("t")}, "r").ok());
  EXPECT_EQ(ApplyOnceWritable(service, NewTask("t"), "r"), Answer(2));
  EXPECT_EQ(service.AllocationAt("x", 2).assignments_size(), 1);
}

TEST(Durability, ADeletionAndItsRequestIdOutliveARestart) {
  MemoryStore store;
  {
    TestService service(store);
    ASSERT_TRUE(service.Create("x", kOneAgent).ok());
    ASSERT_TRUE(service.Delete("x", "d").ok());
  }
  TestService service(store);
  EXPECT_EQ(service.Create("x", kOneAgent), Answer(1));
  EXPECT_TRUE(service.Delete("x", "d").ok());
  EXPECT_TRUE(service.directory().Find("x").ok());
}

TEST(Durability, WhatIsStoredFollowsTheLiveProblem) {
  MemoryStore store;
  TestService service(store, {.request_ids = 10, .history_updates = 10});
  ASSERT_TRUE(service.Create("x", kOneAgent).ok());
  const std::string long_id(200, 'x');
  const auto removal = [](const std::string& id) { return Text<v1::Change>("remove_task { id: '" + id + "' }"); };
  std::vector<v1::Change> additions;
  std::vector<v1::Change> removals;
  for (int i = 0; i < 3000; ++i) {
    additions.push_back(NewTask(absl::StrCat(long_id, i)));
    removals.push_back(removal(absl::StrCat(long_id, i)));
  }
  size_t most = 0;
  for (int i = 0; i < 1000; ++i) {  // Over a megabyte in all.
    ASSERT_TRUE(service.Apply("x", {additions[i]}).ok() && service.Apply("x", {removals[i]}).ok());
    most = std::max(most, store.bytes());
  }
  EXPECT_LT(most, 300'000);
  ASSERT_TRUE(service.Apply("x", additions).ok());
  EXPECT_GT(store.bytes(), 600'000);
  ASSERT_TRUE(service.Apply("x", removals).ok());
  EXPECT_LT(store.bytes(), 10'000);
}

TEST(Durability, StoredInstancesOpenUnderLowerLimitsAndCanShrink) {
  MemoryStore store;
  {
    TestService service(store);
    ASSERT_TRUE(service.Create("x", kOneAgent).ok());
    ASSERT_TRUE(service.Apply("x", {NewTask("first"), NewTask("second"), NewTask("third")}).ok());
  }
  TestService service(store, {.id_bytes = 3, .problem = {.tasks = 1}});
  EXPECT_TRUE(absl::IsResourceExhausted(service.Apply("x", {NewTask("new")}).status()));
  EXPECT_TRUE(service.Apply("x", {Text<v1::Change>("remove_task { id: 'second' }")}).ok());
}

TEST(Durability, ARecordOfANewerFormatIsRefusedByName) {
  MemoryStore store;
  const StoreWrite write{StoreWrite::Kind::kReplace, "x",
                         Text<v1::StoredRecord>("state { format_version: 3 }").SerializeAsString()};
  ASSERT_TRUE(store.Commit({&write, 1}).ok());
  EXPECT_EQ(TestService(store).loaded().message(),
            R"(instance "x": format_version is 3, and this server reads up to 2; use a newer Muster)");
}

// A solver that repairs until it is told to stop, and fails if there is a task named "bad".
class BusyInstance : public ::testing::Test {
 protected:
  BusyInstance()
      : solvers([this](const World& world, Budget&, Proposal&) -> absl::StatusOr<Progress> {
          if (world.problem().tasks.Find("bad")) return absl::InternalError("a bug");
          return busy && world.problem().tasks.Find("hard") ? Progress::kRepairing : Progress::kIdle;
        }),
        service(store, {.queued_changes = 3}, solvers.options().solvers) {
    for (const char* name : {"x", "other"}) {
      EXPECT_TRUE(service.Create(name, Text<v1::Problem>("config { model: MODEL_DEADLINE }")).ok());
    }
    EXPECT_TRUE(service.Apply("x", {NewTask("hard")}).ok());
  }

  std::atomic<bool> busy = true;
  ScriptedSolvers solvers;
  MemoryStore store;
  TestService service;
};

TEST_F(BusyInstance, RefusesCallsBeyondItsQueueAndDropsThoseThatWereGivenUp) {
  std::future<Answer> first = service.Send("x", {NewTask("1")});
  std::future<Answer> given_up = service.Send("x", {NewTask("2")}, "", [] { return true; });
  std::future<Answer> third = service.Send("x", {NewTask("3")});
  EXPECT_THAT(service.Apply("x", {NewTask("4")}).status().ToString(),
              ::testing::AllOf(HasSubstr("RESOURCE_EXHAUSTED"), HasSubstr("max-queued-changes of 3")));
  busy = false;
  EXPECT_EQ(first.get(), Answer(3));
  EXPECT_TRUE(absl::IsCancelled(given_up.get().status()));
  EXPECT_EQ(third.get(), Answer(4));
}

TEST_F(BusyInstance, HoldsUpNoOtherAndCanBeDeleted) {
  EXPECT_EQ(service.AllocationAt("other", *service.Apply("other", {NewTask("bad")})).fault().message(), "a bug");
  EXPECT_FALSE(service.AllocationAt("x", 1).has_fault());
  std::future<Answer> waiting = service.Send("x", {NewTask("t")});
  EXPECT_TRUE(service.Delete("x").ok());
  EXPECT_TRUE(absl::IsNotFound(waiting.get().status()));
}

}  // namespace
}  // namespace muster
