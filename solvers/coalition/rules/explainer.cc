#include "solvers/coalition/rules/explainer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"
#include "solvers/coalition/rules/best_team.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/problem/demand.h"
#include "solvers/untimed/pairs.h"

namespace muster {
namespace {

// What a task with derived candidates lacks for a team, counting all who are qualified and in range; or nothing.
std::string Shortfall(const Problem& problem, const Task& task, std::span<const Verdict> able) {
  for (const SkillNeed& need : task.demand.skills) {
    const auto has_it = [&](const Verdict& verdict) {
      const auto& skills = problem.agents[verdict.agent].skills;
      const auto skill = skills.find(need.name);
      return skill != skills.end() && skill->second >= need.min_level;
    };
    if (const auto have = std::ranges::count_if(able, has_it); have < need.count) {
      return absl::StrCat("its team needs ", need.count, " with ", Quoted(need.name), ", and ", have, " can come");
    }
  }
  if (able.size() >= MinTeam(task.demand)) return "";
  return absl::StrCat("its team needs ", MinTeam(task.demand), " members, and ", able.size(), " can come");
}

class CoalitionReasons final : public Explainer {
 public:
  void Judge(const WorldView& world, Verdict& verdict) const override {
    if (!JudgeOffer(world, verdict)) return;
    verdict.Note(Reason::kBusy,
                 world.allocation().current(verdict.agent) || !world.problem().agents[verdict.agent].pins.empty());
  }

  std::optional<Cause> WhyUnassigned(const WorldView& world, TaskIndex index,
                                     std::span<const Verdict> verdicts) const override {
    const Task& task = world.problem().tasks[index];
    if (task.edges.empty()) return std::nullopt;
    std::vector<AgentIndex> team = BestTeam(world, index, [&](AgentIndex a) { return !world.allocation().current(a); });
    if (team.empty()) team = BestTeam(world, index, [](AgentIndex) { return true; });
    if (!team.empty()) return AbleTeam(world, index, team);
    const auto able = verdicts.first(std::ranges::count(verdicts, 0U, &Verdict::lasting));
    if (const std::string shortfall = task.demand.value ? Shortfall(world.problem(), task, able) : "";
        !shortfall.empty()) {
      return Cause{Reason::kTeamIncomplete, shortfall};
    }
    // Agents that the tier guard holds have no edges, so the teams above were without them.
    std::vector<AgentIndex> held;
    for (const Verdict& verdict : able) {
      if (!world.problem().agents[verdict.agent].pins.empty()) held.push_back(verdict.agent);
    }
    if (held.empty()) return Cause{Reason::kNotWorthIt, "no team that it allows is worth more than nothing"};
    Cause cause = AbleTeam(world, index, held);
    cause.sentence = "no team can be formed without agents that higher tiers need";
    return cause;
  }
};

}  // namespace

const Explainer& CoalitionExplainer() {
  static const CoalitionReasons explainer;
  return explainer;
}

}  // namespace muster
