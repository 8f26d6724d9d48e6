// The controls and the explanations, under random changes, with every solver.
#include <cstdlib>

#include "server/codec/write.h"
#include "solvers/base/sum.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/problem/candidates.h"
#include "solvers/world/explain/explanation.h"
#include "solvers/world/rescue.h"
#include "tests/solvers/controls/desk.h"
#include "tests/support/random_changes.h"

namespace muster {
namespace {

// Calls `check` after each change that is accepted.
void UnderRandomChanges(Model model, uint64_t seed, int steps, const std::function<void(Desk&)>& check) {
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
    check(desk);
  }
}

std::string Described(const Desk& desk) {
  v1::Problem problem;
  WriteProblem(desk.world().Describe(), problem);
  return problem.ShortDebugString() + " with " + desk.Pairs(true);
}

// From the offers and the published rows alone.
double RecountedObjective(const Desk& desk) {
  const std::vector<Assignment> rows = desk.world().allocation().Assignments();
  ExactSum objective;  // Values of 1e15 cancel.
  for (const TaskIndex index : desk.problem().tasks) {
    const Task& task = desk.problem().tasks[index];
    std::vector<uint32_t> team;
    for (const Assignment& row : rows) {
      if (row.task == task.id)
        team.push_back(FindOffer(task, desk.problem().agents.Find(row.agent)) - task.offers.data());
    }
    if (desk.problem().config.model == Model::kCoalition) {
      objective.Add(TeamValue::Of(task)(team));
    } else {
      objective.Add(team.empty() ? -task.delay_cost : task.offers[team[0]].value);
    }
  }
  return objective.value();
}

void ExpectAllowed(const Desk& desk, const Assignment& row) {
  const Problem& problem = desk.problem();
  const AgentIndex index = problem.agents.Find(row.agent);
  const Agent& agent = problem.agents[index];
  const Task& task = problem.tasks[problem.tasks.Find(row.task)];
  EXPECT_FALSE(agent.unavailable);
  EXPECT_LT(problem.now, agent.shift_end.value_or(kNever));
  EXPECT_LT(problem.now - agent.heard_at, agent.max_silence.value_or(kNever));
  EXPECT_THAT(task.forbidden, testing::Not(testing::Contains(row.agent)));
  for (const SkillNeed& need : task.demand.skills) EXPECT_TRUE(need.count > 0 || agent.skills.contains(need.name));
  const bool works = row.start < row.end && !desk.world().OutlookOf(problem.tasks.Find(row.task)).awaits_report;
  if (problem.config.model == Model::kDeadline && agent.shift_end && works) {
    EXPECT_LE(row.end + problem.Travel(index, task.location, agent.base), *agent.shift_end);
  }
}

void ExpectControlsHold(Desk& desk) {
  ASSERT_EQ(desk.engine().fault(), absl::OkStatus()) << Described(desk);
  const Problem& problem = desk.problem();
  const std::vector<Assignment> rows = desk.world().allocation().Assignments();
  for (const Assignment& row : rows) ExpectAllowed(desk, row);
  for (const TaskIndex index : problem.tasks) {
    const Task& task = problem.tasks[index];
    for (const std::string& agent : task.pinned) {
      EXPECT_EQ(
          std::ranges::count_if(rows, [&](const Assignment& row) { return row.agent == agent && row.task == task.id; }),
          1);
    }
    const bool is_guarded = problem.config.model != Model::kGrowth && problem.tiers.in_use() && !task.group;
    if (!is_guarded || task.tier == problem.tiers.lowest() || !IsWaiting(desk.world(), index)) continue;
    Proposal proposal;
    Rescue(desk.world(), index, proposal);
    // Travel times need not keep to the triangle inequality, so a detour can bring a task within reach between events.
    const auto is_on_the_road = [&](AgentIndex agent) {
      return problem.agents[agent].table != nullptr && desk.world().Position(agent) != problem.agents[agent].location;
    };
    if (IsTimed(problem.config.model) && std::ranges::any_of(proposal.agents(), is_on_the_road)) continue;
    EXPECT_TRUE(proposal.empty()) << task.id << " waits for lower tiers in " << Described(desk);
  }
  if (IsTimed(problem.config.model)) return;
  const double objective = RecountedObjective(desk);
  EXPECT_NEAR(desk.world().Objective(), objective, 1e-6 + 1e-12 * std::abs(objective)) << Described(desk);
}

uint64_t SeedCount() {
  const char* wanted = std::getenv("MUSTER_SEEDS");
  return wanted == nullptr ? 12 : std::stoul(wanted);
}

class EveryModel : public testing::TestWithParam<Model> {};

TEST_P(EveryModel, KeepsToTheControls) {
  for (uint64_t seed = 0; seed < SeedCount(); ++seed) UnderRandomChanges(GetParam(), seed, 250, &ExpectControlsHold);
}

// In these, an agent that could do a task alone is slower beside the one that is pinned there.
TEST(DeadlineAuto, SendsNoHelpThatTheRulesHandBack) {
  for (const uint64_t seed : {1873, 3144, 7806}) UnderRandomChanges(Model::kDeadline, seed, 250, &ExpectControlsHold);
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
  const auto check = [&tried](Desk& desk) {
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
  for (uint64_t seed = 0; seed < SeedCount(); ++seed) UnderRandomChanges(GetParam(), seed, 120, check);
  EXPECT_GT(tried, 20);
}

INSTANTIATE_TEST_SUITE_P(All, EveryModel, testing::ValuesIn(kAllModels),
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
