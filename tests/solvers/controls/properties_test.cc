// Plans, tiers and explanations under random changes, with every solver, as the referee judges them.
#include <cstdlib>
#include <numeric>

#include "server/codec/write.h"
#include "server/codec/write_explanation.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/world/explain/explanation.h"
#include "tests/solvers/controls/desk.h"
#include "tests/support/random_changes.h"

namespace muster {
namespace {

// Calls `check` after each change that is accepted.
void UnderRandomChanges(Model model, uint64_t seed, int steps,
                        const std::function<void(Desk&, const v1::ApplyChangesRequest&)>& check) {
  SCOPED_TRACE(absl::StrCat(std::string(ModelName(model)), ", seed ", seed));
  Random random(seed);
  RandomChanges changes(model, [&random](size_t count) { return random.Below(count); });
  v1::Problem problem;
  *problem.mutable_config() = changes.Config();
  Desk desk(problem);
  for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
    v1::ApplyChangesRequest request;
    do {
      *request.add_changes() = changes.Next(static_cast<double>(desk.world().now()));
    } while (random.Chance(0.15));
    if (!desk.Try(request).ok()) continue;
    SCOPED_TRACE(absl::StrCat("step ", step, " with ", desk.engine().solver_name(), ": ", request.ShortDebugString()));
    check(desk, request);
  }
}

std::string Described(const Desk& desk) {
  v1::Problem problem;
  WriteProblem(desk.world().Describe(), problem);
  return problem.ShortDebugString() + " with " + desk.Pairs(true);
}

void ExpectControlsHold(Desk& desk, const v1::ApplyChangesRequest& /*request*/) {
  ASSERT_EQ(desk.engine().fault(), absl::OkStatus()) << Described(desk);
  const referee::Published published = desk.Publish();
  EXPECT_THAT(referee::JudgePlan(published), testing::IsEmpty()) << Described(desk);
  EXPECT_THAT(referee::JudgeTiers(published), testing::IsEmpty()) << Described(desk);
  // In the growth model an agent may be too weak to be of any use.
  const Config& config = desk.problem().config;
  if (desk.engine().solver_name() == "auto" && config.model != Model::kGrowth) {
    EXPECT_THAT(referee::JudgeIdleAgents(published), testing::IsEmpty()) << Described(desk);
  }
}

// MUSTER_SEEDS asks for more of them, and MUSTER_FIRST_SEED for others.
std::vector<uint64_t> Seeds() {
  const auto setting = [](const char* name, uint64_t otherwise) {
    return std::getenv(name) == nullptr ? otherwise : std::stoul(std::getenv(name));
  };
  std::vector<uint64_t> seeds(setting("MUSTER_SEEDS", 12));
  std::iota(seeds.begin(), seeds.end(), setting("MUSTER_FIRST_SEED", 0));
  return seeds;
}

class EveryModel : public testing::TestWithParam<Model> {};

TEST_P(EveryModel, KeepsToTheControls) {
  for (const uint64_t seed : Seeds()) UnderRandomChanges(GetParam(), seed, 250, &ExpectControlsHold);
}

TEST_P(EveryModel, CountsTheReassignmentsThatItPublishes) {
  int counted = 0;
  for (const uint64_t seed : Seeds()) {
    std::optional<referee::Published> before;
    uint64_t count_before = 0;
    UnderRandomChanges(GetParam(), seed, 150, [&](Desk& desk, const v1::ApplyChangesRequest& request) {
      const referee::Published after = desk.Publish();
      // The clock publishes on its way, and within a batch an id may pass to a newcomer.
      const bool is_one_step = before && request.changes_size() == 1 && !request.changes(0).has_advance_clock();
      if (const int expected = is_one_step ? referee::CountReassignments(*before, after) : -1; expected >= 0) {
        EXPECT_EQ(desk.engine().reassignments() - count_before, expected) << Described(desk);
        counted += expected;
      }
      before = after;
      count_before = desk.engine().reassignments();
    });
  }
  EXPECT_GT(counted, 10);
}

TEST_P(EveryModel, NamesExactlyTheObstaclesThatStand) {
  int judged = 0;
  const auto check = [&judged](Desk& desk, const v1::ApplyChangesRequest& /*request*/) {
    const referee::Published published = desk.Publish();
    for (const TaskIndex task : desk.problem().tasks) {
      v1::Explanation why;
      WriteExplanation(*ExplainTask(desk.world(), desk.problem().tasks[task].id, 9), why);
      EXPECT_EQ(why.assigned_size() + why.runners_up_size(), published.problem.agents_size());
      for (const v1::Pairing& pairing : why.runners_up()) {
        EXPECT_THAT(referee::JudgePairing(published, pairing), testing::IsEmpty())
            << pairing.ShortDebugString() << " in " << Described(desk);
        ++judged;
      }
    }
  };
  for (const uint64_t seed : Seeds()) UnderRandomChanges(GetParam(), seed, 100, check);
  EXPECT_GT(judged, 1000);
}

// The changes that remove one obstacle of a pair. A time or a distance gets no more slack than the explanation states.
std::vector<std::string> Remedy(const Desk& desk, const Pairing& pairing, Reason obstacle) {
  const Task& task = desk.problem().tasks[desk.problem().tasks.Find(pairing.task)];
  const std::string agent = "update_agent { agent { id: '" + pairing.agent + "' ";
  std::vector<std::string> removals;
  for (const std::string& other : pairing.busy_with) removals.push_back("remove_task { id: '" + other + "' }");
  switch (obstacle) {
    case Reason::kNoSkill:
      return {agent + "skills { key: 's0' value: 1 } skills { key: 's1' value: 1 } } }"};
    case Reason::kForbidden:
      return {Pair(pairing.agent, pairing.task, "FREE")};
    case Reason::kOffDuty:
    case Reason::kShiftEnds:
      return {agent + "} update_mask { paths: ['unavailable', 'shift_end'] } }"};
    case Reason::kOutOfRange:
      return {"update_task { task { id: '" + task.id + "' } update_mask { paths: 'range' } }"};
    case Reason::kTooLate:
      return {
          absl::StrCat("update_task { task { id: '", task.id, "' deadline: ", task.deadline + pairing.late_by, " } }")};
    case Reason::kTooHeavy:
      return {agent + "capacity: 1e15 } }"};
    default:
      return removals;
  }
}

std::vector<std::string> Remedies(const Desk& desk, const Pairing& pairing) {
  std::vector<std::string> remedies;
  for (const Reason obstacle : pairing.obstacles) {
    for (const std::string& change : Remedy(desk, pairing, obstacle)) {
      if (std::ranges::count(remedies, change) == 0) remedies.push_back(change);
    }
  }
  return remedies;
}

// A pin is the test of feasibility, since it is refused, or does not complete the task, unless the agent can serve.
// It goes in one batch with the remedies, or the solver could send the agent elsewhere in between: one without a
// location is then there at once.
bool CanServeAfter(Desk& desk, std::vector<std::string> changes, const Pairing& pairing) {
  changes.push_back(Pair(pairing.agent, pairing.task, "PINNED"));
  if (!desk.Try(absl::StrJoin(changes, "} changes {")).ok()) return false;
  const TaskIndex task = desk.problem().tasks.Find(pairing.task);
  if (!task) return true;  // It needed no work.
  return !desk.problem().tasks[task].pinned.empty() &&
         (desk.problem().config.model != Model::kDeadline || desk.world().OutlookOf(task).completes);
}

bool HasRemedy(const Desk& desk, const Pairing& pairing) {
  const Problem& problem = desk.problem();
  const auto lacks_remedy = [&](Reason reason) {
    return reason == Reason::kNotCandidate || reason == Reason::kUnreachable || reason == Reason::kNotWorthIt ||
           (reason == Reason::kTooLate && (pairing.late_by == 0 || pairing.late_by > 1'000'000));
  };
  // With other rates a helper may slow the work down, and a group's tasks take no pins.
  const Task& task = problem.tasks[problem.tasks.Find(pairing.task)];
  return problem.config.rates.rule == RateRule::kAdditive && !task.group &&
         std::ranges::none_of(pairing.obstacles, lacks_remedy);
}

TEST_P(EveryModel, GivesReasonsThatAreTrue) {
  size_t tried = 0;
  const auto check = [&tried](Desk& desk, const v1::ApplyChangesRequest& /*request*/) {
    for (const AgentIndex agent : desk.problem().agents) {
      EXPECT_FALSE(ExplainAgent(desk.world(), desk.problem().agents[agent].id, 3)->summary.empty());
    }
    for (const TaskIndex task : desk.problem().tasks) {
      const Explanation why = *ExplainTask(desk.world(), desk.problem().tasks[task].id, 9);
      EXPECT_EQ(why.assigned.empty(), !desk.world().allocation().IsStaffed(task));
      if (!why.assigned.empty() || why.runners_up.empty() || desk.world().OutlookOf(task).awaits_report) continue;
      const Pairing& pairing = why.runners_up[tried % why.runners_up.size()];
      if (!HasRemedy(desk, pairing) || pairing.obstacles.empty()) continue;
      SCOPED_TRACE(why.summary + " / " + pairing.agent);
      ++tried;
      const std::string before = Described(desk);
      EXPECT_TRUE(CanServeAfter(desk, Remedies(desk, pairing), pairing)) << before;
      return;
    }
  };
  for (const uint64_t seed : Seeds()) UnderRandomChanges(GetParam(), seed, 120, check);
  EXPECT_GT(tried, 20);
}

INSTANTIATE_TEST_SUITE_P(All, EveryModel, testing::ValuesIn(kPaperModels),
                         [](const auto& tested) { return std::string(ModelName(tested.param)); });

TEST(TeamValue, BesideAFixedTeamIsWhatTheOthersAdd) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const auto draw = [&random](size_t count) {
      std::vector<double> values(count);
      for (double& value : values) value = random.Uniform(-1, 3);
      return values;
    };
    TeamValue value{.own = draw(5), .by_size = draw(random.Below(5))};
    if (seed % 3 == 0) (value.table = draw(32))[0] = 0;
    if (seed % 3 == 1) value.quorum = {7, 1 + static_cast<uint32_t>(random.Below(3)), 5, {2, 1}, {1, 3, 0, 1, 2}};
    const std::vector<uint32_t> fixed = seed % 2 == 0 ? std::vector<uint32_t>{3} : std::vector<uint32_t>{4, 0};
    const std::vector<uint32_t> kept = {2, 1};
    const TeamValue beside = value.Beside(fixed, kept);
    for (const std::vector<uint32_t>& team : {std::vector<uint32_t>{0}, {1}, {0, 1}}) {
      std::vector<uint32_t> whole = fixed;
      for (const uint32_t member : team) whole.push_back(kept[member]);
      ASSERT_EQ(beside.Allows(team), value.Allows(whole)) << seed;
      EXPECT_NEAR(beside(team), value.Allows(whole) ? value(whole) - value(fixed) : 0, 1e-9) << seed;
    }
  }
}

}  // namespace
}  // namespace muster
