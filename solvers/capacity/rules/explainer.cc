#include "solvers/capacity/rules/explainer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/candidates.h"
#include "solvers/untimed/pairs.h"
#include "solvers/world/explain/wording.h"

namespace muster {
namespace {

Cause CauseInGroup(const WorldView& world, const Group& group) {
  const Problem& problem = world.problem();
  std::vector<std::string> served;
  std::vector<std::string> without_agent;
  for (const TaskIndex member : group.tasks) {
    const auto is_free = [&](const Edge& edge) { return Judge(world, edge.agent, member).obstacles == 0; };
    if (world.allocation().IsStaffed(member)) {
      served.push_back(problem.tasks[member].id);
    } else if (std::ranges::none_of(problem.tasks[member].edges, is_free)) {
      without_agent.push_back(problem.tasks[member].id);
    }
  }
  if (!served.empty()) {
    return {Reason::kGroupServed, absl::StrCat("group ", Quoted(group.id), " is served by ", ListOfIds(served)), 0,
            served};
  }
  if (group.tasks.size() - without_agent.size() >= group.Needed()) without_agent.clear();
  return {Reason::kGroupIncomplete,
          absl::StrCat("group ", Quoted(group.id), " needs ", group.Needed(), " of its ", group.tasks.size(),
                       " tasks served, and ",
                       without_agent.empty() ? "the solver has found no way that pays"
                                             : "nobody is free for " + ListOfIds(without_agent)),
          0, without_agent};
}

class CapacityReasons final : public Explainer {
 public:
  void Judge(const WorldView& world, Verdict& verdict) const override {
    const std::optional<Edge> offer = JudgeOffer(world, verdict);
    if (!offer) return;
    const Problem& problem = world.problem();
    const Agent& agent = problem.agents[verdict.agent];
    const Task& task = problem.tasks[verdict.task];
    verdict.Note(Reason::kNotWorthIt, !task.group && GainOf(task, *offer) <= 0);
    if (!LoadFits(offer->load, agent.capacity)) return verdict.Note(Reason::kTooHeavy, true);
    double pinned = offer->load;
    double other = 0;
    for (const TaskIndex index : agent.pins) {
      const Task& fixed = problem.tasks[index];
      (fixed.pinned.empty() ? other : pinned) += FindOffer(fixed, verdict.agent)->load;
    }
    for (const Stay& stay : world.allocation().stays(verdict.agent)) {
      other += FindOffer(problem.tasks[stay.task], verdict.agent)->load;
    }
    verdict.Note(LoadFits(pinned, agent.capacity) ? Reason::kBusy : Reason::kPinnedElsewhere,
                 !LoadFits(pinned + other, agent.capacity));
  }

  std::optional<Cause> WhyUnassigned(const WorldView& world, TaskIndex task,
                                     std::span<const Verdict> verdicts) const override {
    const GroupIndex group = world.problem().tasks[task].group;
    if (!group || verdicts[0].lasting() != 0) return std::nullopt;
    return CauseInGroup(world, world.problem().groups[group]);
  }
};

}  // namespace

const Explainer& CapacityExplainer() {
  static const CapacityReasons explainer;
  return explainer;
}

}  // namespace muster
