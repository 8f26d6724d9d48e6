// What is merely impossible is accepted, left unassigned and explained.
#include "tests/solvers/dispatch/scenarios/street.h"

namespace muster {
namespace {

void ExpectWhy(const std::string& problem, Reason reason, const std::string& words) {
  const Explanation why = Street(problem).Why("x");
  EXPECT_EQ(why.reason, reason) << why.summary;
  EXPECT_THAT(why.summary, testing::HasSubstr(words));
}

TEST(DispatchExplanations, AWindow) {
  const std::string problem = AgentAt("a", 0) + TaskAt("x", 100, "windows { latest: 60 }");
  ExpectWhy(problem, Reason::kTooLate, "would start 40 s after the last window has closed");
  EXPECT_EQ(Street(problem).Why("x").late_by, 40);
  ExpectWhy(AgentAt("a", 0) + TaskAt("x", 10, "drop_off { location { x: 100 } windows { latest: 70 } }"),
            Reason::kTooLate, "would reach the drop-off 30 s after");
}

TEST(DispatchExplanations, AWindowThatOtherWorkFills) {
  const std::string slot = "duration: 50 windows { earliest: 20 latest: 30 }";
  const std::string problem = AgentAt("a", 0) + TaskAt("x", 10, slot) + TaskAt("y", 10, slot + " tier: 1");
  ExpectWhy(problem, Reason::kBusy, "no time for it within its window");
  EXPECT_THAT(Street(problem).Why("x").blocking_tasks, testing::ElementsAre("y"));
}

TEST(DispatchExplanations, ALoad) {
  ExpectWhy(AgentAt("a", 0, "capacity: 2") + TaskAt("x", 10, "load: 3"), Reason::kTooHeavy, "too little capacity");
  ExpectWhy(
      AgentAt("a", 0, "capacities { key: 'seats' value: 2 }") + TaskAt("x", 10, "loads { key: 'seats' value: 3 }"),
      Reason::kTooHeavy, "\"seats\"");
  ExpectWhy(AgentAt("a", 0, "capacity: 4") + TaskAt("x", 10, "load: 3") + TaskAt("y", 10, "load: 3 tier: 1"),
            Reason::kBusy, "leaves no room for the load");
}

TEST(DispatchExplanations, ABreak) {
  ExpectWhy(AgentAt("a", 0, "breaks { earliest: 50 latest: 60 duration: 100 }") +
                TaskAt("x", 10, "duration: 30 windows { earliest: 70 latest: 90 }"),
            Reason::kBreak, "has to take a break");
}

TEST(DispatchExplanations, AShift) {
  ExpectWhy(AgentAt("a", 0, "base {} shift_end: 100") + TaskAt("x", 50, "duration: 25"), Reason::kShiftEnds,
            "would be back 25 s after the end of its shift");
  ExpectWhy(AgentAt("a", 0, "base {} max_duty: 100") + TaskAt("x", 50, "duration: 25"), Reason::kShiftEnds,
            "25 s after the end of its max_duty");
}

TEST(DispatchExplanations, AMissingPartner) {
  const std::string crew = "needs {} needs { skills { name: 'ladder' } }";
  ExpectWhy(AgentAt("a", 0) + AgentAt("b", 0) + TaskAt("x", 10, crew + " together: true"), Reason::kTeamIncomplete,
            "a partner is missing");
  ExpectWhy(AgentAt("a", 0) + TaskAt("x", 10, crew), Reason::kAssigned, "It still lacks 1 agent with \"ladder\"");
}

TEST(DispatchExplanations, APredecessor) {
  ExpectWhy(AgentAt("a", 0) + TaskAt("w", 10, "skills { name: 'gas' }") + TaskAt("x", 10, "after { task: 'w' }"),
            Reason::kPredecessor, "it is after \"w\", which is unassigned");
  ExpectWhy(AgentAt("a", 0) + TaskAt("v", 10) + TaskAt("w", 10, "windows { earliest: 100 }") +
                TaskAt("x", 10, "after { task: 'v' } after { task: 'w' } windows { latest: 50 }"),
            Reason::kPredecessor, "\"w\"");
}

TEST(DispatchExplanations, NoRoad) {
  ExpectWhy(
      "travel_matrices { places: ['p', 'q'] seconds: [0, -1, 5, 0] } agents { id: 'a' location { place: 'p' } }"
      "tasks { id: 'x' location { place: 'q' } }",
      Reason::kUnreachable, "way there");
  ExpectWhy(
      "travel_matrices { places: ['p', 'q'] seconds: [0, 5, -1, 0] } tasks { id: 'x' location { place: 'q' } }"
      "agents { id: 'a' location { place: 'p' } base { place: 'p' } }",
      Reason::kUnreachable, "no way back to its base");
}

TEST(DispatchExplanations, APrice) {
  ExpectWhy(AgentAt("a", 0) + TaskAt("x", 100, "costs { drop: 50 }"), Reason::kNotWorthIt,
            "would add a cost of 110, against 50 for leaving it");
}

TEST(DispatchExplanations, AStopThatIsKeptThoughLate) {
  ExpectWhy(AgentAt("a", 0) + TaskAt("x", 100, "windows { latest: 60 } pinned: 'a' force_pins: true"), Reason::kPinned,
            "\"a\" is 40 s late for the window");
}

}  // namespace
}  // namespace muster
