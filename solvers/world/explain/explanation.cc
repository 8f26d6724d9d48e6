#include "solvers/world/explain/explanation.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"
#include "solvers/coalition/rules/best_team.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/world/explain/verdict.h"
#include "solvers/world/explain/wording.h"

namespace muster {
namespace {

// What the allocation causes, and not the problem.
constexpr Obstacles kPassing = Only(Reason::kBusy) | Only(Reason::kServed);

// Puts the assigned pairs first, then those with the least in their way.
void SortClosestFirst(const Problem& problem, std::vector<Verdict>& verdicts) {
  std::ranges::sort(verdicts, {}, [&problem](const Verdict& verdict) {
    const Obstacles lasting = verdict.obstacles & ~kPassing;
    const bool is_stranger = (lasting & Only(Reason::kNotCandidate)) != 0;
    return std::tuple(!verdict.is_assigned, is_stranger, std::popcount(lasting), -std::countr_zero(lasting),
                      verdict.late_by, verdict.obstacles & kPassing, -verdict.value.value_or(0),
                      verdict.arrival.value_or(kNever), problem.agents[verdict.agent].serial,
                      problem.tasks[verdict.task].serial);
  });
}

Explanation WithPairings(const World& world, const std::vector<Verdict>& verdicts, size_t runners_up) {
  Explanation explanation;
  for (const Verdict& verdict : verdicts) {
    if (!verdict.is_assigned && explanation.runners_up.size() == runners_up) break;
    (verdict.is_assigned ? explanation.assigned : explanation.runners_up).push_back(Named(world, verdict));
  }
  return explanation;
}

std::vector<std::string> IdsOf(const std::vector<Pairing>& pairings, std::string Pairing::*id) {
  std::vector<std::string> ids;
  ids.reserve(pairings.size());
  for (const Pairing& pairing : pairings) ids.push_back(pairing.*id);
  return ids;
}

class TaskExplainer {
 public:
  TaskExplainer(const World& world, TaskIndex task, size_t runners_up)
      : world_(world), problem_(world.problem()), index_(task), task_(problem_.tasks[task]) {
    for (const AgentIndex agent : problem_.agents) verdicts_.push_back(Judge(world, agent, task));
    SortClosestFirst(problem_, verdicts_);
    result_ = WithPairings(world, verdicts_, runners_up);
  }

  Explanation Explain() && {
    const Model model = problem_.config.model;
    if (verdicts_.empty()) {
      Say(Reason::kNobody, "there are no agents");
    } else if (verdicts_[0].is_assigned) {
      ExplainCrew();
    } else if (model == Model::kCoalition) {
      ExplainTeam();
    } else if (model == Model::kDeadline && (verdicts_[0].obstacles & ~kPassing) != 0) {
      ExplainCoalition();
    } else if (task_.group && (verdicts_[0].obstacles & ~kPassing) == 0) {
      ExplainGroup();
    } else {
      ExplainClosest();
    }
    return std::move(result_);
  }

 private:
  void Say(Reason reason, const std::string& why) {
    result_.reason = reason;
    result_.summary = absl::StrCat(Quoted(task_.id), " is unassigned: ", why);
  }

  void ExplainCrew() {
    result_.reason = task_.pinned.empty() ? Reason::kAssigned : Reason::kPinned;
    result_.summary = absl::StrCat(Quoted(task_.id), " has ", ListOfIds(IdsOf(result_.assigned, &Pairing::agent)));
    if (!task_.pinned.empty()) absl::StrAppend(&result_.summary, ", with ", ListOfIds(task_.pinned), " pinned");
    absl::StrAppend(&result_.summary, ". ", Sentence(world_, result_.assigned[0]));
    if (result_.assigned.size() < verdicts_.size()) {
      absl::StrAppend(&result_.summary, "; the runner-up ",
                      Sentence(world_, Named(world_, verdicts_[result_.assigned.size()])));
    }
    if (problem_.config.model == Model::kDeadline && !world_.OutlookOf(index_).completes) {
      absl::StrAppend(&result_.summary, ". It will not be done by its deadline");
    }
  }

  // These agents could serve it together.
  void ExplainAbleTeam(const std::vector<AgentIndex>& team) {
    std::vector<std::string> ids;
    for (const AgentIndex agent : team) {
      ids.push_back(problem_.agents[agent].id);
      for (std::string& other : OtherTasks(world_, agent, index_)) {
        if (std::ranges::count(result_.blocking_tasks, other) == 0) result_.blocking_tasks.push_back(std::move(other));
      }
    }
    if (result_.blocking_tasks.empty())
      return Say(Reason::kFeasible, ListOfIds(ids) + " could serve it, but the solver has not chosen that");
    Say(Reason::kBusy, absl::StrCat(ListOfIds(ids), " could serve it, but for ", ListOfIds(result_.blocking_tasks)));
  }

  void ExplainClosest() {
    const Verdict& closest = verdicts_[0];
    if (closest.obstacles == 0) {
      return Say(Reason::kFeasible,
                 Quoted(problem_.agents[closest.agent].id) + " could serve it, but the solver has not chosen that");
    }
    if (closest.obstacles == Only(Reason::kBusy)) return ExplainAbleTeam({closest.agent});
    // Listed candidates are the only agents in question.
    Obstacles common = closest.obstacles & ~kPassing;
    for (const Verdict& verdict : verdicts_) {
      if ((verdict.obstacles & Only(Reason::kNotCandidate)) == 0) common &= verdict.obstacles;
    }
    const Reason reason = FirstOf(common != 0 ? common : closest.obstacles);
    const Pairing pairing = Named(world_, closest);
    result_.late_by = closest.late_by;
    result_.blocking_tasks = pairing.busy_with;
    const std::string lead = common != 0 ? SentenceForAll(task_, reason) : "nobody can serve it";
    Say(reason,
        reason == Reason::kNotCandidate ? lead : absl::StrCat(lead, "; the closest, ", Sentence(world_, pairing)));
  }

  // Deadline model: nobody can do it alone.
  void ExplainCoalition() {
    std::vector<Verdict> able;
    for (const Verdict& verdict : verdicts_) {
      if ((verdict.obstacles & ~kPassing) == Only(Reason::kTooLate)) able.push_back(verdict);
    }
    if (able.empty()) return ExplainClosest();
    Seconds earliest = able[0].late_by > 0 ? task_.deadline + able[0].late_by : kNever;
    std::ranges::sort(able, {},
                      [this](const Verdict& v) { return std::pair(*v.arrival, problem_.agents[v.agent].key); });
    Worksite work(problem_, index_, world_.Remaining(index_), problem_.now);
    for (const Verdict& member : able) {
      if (*member.arrival >= work.Finish()) break;
      work.Join(member.agent, *member.arrival);
      if (work.Finish() <= task_.deadline) return ExplainAbleTeam({work.members().begin(), work.members().end()});
      earliest = std::min(earliest, work.Finish());
    }
    if (earliest == kNever) return ExplainClosest();
    result_.late_by = earliest - task_.deadline;
    Say(Reason::kTooLate, absl::StrCat("nobody can finish it in time; if all who can help went now, it would be ",
                                       result_.late_by, " s late"));
  }

  void ExplainTeam() {
    if (task_.edges.empty()) return ExplainClosest();
    std::vector<AgentIndex> team =
        BestTeam(world_, index_, [this](AgentIndex a) { return !world_.allocation().current(a); });
    if (team.empty()) team = BestTeam(world_, index_, [](AgentIndex) { return true; });
    if (!team.empty()) return ExplainAbleTeam(team);
    const std::string shortfall = Shortfall();
    if (shortfall.empty()) return Say(Reason::kNotWorthIt, "no team that it allows is worth more than nothing");
    Say(Reason::kTeamIncomplete, shortfall);
  }

  std::string Shortfall() const {
    const std::optional<Quorum>& quorum = world_.ValueOf(index_).quorum;
    if (!quorum) return "";
    uint32_t skill = 0;
    for (const SkillNeed& need : task_.demand.skills) {
      if (need.count == 0) continue;
      const auto have =
          std::ranges::count_if(task_.edges, [skill](const Edge& edge) { return (edge.covers >> skill & 1) != 0; });
      if (have < need.count)
        return absl::StrCat("its team needs ", need.count, " with ", Quoted(need.name), ", and ", have, " can come");
      ++skill;
    }
    if (task_.edges.size() >= quorum->min_size) return "";
    return absl::StrCat("its team needs ", quorum->min_size, " members, and ", task_.edges.size(), " can come");
  }

  void ExplainGroup() {
    const Group& group = problem_.groups[task_.group];
    std::vector<std::string> served;
    for (const TaskIndex member : group.tasks) {
      const auto is_free = [&](const Edge& edge) { return Judge(world_, edge.agent, member).obstacles == 0; };
      if (world_.allocation().IsStaffed(member)) {
        served.push_back(problem_.tasks[member].id);
      } else if (std::ranges::none_of(problem_.tasks[member].edges, is_free)) {
        result_.blocking_tasks.push_back(problem_.tasks[member].id);
      }
    }
    if (!served.empty()) {
      result_.blocking_tasks = served;
      return Say(Reason::kGroupServed, absl::StrCat("group ", Quoted(group.id), " is served by ", ListOfIds(served)));
    }
    const bool lacks_agents = group.tasks.size() - result_.blocking_tasks.size() < group.Needed();
    if (!lacks_agents) result_.blocking_tasks.clear();
    Say(Reason::kGroupIncomplete,
        absl::StrCat("group ", Quoted(group.id), " needs ", group.Needed(), " of its ", group.tasks.size(),
                     " tasks served, and ",
                     result_.blocking_tasks.empty() ? "the solver has found no way that pays"
                                                    : "nobody is free for " + ListOfIds(result_.blocking_tasks)));
  }

  const World& world_;
  const Problem& problem_;
  const TaskIndex index_;
  const Task& task_;
  std::vector<Verdict> verdicts_;
  Explanation result_;
};

}  // namespace

absl::StatusOr<Explanation> ExplainTask(const World& world, const std::string& id, size_t runners_up) {
  if (const TaskIndex task = world.problem().tasks.Find(id)) return TaskExplainer(world, task, runners_up).Explain();
  const TaskSpec* upcoming = world.upcoming().Find(id);
  if (upcoming == nullptr) return absl::NotFoundError("task " + Quoted(id) + " is not among the open tasks");
  return Explanation{.reason = Reason::kNotReleased,
                     .summary = absl::StrCat(Quoted(id), " is unassigned: its release is at ", upcoming->release)};
}

absl::StatusOr<Explanation> ExplainAgent(const World& world, const std::string& id, size_t runners_up) {
  const Problem& problem = world.problem();
  const AgentIndex agent = problem.agents.Find(id);
  if (!agent) return absl::NotFoundError("agent " + Quoted(id) + " is not among the agents");
  std::vector<Verdict> verdicts;
  for (const TaskIndex task : problem.tasks) {
    Verdict& verdict = verdicts.emplace_back(Judge(world, agent, task));
    const bool is_served = problem.config.model == Model::kDeadline
                               ? world.OutlookOf(task).completes
                               : problem.config.model != Model::kGrowth && world.allocation().IsStaffed(task);
    if (is_served && !verdict.is_assigned) verdict.obstacles |= Only(Reason::kServed);
  }
  SortClosestFirst(problem, verdicts);
  Explanation result = WithPairings(world, verdicts, runners_up);
  const auto say = [&](Reason reason, const std::string& why) {
    result.reason = reason;
    result.summary = absl::StrCat(Quoted(id), " ", why);
    return result;
  };
  if (!result.assigned.empty()) {
    const auto names_it = [&](TaskIndex task) { return std::ranges::binary_search(problem.tasks[task].pinned, id); };
    const bool is_pinned = std::ranges::any_of(problem.agents[agent].pins, names_it);
    return say(is_pinned ? Reason::kPinned : Reason::kAssigned,
               absl::StrCat(is_pinned ? "has a pin, and is on " : "is on ", ListOfIds(OtherTasks(world, agent, {}))));
  }
  if (!problem.agents[agent].on_duty) return say(Reason::kOffDuty, WhyOffDuty(problem, agent));
  if (verdicts.empty()) return say(Reason::kNobody, "is idle: no task is open");
  const Verdict& closest = verdicts[0];
  const std::string task = Quoted(problem.tasks[closest.task].id);
  if (closest.obstacles == 0) {
    const std::string why = TaskExplainer(world, closest.task, 0).Explain().summary;
    return say(Reason::kFeasible, absl::StrCat("is idle, though nothing keeps it from ", task, ". ", why));
  }
  result.late_by = closest.late_by;
  return say(FirstOf(closest.obstacles),
             absl::StrCat("is idle. At its closest task, ", task, ", ", Sentence(world, Named(world, closest))));
}

}  // namespace muster
