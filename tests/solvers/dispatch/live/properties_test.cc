// Random days, changed live, under the referee's eye. MUSTER_SEEDS=first-last runs other seeds than the usual few.
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "solvers/base/random.h"
#include "tests/solvers/dispatch/control_room.h"
#include "tests/solvers/dispatch/live/seeds.h"
#include "tests/support/random_day.h"

namespace muster {
namespace {

// An agent reports that it is at its next stop, or that it has done it. Empty if there is no such stop.
std::string ReportOfProgress(const World& world, Random& random) {
  const std::vector<Assignment> rows = world.allocation().Assignments();
  if (rows.empty()) return "";
  const std::string& agent = rows[random.Below(rows.size())].agent;
  const Assignment& row = *std::ranges::find(rows, agent, &Assignment::agent);
  if (row.is_break()) return "";
  if (world.problem().agents[world.problem().agents.Find(agent)].shift.has_begun)
    return absl::StrCat("complete_task { id: '", row.task, "' }");
  const TaskSpec task = world.Describe(world.problem().tasks.Find(row.task));
  const dispatch_referee::Spot& spot = dispatch_referee::SpotOf(task, row.role);
  if (!spot) return "";
  const std::string location = spot->behind.place != 0
                                   ? absl::StrCat("place: '", world.problem().travel.place(spot->behind.place).id, "'")
                                   : absl::StrCat("x: ", spot->x, " y: ", spot->y);
  return absl::StrCat("update_agent { agent { id: '", agent, "' location { ", location, " } } }");
}

std::string NextStep(const World& world, RandomDay& day, Random& random) {
  if (random.Chance(0.08)) return "restart";
  if (std::string report = random.Chance(0.1) ? ReportOfProgress(world, random) : ""; !report.empty()) return report;
  const ProblemSpec problem = world.Describe();
  std::vector<std::string> agents;
  std::vector<std::string> tasks;
  for (const AgentSpec& agent : problem.agents) agents.push_back(agent.id);
  for (const TaskSpec& task : problem.tasks) tasks.push_back(task.id);
  day.SetOpen(agents, tasks);
  return tasks.size() > 8 && random.Chance(0.5) ? day.Advance() : day.Change(world.now());
}

void ExplainAll(const World& world) {
  for (const TaskIndex task : world.problem().tasks)
    ASSERT_NE(ExplainTask(world, world.problem().tasks[task].id, 3)->summary, "");
  for (const AgentIndex agent : world.problem().agents)
    ASSERT_NE(ExplainAgent(world, world.problem().agents[agent].id, 3)->summary, "");
}

void RunDay(uint64_t seed, size_t agents, size_t tasks, int steps, std::map<std::string, int>& seen) {
  Random random(seed);
  RandomDay day([&random](size_t count) { return random.Below(count); });
  std::string script =
      absl::StrCat("config { ", day.Config(), seed % 4 == 0 ? " solver: 'nearest'" : RandomDay::kQuickAuto, " }");
  script += day.Problem(agents, tasks);
  ControlRoom room(script);
  ASSERT_EQ(room.status(), absl::OkStatus()) << script;
  if (seed % 7 < 3) room.Hurry();
  for (int step = 0; step < steps && room.complaint().empty(); ++step) {
    const std::string change = NextStep(room.world(), day, random);
    if (change == "restart") room.Restart();
    if (change == "restart" || room.Try(change).ok()) absl::StrAppend(&script, "\n", change);
    if (step % 4 == 0) ExplainAll(room.world());
  }
  EXPECT_EQ(room.complaint(), "") << "seed " << seed << ":\n" << script;
  for (const auto& [name, count] : room.referee().seen()) seen[name] += count;
}

TEST(DispatchProperties, EveryRuleHoldsUnderRandomChanges) {
  std::map<std::string, int> seen;
  for (const uint64_t seed : Seeds(200)) RunDay(seed, 1 + seed % 3, seed % 5, 60, seen);
  for (const char* name : {"work done", "drop-offs made", "breaks taken", "completed", "expired", "loads on board",
                           "late stops", "overtime", "first stops", "pins", "successors", "crews that go together",
                           "new shifts", "idle agents beside waiting tasks"}) {
    EXPECT_GT(seen[name], 10) << name;
  }
}

// From some size on, `auto` looks only near a stop.
TEST(DispatchProperties, EveryRuleHoldsOnALargerDay) {
  std::map<std::string, int> seen;
  for (const uint64_t seed : Seeds(4)) RunDay(seed, 10, 50, 25, seen);
  EXPECT_GT(seen["work done"], 50);
}

}  // namespace
}  // namespace muster
