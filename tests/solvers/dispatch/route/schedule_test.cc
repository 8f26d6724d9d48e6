#include "solvers/dispatch/route/schedule.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/dispatch/route/breaks.h"
#include "solvers/dispatch/rules/dispatch_rules.h"
#include "tests/support/test_world.h"

namespace muster::dispatch {
namespace {

using testing::ElementsAre;

// One agent on a line, who starts at 0 and covers 1 a second.
class Line {
 public:
  Line(AgentSpec agent, const std::vector<TaskSpec>& tasks) : world_({.model = Model::kDispatch}) {
    agent.id = "a";
    agent.location = Location();
    world_.Do({AddAgent{agent}});
    for (const TaskSpec& task : tasks) world_.Do({AddTask{task}});
  }

  // A task's second mention is its drop-off.
  Fault Schedule(const std::vector<std::string>& tasks, bool may_be_late = false) {
    const Day& day = DispatchRules::Of(world_).day();
    std::vector<StopId> stops;
    for (const std::string& id : tasks) {
      const Job& job = day.jobs[day.request(world_.task(id)).jobs[0]];
      stops.push_back(std::ranges::count(stops, job.work) == 0 ? job.work : job.drop_offs[0]);
    }
    route_.Assign(day.vehicles[0], stops);
    Scheduler scheduler(day);
    return may_be_late ? scheduler.ScheduleLate(day.vehicles[0], route_) : scheduler.Schedule(day.vehicles[0], route_);
  }

  const Route& route() const { return route_; }
  std::vector<Seconds> Starts() const {
    std::vector<Seconds> starts;
    for (const Slot& slot : route_.visits()) starts.push_back(slot.start);
    return starts;
  }
  Seconds Arrival(size_t position) const { return ArrivalAt(DispatchRules::Of(world_).day(), route_, position); }

 private:
  TestWorld world_;
  Route route_;
};

TaskSpec Call(const char* id, double x, Seconds duration, std::vector<Window> windows = {}) {
  return {.id = id, .location = Location{x}, .duration = duration, .windows = std::move(windows)};
}

TaskSpec Parcel(const char* id, double load, bool has_drop_off) {
  TaskSpec task{.id = id, .load = load};
  if (has_drop_off) task.drop_off.locations = {{Location()}};
  return task;
}

TEST(Scheduler, StartsEachStopAsEarlyAsTheTripsAndWindowsAllow) {
  Line line({.base = Location()}, {Call("x", 10, 5), Call("y", 30, 5, {{50, 60}})});
  ASSERT_FALSE(line.Schedule({"x", "y"}));
  EXPECT_THAT(line.Starts(), ElementsAre(10, 50));
  EXPECT_EQ(line.Arrival(2), 35);
  EXPECT_EQ(line.route().back_at(), 85);
  // x waits 10 s, y none from when its window opens, and 60 s of travel cost 6.
  EXPECT_DOUBLE_EQ(line.route().cost[0], 16);
}

TEST(Scheduler, TakesTheNextWindowWhenOneHasClosed) {
  Line line({}, {Call("x", 20, 0, {{0, 19}, {40, 45}}), Call("y", 20, 0, {{0, 20}, {40, 45}})});
  ASSERT_FALSE(line.Schedule({"y", "x"}));
  EXPECT_THAT(line.Starts(), ElementsAre(20, 40));
}

TEST(Scheduler, NamesTheStopThatIsLateUnlessItMayBe) {
  Line line({}, {Call("x", 10, 11), Call("y", 20, 0, {{0, 30}})});
  const Fault fault = line.Schedule({"x", "y"});
  EXPECT_EQ(fault.kind, Fault::kWindow);
  EXPECT_EQ(fault.position, 2);
  ASSERT_FALSE(line.Schedule({"x", "y"}, true));
  EXPECT_THAT(line.Starts(), ElementsAre(10, 31));
}

TEST(Scheduler, CountsTheWayHomeInTheShift) {
  Line line({.shift_end = 125, .base = Location(), .shift_start = 100}, {Call("x", 10, 5), Call("y", 10, 6)});
  ASSERT_FALSE(line.Schedule({"x"}));
  EXPECT_THAT(line.Starts(), ElementsAre(110));
  EXPECT_EQ(line.Schedule({"y"}).kind, Fault::kShift);
}

TEST(Scheduler, LeavesJustLateEnoughToKeepToMaxDuty) {
  // Back at 120 whenever it leaves, so it leaves at 70.
  Line line({.base = Location(), .max_duty = 50},
            {Call("x", 10, 0), Call("y", 20, 0, {{100, 200}}), Call("early", 10, 0, {{0, 79}})});
  ASSERT_FALSE(line.Schedule({"x", "y"}));
  EXPECT_EQ(line.route().leaves_at, 70);
  EXPECT_THAT(line.Starts(), ElementsAre(80, 100));
  EXPECT_EQ(line.Schedule({"early", "y"}).kind, Fault::kShift);
}

TEST(Scheduler, SetsOutAfterABreakThatWouldMakeTheDutyTooLong) {
  // With the break on the way, the duty is 50 + 15 + 10 = 75 s.
  Line line({.max_duty = 68, .breaks = {{35, 57, 15}}}, {Call("x", 50, 10)});
  ASSERT_FALSE(line.Schedule({"x"}));
  EXPECT_EQ(line.route().leaves_at, 50);
  EXPECT_THAT(line.Starts(), ElementsAre(100));
}

TEST(Scheduler, TakesABreakOnTheRoad) {
  Line line({.breaks = {{20, 20, 15}}}, {Call("x", 50, 5)});
  ASSERT_FALSE(line.Schedule({"x"}));
  EXPECT_EQ(line.route().pauses.at(0).start, 20);
  EXPECT_THAT(line.Starts(), ElementsAre(65));
}

TEST(Scheduler, PutsABreakWhereTheAgentWouldWaitAnyway) {
  Line line({.breaks = {{0, 100, 30}}}, {Call("x", 10, 5), Call("y", 20, 5, {{60, 60}})});
  ASSERT_FALSE(line.Schedule({"x", "y"}));
  EXPECT_THAT(line.Starts(), ElementsAre(10, 60));
  EXPECT_EQ(line.route().pauses.at(0).start, 15);
}

TEST(Scheduler, DoesNotInterruptWorkForABreak) {
  Line line({.breaks = {{20, 30, 10}}}, {Call("x", 10, 50), Call("y", 10, 50, {{0, 29}})});
  ASSERT_FALSE(line.Schedule({"x"}));
  EXPECT_THAT(line.Starts(), ElementsAre(30));
  EXPECT_TRUE(line.Schedule({"y"}));
}

TEST(Scheduler, HasDeliveriesOnBoardFromTheStartAndPickUpsUntilTheirDropOffs) {
  Line line({.max_load = 5}, {Parcel("out", 3, false), Parcel("p", 3, true), Parcel("q", 2, true)});
  EXPECT_FALSE(line.Schedule({"out", "p", "q", "p", "q"}));
  EXPECT_FALSE(line.Schedule({"q", "out", "p", "p", "q"}));
  const Fault fault = line.Schedule({"p", "out", "p"});
  EXPECT_EQ(fault.kind, Fault::kLoad);
  EXPECT_EQ(fault.position, 1);
}

TEST(Scheduler, MakesAStopWithoutALocationWhereTheAgentIs) {
  Line line({}, {Call("x", 10, 0), {.id = "phone", .duration = 7}, Call("y", 30, 0)});
  ASSERT_FALSE(line.Schedule({"x", "phone", "y"}));
  EXPECT_THAT(line.Starts(), ElementsAre(10, 10, 37));
}

TEST(BreaksOnALeg, TheAgentDrivesWhileItWaitsForOne) {
  const std::vector<BreakRule> lunch = {{40, 60, 30}};
  EXPECT_EQ(ReadyAfterLeg(0, 10, lunch), 70);
  EXPECT_EQ(ReadyAfterLeg(0, 50, lunch), 80);
  EXPECT_EQ(ReadyAfterLeg(60, 10, lunch), 100);
  EXPECT_EQ(ReadyAfterLeg(61, 10, lunch), kTooLate);
  EXPECT_EQ(LatestDeparture(69, 10, lunch), kTooEarly);
  EXPECT_EQ(LatestDeparture(70, 10, lunch), 30);
  EXPECT_EQ(LatestDeparture(500, 10, lunch), 60);
}

}  // namespace
}  // namespace muster::dispatch
