#include "solvers/world/explain/explanation.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"
#include "solvers/problem/pins.h"
#include "solvers/problem/warnings.h"
#include "solvers/world/explain/explainer.h"
#include "solvers/world/explain/wording.h"
#include "solvers/world/model.h"
#include "solvers/world/world.h"

namespace muster {
namespace {

const Explainer& ExplainerOf(const WorldView& world) { return *TypeOf(world.problem().config.model).explainer; }

// Puts the assigned pairs first, then those with the least in their way.
void SortClosestFirst(const Problem& problem, std::vector<Verdict>& verdicts) {
  std::ranges::sort(verdicts, {}, [&problem](const Verdict& verdict) {
    const Obstacles lasting = verdict.lasting();
    const bool is_stranger = (lasting & Only(Reason::kNotCandidate)) != 0;
    return std::tuple(!verdict.is_assigned, is_stranger, std::popcount(lasting), -std::countr_zero(lasting),
                      verdict.late_by, verdict.obstacles & kPassing, verdict.cost.value_or(-verdict.value.value_or(0)),
                      verdict.arrival.value_or(kNever), problem.agents[verdict.agent].serial,
                      problem.tasks[verdict.task].serial);
  });
}

Explanation WithPairings(const WorldView& world, const std::vector<Verdict>& verdicts, size_t runners_up) {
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

// For a task with agents, whose pairings `result` has.
void SummariseCrew(const WorldView& world, TaskIndex index, const std::vector<Verdict>& verdicts, Explanation& result) {
  const Task& task = world.problem().tasks[index];
  result.reason = task.pinned.empty() ? Reason::kAssigned : Reason::kPinned;
  result.summary = absl::StrCat(Quoted(task.id), " has ", ListOfIds(IdsOf(result.assigned, &Pairing::agent)));
  if (!task.pinned.empty()) absl::StrAppend(&result.summary, ", with ", ListOfIds(task.pinned), " pinned");
  absl::StrAppend(&result.summary, ". ", Sentence(world, result.assigned[0]));
  if (result.assigned.size() < verdicts.size()) {
    absl::StrAppend(&result.summary, "; the runner-up ",
                    Sentence(world, Named(world, verdicts[result.assigned.size()])));
  }
  if (const std::string caveat = ExplainerOf(world).Caveat(world, index); !caveat.empty()) {
    absl::StrAppend(&result.summary, ". ", caveat);
  }
}

Cause CauseOfClosest(const WorldView& world, TaskIndex task, const std::vector<Verdict>& verdicts) {
  const Verdict& closest = verdicts[0];
  if (closest.obstacles == 0) {
    return {Reason::kFeasible,
            Quoted(world.problem().agents[closest.agent].id) + " could serve it, but the solver has not chosen that"};
  }
  if (closest.obstacles == Only(Reason::kBusy)) return AbleTeam(world, task, {&closest.agent, 1});
  // Listed candidates are the only agents in question.
  Obstacles common = closest.lasting();
  for (const Verdict& verdict : verdicts) {
    if ((verdict.obstacles & Only(Reason::kNotCandidate)) == 0) common &= verdict.obstacles;
  }
  const Reason reason = FirstOf(common != 0 ? common : closest.obstacles);
  const Pairing pairing = Named(world, closest);
  const std::string lead = common != 0 ? SentenceForAll(world.problem().tasks[task], reason) : "nobody can serve it";
  return {reason,
          reason == Reason::kNotCandidate ? lead : absl::StrCat(lead, "; the closest, ", Sentence(world, pairing)),
          closest.late_by, pairing.busy_with};
}

Explanation ExplainOpenTask(const WorldView& world, TaskIndex task, size_t runners_up) {
  std::vector<Verdict> verdicts;
  for (const AgentIndex agent : world.problem().agents) verdicts.push_back(Judge(world, agent, task));
  SortClosestFirst(world.problem(), verdicts);
  Explanation result = WithPairings(world, verdicts, runners_up);
  if (!result.assigned.empty()) {
    SummariseCrew(world, task, verdicts, result);
    return result;
  }
  std::optional<Cause> cause = verdicts.empty() ? Cause{Reason::kNobody, "there are no agents"}
                                                : ExplainerOf(world).WhyUnassigned(world, task, verdicts);
  if (!cause) cause = CauseOfClosest(world, task, verdicts);
  result.reason = cause->reason;
  result.summary = absl::StrCat(Quoted(world.problem().tasks[task].id), " is unassigned: ", cause->sentence);
  result.late_by = cause->late_by;
  result.blocking_tasks = std::move(cause->blocking_tasks);
  return result;
}

Explanation WithWarnings(const Problem& problem, const TaskSpec& task, Explanation explanation) {
  TaskWarner warner;
  for (const AgentIndex agent : problem.agents) warner.Add(problem.agents[agent]);
  explanation.warnings = warner.WarningsOf(task, problem.now);
  return explanation;
}

}  // namespace

Cause AbleTeam(const WorldView& world, TaskIndex task, std::span<const AgentIndex> team) {
  Cause cause;
  std::vector<std::string> ids;
  for (const AgentIndex agent : team) {
    ids.push_back(world.problem().agents[agent].id);
    for (std::string& other : OtherTasks(world, agent, task)) {
      if (std::ranges::count(cause.blocking_tasks, other) == 0) cause.blocking_tasks.push_back(std::move(other));
    }
  }
  const bool is_free = cause.blocking_tasks.empty();
  cause.reason = is_free ? Reason::kFeasible : Reason::kBusy;
  cause.sentence = absl::StrCat(ListOfIds(ids), " could serve it, but ",
                                is_free ? "the solver has not chosen that" : "for " + ListOfIds(cause.blocking_tasks));
  return cause;
}

absl::StatusOr<Explanation> ExplainTask(const World& world, const std::string& id, size_t runners_up) {
  const Problem& problem = world.problem();
  if (const TaskIndex task = problem.tasks.Find(id)) {
    return WithWarnings(problem, problem.tasks[task], ExplainOpenTask(world, task, runners_up));
  }
  if (const TaskSpec* upcoming = world.upcoming().Find(id)) {
    return WithWarnings(problem, *upcoming,
                        {.reason = Reason::kNotReleased,
                         .summary = absl::StrCat(Quoted(id), " is unassigned: its release is at ", upcoming->release)});
  }
  const std::deque<LateTask>& late_tasks = world.history().late_tasks;
  const auto late = std::ranges::find(late_tasks, id, &LateTask::id);
  if (late == late_tasks.end()) return absl::NotFoundError("task " + Quoted(id) + " is not among the open tasks");
  const bool has_windows = problem.traits.has_schedules;
  return Explanation{
      .reason = Reason::kTooLate,
      .summary = absl::StrCat(Quoted(id), " has expired: its ", has_windows ? "last window" : "deadline",
                              " was past when it came"),
      .late_by = late->seen_at - late->deadline,
      .warnings = {(has_windows ? ClosedWindowWarning : PastDeadlineWarning)(id, late->deadline, late->seen_at)}};
}

absl::StatusOr<Explanation> ExplainAgent(const World& world, const std::string& id, size_t runners_up) {
  const Problem& problem = world.problem();
  const AgentIndex agent = problem.agents.Find(id);
  if (!agent) return absl::NotFoundError("agent " + Quoted(id) + " is not among the agents");
  std::vector<Verdict> verdicts;
  for (const TaskIndex task : problem.tasks) {
    Verdict& verdict = verdicts.emplace_back(Judge(world, agent, task));
    verdict.Note(Reason::kServed, !verdict.is_assigned && ExplainerOf(world).IsServed(world, task));
  }
  SortClosestFirst(problem, verdicts);
  Explanation result = WithPairings(world, verdicts, runners_up);
  const auto say = [&](Reason reason, const std::string& why) {
    result.reason = reason;
    result.summary = absl::StrCat(Quoted(id), " ", why);
    return result;
  };
  if (!result.assigned.empty()) {
    const bool is_pinned = HasCallersPin(problem, agent);
    return say(is_pinned ? Reason::kPinned : Reason::kAssigned,
               absl::StrCat(is_pinned ? "has a pin, and is on " : "is on ", ListOfIds(OtherTasks(world, agent, {}))));
  }
  if (!problem.agents[agent].on_duty) return say(Reason::kOffDuty, WhyOffDuty(problem, agent));
  if (verdicts.empty()) return say(Reason::kNobody, "is idle: no task is open");
  const Verdict& closest = verdicts[0];
  const std::string task = Quoted(problem.tasks[closest.task].id);
  if (closest.obstacles == 0) {
    const std::string why = ExplainOpenTask(world, closest.task, 0).summary;
    return say(Reason::kFeasible, absl::StrCat("is idle, though nothing keeps it from ", task, ". ", why));
  }
  result.late_by = closest.late_by;
  return say(FirstOf(closest.obstacles),
             absl::StrCat("is idle. At its closest task, ", task, ", ", Sentence(world, Named(world, closest))));
}

}  // namespace muster
