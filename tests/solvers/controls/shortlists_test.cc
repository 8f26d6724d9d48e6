// No task goes unserved, or has a far slower unit, because a shortlist ended.
#include <cmath>

#include "solvers/base/random.h"
#include "solvers/run.h"
#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

// Without the solvers that may leave an agent idle by chance, or that cannot take a problem of this size.
std::vector<const SolverType*> CarefulSolvers() {
  std::vector<const SolverType*> types = SolversOf({Model::kDeadline, Model::kCoalition, Model::kCapacity});
  std::erase_if(types, [](const SolverType* type) {
    return type->name == "dsa" || type->name == "opga" || type->name == "sdpop";
  });
  return types;
}

class Shortlists : public testing::TestWithParam<const SolverType*> {};

INSTANTIATE_TEST_SUITE_P(All, Shortlists, testing::ValuesIn(CarefulSolvers()), TestNameOf);

// Each is kept at a job of its own, which is worth more than any other.
std::string BusyUnits(Model model, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    const std::string unit = absl::StrCat("b", i);
    text += Unit(unit, 100 + i / 10.0);
    text += Job(absl::StrCat("j", i), 100 + i / 10.0,
                model == Model::kDeadline ? "workload: 1000 deadline: 1001 pinned: '" + unit + "'"
                                          : "candidates { agent: '" + unit + "' value: 1000 }");
  }
  return text;
}

TEST_P(Shortlists, ReachAnIdleUnitBeyondManyBusyOnes) {
  const Model model = GetParam()->model;
  const std::string call = Job("call", 0, model == Model::kDeadline ? "workload: 10 deadline: 100" : Work(model));
  Desk desk(*GetParam(), BusyUnits(model, 140) + Unit("idle", 500));
  EXPECT_EQ(CrewOf(desk.Do(To(5)).Do(Add(call)), "call"), "idle");
  // And one that comes on duty later.
  EXPECT_EQ(CrewOf(desk.Do("remove_agent { id: 'idle' }"), "call"), "");
  EXPECT_EQ(CrewOf(desk.Do(Add(Unit("late", 600))), "call"), "late");
}

TEST(Shortlists, GrowSoThatAPlainJobGivesUpTheOnlySkilledAgent) {
  for (const Model model : {Model::kCoalition, Model::kCapacity}) {
    std::string problem =
        Unit("gas", 0, "skills { key: 'g' value: 1 }") + Unit("idle", 9000) + Job("plain", 0, "value: 100");
    for (int i = 0; i < 40; ++i) {
      problem += Unit(absl::StrCat("b", i), 100 + i) + Job(absl::StrCat("j", i), 100 + i, "value: 100");
    }
    Desk desk(AutoOf(model), problem);
    EXPECT_EQ(CrewOf(desk.Do(Add(Job("leak", 0, "value: 90 skills { name: 'g' }"))), "leak"), "gas")
        << ModelName(model);
    EXPECT_EQ(desk.world().Count().unassigned, 0) << ModelName(model);
  }
}

TEST(Shortlists, GoByRoadAndNotByAir) {
  for (const Model model : kPaperModels) {
    std::string problem = Place("call", 0);
    for (int i = 0; i <= 300; ++i) {
      const std::string id = i == 300 ? "quick" : absl::StrCat("p", i);
      problem += Place(id, i == 300 ? 3000 : 100 + i) + Road(id, "call", i == 300 ? 200 : 900);
      problem += absl::StrCat("agents { id: '", id, "' location { place: '", id, "' } speed: 10 } ");
    }
    Desk desk(AutoOf(model), problem);
    desk.Do("add_task { task { id: 'c' location { place: 'call' } " + Work(model) + "} }");
    EXPECT_THAT(CrewOf(desk, "c"),
                model == Model::kGrowth ? testing::Matcher<std::string>(testing::HasSubstr("quick")) : "quick")
        << ModelName(model);
  }
}

TEST(Shortlists, FindAFastUnitBeyondManySlowOnes) {
  for (const Model model : {Model::kDeadline, Model::kCoalition, Model::kCapacity}) {
    std::string problem = "agents { id: 'helicopter' location { x: 5000 } speed: 80 } ";
    for (int i = 0; i < 60; ++i)
      absl::StrAppend(&problem, "agents { id: 'w", i, "' location { x: ", 1000 + i, " } speed: 1 } ");
    EXPECT_EQ(CrewOf(Desk(AutoOf(model), problem).Do(Add(Job("c", 0, Work(model)))), "c"), "helicopter")
        << ModelName(model);
  }
}

TEST(Shortlists, SpreadACrowdOfTasksOverTheFleet) {
  for (const Model model : {Model::kCoalition, Model::kCapacity}) {
    std::string problem;
    for (int i = 0; i < 150; ++i)
      problem += Unit(absl::StrCat("a", i), 10 * i) + Job(absl::StrCat("t", i), 0, Work(model));
    EXPECT_EQ(Desk(AutoOf(model), problem).world().Count().unassigned, 0) << ModelName(model);
  }
}

TEST(Shortlists, ReachALowerTierOrCheapWorkBeyondThem) {
  for (const Model model : {Model::kCoalition, Model::kCapacity}) {
    const std::string far = Unit("far", 900) + Job("chore", 900, "candidates { agent: 'far' value: 2 }");
    Desk desk(AutoOf(model), BusyUnits(model, 50) + far);
    EXPECT_EQ(CrewOf(desk.Do(Add(Job("call", 0, Work(model)))), "call"), "far") << ModelName(model);
  }
}

TEST(Shortlists, StayAsShortAsTheCallerSays) {
  Desk desk(AutoOf(Model::kCapacity), BusyUnits(Model::kCapacity, 3) + Unit("idle", 500));
  EXPECT_EQ(CrewOf(desk.Do(Add(Job("call", 0, "value: 100 max_candidates: 3"))), "call"), "");
}

TEST(DeadlineShortlists, ReachAUnitThatIsAboutToFinish) {
  Desk desk(AutoOf(Model::kDeadline),
            BusyUnits(Model::kDeadline, 140) + Unit("soon", 500) + Job("brief", 500, "workload: 20 deadline: 20"));
  EXPECT_EQ(CrewOf(desk.Do(To(5)).Do(Add(Job("call", 0, "workload: 10 deadline: 100"))), "call"), "soon");
}

TEST(DeadlineShortlists, HandOnTheCallOfAUnitThatTurnsOutToBeFarAway) {
  Desk desk(AutoOf(Model::kDeadline), BusyUnits(Model::kDeadline, 140) + Unit("a", 200) + Unit("idle", 500) +
                                          Job("call", 0, "workload: 10 deadline: 900"));
  EXPECT_EQ(CrewOf(desk, "call"), "a");
  EXPECT_EQ(CrewOf(desk.Do(Report("a", 6000)), "call"), "idle");
}

TEST(DeadlineShortlists, FormACoalitionOfIdleUnitsBeyondThem) {
  Desk desk(AutoOf(Model::kDeadline), BusyUnits(Model::kDeadline, 140) + Unit("x", 500) + Unit("y", 500));
  EXPECT_EQ(CrewOf(desk.Do(Add(Job("call", 0, "workload: 100 deadline: 100"))), "call"), "x y");
}

TEST(DeadlineShortlists, LetAFreedUnitSeePastTheTasksThatItCannotDo) {
  std::string problem = Job("call", 5000, "workload: 10 deadline: 900");
  for (int i = 0; i < 140; ++i)
    problem += Job(absl::StrCat("j", i), i, "workload: 10 deadline: 900 skills { name: 'dive' }");
  EXPECT_EQ(Desk(AutoOf(Model::kDeadline), problem).Do(Add(Unit("a", 0))).Pairs(), "a:call");
}

TEST(GrowthShortlists, LetAUnitSeePastTheTasksThatItCannotDo) {
  std::string problem =
      Unit("b", 5000) +
      Job("far", 5000, "workload: 5000 growth { curve: CURVE_POWER coefficient: 0.0001 exponent: 1 }");
  for (int i = 0; i < 10; ++i)
    problem += Job(absl::StrCat("j", i), i, Work(Model::kGrowth) + "skills { name: 'dive' }");
  EXPECT_EQ(CrewOf(Desk(AutoOf(Model::kGrowth), problem).Do(Add(Unit("a", 0))), "far"), "a b");
}

TEST(DeadlineAuto, KeepsTheOnlySkilledTechnicianForTheSkilledJobs) {
  // Each problem is made of a day that every technician can do, with 300 s to spare at each job. The first needs gas.
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const auto anywhere = [&random] { return Location{random.Uniform(0, 20'000), random.Uniform(0, 20'000)}; };
    ProblemSpec problem;
    for (int technician = 0; technician < 3; ++technician) {
      Location here = anywhere();
      problem.agents.push_back({.id = absl::StrCat("a", technician), .location = here, .speed = 10});
      if (technician == 0) problem.agents[0].skills["gas"] = 1;
      double clock = 0;
      for (int i = 0; i < 4; ++i) {
        const Location there = anywhere();
        const auto work = static_cast<double>(900 * random.Between(2, 4));
        clock += std::ceil(std::hypot(there.x - here.x, there.y - here.y) / 10) + work;
        problem.tasks.push_back({.id = absl::StrCat("t", technician, i),
                                 .location = here = there,
                                 .workload = work,
                                 .deadline = static_cast<Seconds>(clock) + 300});
        if (technician == 0) problem.tasks.back().demand.skills = {{"gas"}};
      }
    }
    EXPECT_EQ(RunToEnd(problem)->objective, 12) << "seed " << seed;
  }
}

}  // namespace
}  // namespace muster::street
