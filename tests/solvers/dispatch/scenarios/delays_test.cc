// What is kept, and how late, when the day does not go as planned.
#include "tests/solvers/dispatch/scenarios/street.h"

namespace muster {
namespace {

// From "depot" to "shop" and "yard", row by row.
std::string Roads(const char* seconds) {
  return absl::StrCat(" travel_matrices { places: ['depot', 'shop', 'yard'] seconds: [", seconds, "] }");
}

TEST(DispatchDelays, AForcedPinHoldsPastAWindowAndAShift) {
  Street street(AgentAt("a", 0, "base {} shift_end: 150") + TaskAt("x", 100, "duration: 10 windows { latest: 60 }"));
  EXPECT_THAT(std::string(street.Try(PinOf("a", "x")).message()),
              testing::HasSubstr("would arrive at 100, after the last window closes at 60; force the pin"));
  EXPECT_EQ(street.Do(PinOf("a", "x", "force: true")).Plan(), "a: x@100-110 late 40 overtime 60");
  EXPECT_EQ(street.RunTo(200).world().Count().completed, 1);
}

TEST(DispatchDelays, APinThatIsNotForcedLapses) {
  Street street(AgentAt("a", 0) + AgentAt("b", 90) + TaskAt("x", 100, "windows { latest: 120 } pinned: 'a'"));
  EXPECT_EQ(street.Plan(), "a: x@100-100");
  EXPECT_EQ(street.Tell(At("a", -100)).Plan(), "b: x@10-10");
  EXPECT_THAT(street.world().Describe().tasks[0].pinned, testing::IsEmpty());
}

TEST(DispatchDelays, APassengerIsDroppedOffLateAndAnotherCallIsHandedOn) {
  Street street(AgentAt("a", 0, "base {} shift_end: 220") + AgentAt("b", 250) +
                TaskAt("ride", 10, "drop_off { location { x: 100 } windows { latest: 110 } }") +
                TaskAt("call", 105, "windows { latest: 170 }"));
  EXPECT_EQ(street.RunTo(20).Plan(), "a: ride>@100-100 call@105-105");
  EXPECT_EQ(street.Tell(At("a", -60)).Plan(), "a: ride>@180-180 late 70 overtime 60; b: call@165-165");
  EXPECT_EQ(street.RunTo(300).world().Count().completed, 2);
}

TEST(DispatchDelays, ADeliveryStaysWithTheVanThatHasSetOutWithIt) {
  Street street(AgentAt("van", 0) + TaskAt("x", 100, "load: 1 windows { latest: 110 }"));
  street.RunTo(10).Do("add_agent { agent {" + At("other", 100) + "} }");
  EXPECT_EQ(street.Tell(At("van", -50)).Plan(), "van: x@160-160 late 50");
}

TEST(DispatchDelays, ADeliveryKeepsItsPlaceInTheCrewWhenTheVanSetsOut) {
  Street street(AgentAt("van", 0, "shift_end: 30") +
                TaskAt("x", 10, "load: 1 needs { duration: 50 } needs { duration: 15 }"));
  EXPECT_EQ(street.RunTo(5).Plan(), "van: x@10-25");
}

TEST(DispatchDelays, ADeliveryLeavesAVanThatLosesTheSkillForIt) {
  Street street(AgentAt("van", 0, "skills { key: 'cold' }") + TaskAt("x", 100, "load: 1 skills { name: 'cold' }"));
  EXPECT_EQ(street.RunTo(10).Do("update_agent { agent { id: 'van' } update_mask { paths: 'skills' } }").Plan(), "");
}

TEST(DispatchDelays, ADeliveryThatWaitsForItsPredecessorNeedsTheSkillToo) {
  Street street(AgentAt("van", 0, "skills { key: 'cold' }") + TaskAt("w", 50, "windows { latest: 100 }") +
                TaskAt("x", 100, "load: 1 skills { name: 'cold' } after { task: 'w' }"));
  EXPECT_EQ(street.RunTo(10).Tell(At("van", -100)).Routes(), "");
  street.Do("update_agent { agent {" + At("van", 10) + "} update_mask { paths: ['skills', 'location'] } }");
  EXPECT_EQ(street.Routes(), "van: w");
}

TEST(DispatchDelays, ALoadIsFetchedFromWhereItsAgentBrokeDown) {
  Street street(AgentAt("a", 0) + AgentAt("b", 200) + TaskAt("x", 10, "drop_off { location { x: 100 } }"));
  EXPECT_EQ(street.RunTo(60).Tell("id: 'a' unavailable: true").Plan(), "b: x@200-200 x>@240-240");
}

TEST(DispatchDelays, AnAgentThatIsOutOfServiceDoesNotPayForTheWayHome) {
  Street street(AgentAt("a", 0, "base {} costs { travel: 1 }") + TaskAt("x", 30, "costs { wait: 0 }"));
  EXPECT_EQ(street.RunTo(40).world().Objective(), 60);
  EXPECT_EQ(street.Tell("id: 'a' unavailable: true").world().Objective(), 40);
}

TEST(DispatchDelays, ALoadIsDroppedOffThoughTheWayHomeHasClosed) {
  Street street(Roads("0,10,30, 10,0,20, 30,20,0") +
                "agents { id: 'a' location { place: 'depot' } base { place: 'depot' } }"
                "tasks { id: 'x' location { place: 'shop' } duration: 5 drop_off { location { place: 'yard' } } }");
  EXPECT_EQ(street.RunTo(12).Do("update_travel {" + Roads("0,10,30, 10,0,20, -1,20,0") + "}").Plan(),
            "a: x@10-15 x>@35-35");
}

TEST(DispatchDelays, ALoadWaitsOnBoardWhileItsRoadIsClosedAndThenArrivesLate) {
  Street street(Roads("0,10,30, 10,0,20, 30,20,0") +
                "agents { id: 'a' location { place: 'depot' } } tasks { id: 'x' location { place: 'shop' } duration: 5 "
                "drop_off { location { place: 'yard' } windows { latest: 50 } } }");
  EXPECT_EQ(street.RunTo(12).Do("update_travel {" + Roads("0,10,30, 10,0,-1, 30,20,0") + "}").RunTo(100).Plan(), "");
  street.Restart();
  EXPECT_EQ(street.Do("update_travel {" + Roads("0,10,30, 10,0,20, 30,20,0") + "}").Plan(), "a: x>@120-120 late 70");
}

TEST(DispatchDelays, ALoadGoesToAnotherDropOffWhenItsRoadCloses) {
  Street street(Roads("0,10,30, 90,0,20, 30,20,0") +
                "agents { id: 'a' location { place: 'depot' } } tasks { id: 'x' location { place: 'shop' } duration: 5 "
                "drop_off { location { place: 'yard' } alternatives { place: 'depot' } windows { latest: 50 } } }");
  EXPECT_EQ(street.RunTo(12).Do("update_travel {" + Roads("0,10,30, 90,0,-1, 30,20,0") + "}").Plan(),
            "a: x@10-15 x>@105-105/0 late 55");
}

TEST(DispatchDelays, AnAgentThatGetsHomeTakesWhatItCouldNotReachBefore) {
  Street street(Roads("0,10,30, 10,0,-1, 30,20,0") +
                "agents { id: 'a' location { place: 'shop' } base { place: 'depot' } }"
                "tasks { id: 'x' location { place: 'yard' } }");
  EXPECT_EQ(street.Plan(), "");
  EXPECT_EQ(street.RunTo(15).Plan(), "a: x@40-40");
}

TEST(DispatchDelays, AnOverrunRetimesTheLaterStops) {
  Street street("config { completion: COMPLETION_REPORTED }" + AgentAt("a", 0) + TaskAt("x", 10, "duration: 20") +
                TaskAt("y", 50));
  EXPECT_EQ(street.RunTo(10).Tell(At("a", 10)).Plan(), "a: x@10-30 y@70-70");
  EXPECT_EQ(street.RunTo(40).Plan(), "a: x@10-90 y@130-130");
  EXPECT_EQ(street.Do("complete_task { id: 'x' }").Plan(), "a: y@80-80");
}

TEST(DispatchDelays, ARestartKeepsTheCostOfATripAndTheTimesOfAnOverdueAgent) {
  Street street(AgentAt("a", 0) + TaskAt("x", 10, "completion: COMPLETION_REPORTED"));
  for (const int time : {5, 30}) {
    street.RunTo(time).Restart();
    EXPECT_EQ(street.Plan(), "a: x@10-10");
    EXPECT_DOUBLE_EQ(street.world().Objective(), 11);
  }
}

TEST(DispatchDelays, AStopBehindAnOverrunIsNotKeptPastItsWindow) {
  Street street("config { completion: COMPLETION_REPORTED }" + AgentAt("a", 0) + TaskAt("x", 0, "duration: 7") +
                TaskAt("y", 0, "duration: 20 windows { earliest: 5 latest: 66 }"));
  EXPECT_EQ(street.RunTo(70).Plan(), "a: x@0-127");
  EXPECT_EQ(street.world().Count().expired, 1);
}

TEST(DispatchDelays, WorkThatOutlastsTheClockCanBeRestored) {
  Street street(AgentAt("a", 0) + TaskAt("x", 2, "duration: 1e12") +
                TaskAt("y", 2, "after { task: 'x' min_lag: 1e12 }"));
  street.RunTo(5).Restart();
  street.Do("complete_task { id: 'x' }").Restart();
  EXPECT_EQ(street.Plan(), "a: y@1000000000002-1000000000002");
}

TEST(DispatchDelays, APinWaitsWhileThePredecessorIsGone) {
  Street street(AgentAt("a", 0) + TaskAt("x", 10) + TaskAt("y", 20, "after { task: 'x' }"));
  EXPECT_EQ(street.Do("remove_task { id: 'x' }").Do(PinOf("a", "y")).Plan(), "");
  EXPECT_EQ(street.Add(At("x", 30)).Plan(), "a: x@30-30 y@40-40");
}

}  // namespace
}  // namespace muster
