#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

TEST(Reassignments, CountAPinAndNotWhatWasNeverPublished) {
  for (const Model model : kPaperModels) {
    Desk desk(AutoOf(model), Unit("a", 0) + Job("x", 1000, Work(model)));
    desk.Do(Add(Job("y", -5000, Work(model) + "pinned: 'a'")));
    EXPECT_EQ(desk.engine().reassignments(), 1) << ModelName(model);
    desk.Do(Pair("a", "y", "FREE") + "} changes {" + Pair("a", "x", "PINNED") + "} changes {" + Pair("a", "x", "FREE") +
            "} changes {" + Pair("a", "y", "PINNED"));
    EXPECT_EQ(desk.engine().reassignments(), 1) << ModelName(model);
  }
}

TEST(Checks, OfAutoAreOneForEachAgentWeighedForATask) {
  // A repair weighs the new task once on each of the five routes.
  std::string problem = "config { parameters { key: 'effort' value: 0 } } ";
  for (int i = 0; i < 5; ++i) problem += Unit(absl::StrCat("a", i), 1000 * i);
  Desk desk(AutoOf(Model::kDeadline), problem);
  EXPECT_EQ(desk.engine().traffic().nccc, 0);
  ASSERT_EQ(desk.engine().Apply({{AddTask{{.id = "t", .location = Location(), .workload = 5}}}}), absl::OkStatus());
  for (Budget budget; desk.engine().repairing();) desk.engine().Step(budget);
  EXPECT_EQ(desk.engine().traffic().nccc, 5);
}

}  // namespace
}  // namespace muster::street
