// Bad input is refused by name, and changes nothing.
#include "tests/solvers/dispatch/scenarios/street.h"

namespace muster {
namespace {

void ExpectRefusal(const std::string& change, const std::string& words) {
  Street street(AgentAt("a", 0) + TaskAt("x", 10) + TaskAt("y", 20, "after { task: 'x' }"));
  const std::string before = street.Stored();
  EXPECT_THAT(std::string(street.Try(change).message()), testing::HasSubstr(words)) << change;
  EXPECT_EQ(street.Stored(), before) << change;
}

std::string NewTask(const std::string& fields) { return "add_task { task { id: 'z' " + fields + " } }"; }
std::string NewAgent(const std::string& fields) { return "add_agent { agent { id: 'b' " + fields + " } }"; }

TEST(DispatchRefusals, TimesThatEndBeforeTheyBegin) {
  ExpectRefusal(NewTask("windows {} windows { earliest: 50 latest: 40 }"), "task \"z\": windows[1]");
  ExpectRefusal(NewTask("drop_off { location {} windows { earliest: 50 latest: 40 } }"), "drop_off.windows[0]");
  ExpectRefusal(NewTask("after { task: 'x' min_lag: 50 max_lag: 40 }"), "after[0]");
  ExpectRefusal(NewAgent("breaks { earliest: 50 latest: 40 duration: 5 }"), "agent \"b\": breaks[0]");
  ExpectRefusal(NewAgent("shift_start: 50 shift_end: 40"), "shift_start");
}

TEST(DispatchRefusals, ACycleOfAfter) {
  ExpectRefusal("update_task { task { id: 'x' after { task: 'y' } } }", R"(cycle: "x" after "y" after "x")");
  ExpectRefusal(NewTask("after { task: 'z' }"), R"("z" after "z")");
}

TEST(DispatchRefusals, ABadMatrix) {
  const auto matrix = [](const char* fields) {
    return absl::StrCat("update_travel { travel_matrices {", fields, "} }");
  };
  ExpectRefusal(matrix("places: ['p', 'q'] seconds: [0, 1, 2]"), "travel_matrices[0].seconds");
  ExpectRefusal(matrix("places: ['p', 'q'] seconds: [0, -2, 2, 0]"), "seconds[1]");
  ExpectRefusal(matrix("places: ['p', 'q'] seconds: [0, nan, 2, 0]"), "seconds[1]");
  ExpectRefusal(matrix("places: ['p', 'p'] seconds: [0, 1, 2, 0]"), "\"p\"");
}

TEST(DispatchRefusals, NamesThatAreUnknown) {
  ExpectRefusal(NewTask("after { task: 'w' }"), "after[0].task \"w\"");
  ExpectRefusal(NewTask("preferred_agent: 'b'"), "preferred_agent");
  ExpectRefusal(NewTask("drop_off { location { place: 'p' } }"), "\"p\"");
  ExpectRefusal(NewAgent("first_stops: ['x', 'w']"), "first_stops[1] \"w\"");
  ExpectRefusal("set_routes { routes { agent: 'b' } }", "\"b\"");
  ExpectRefusal("set_routes { routes { agent: 'a' stops: ['x', 'x'] } }", "named twice");
}

TEST(DispatchRefusals, FieldsThatAreMissingOrMisplaced) {
  ExpectRefusal(NewTask("drop_off { duration: 5 }"), "drop_off.location");
  ExpectRefusal(NewTask("needs { count: 0 }"), "needs[0].count");
  ExpectRefusal(NewTask("workload: 5"), "workload");
  ExpectRefusal(NewTask("costs { travel: 1 }"), "costs.travel");
  ExpectRefusal(NewTask("costs { wait: -1 }"), "costs.wait");
  ExpectRefusal(NewAgent("breaks { earliest: 5 }"), "breaks[0].duration");
  ExpectRefusal("set_costs { costs { drop: 5 } }", "costs.drop");
}

}  // namespace
}  // namespace muster
