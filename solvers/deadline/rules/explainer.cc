#include "solvers/deadline/rules/explainer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/timed/pairs.h"

namespace muster {
namespace {

class DeadlineReasons final : public Explainer {
 public:
  void Judge(const WorldView& world, Verdict& verdict) const override {
    JudgeTrip(world, verdict);
    if (!verdict.arrival) return;
    const Task& task = world.problem().tasks[verdict.task];
    Worksite work(world.problem(), verdict.task, world.Remaining(verdict.task), world.now());
    work.Join(verdict.agent, *verdict.arrival);
    const Seconds end = work.Finish();
    verdict.Note(Reason::kTooLate, end > task.deadline);
    verdict.Note(Reason::kNotWorthIt, task.priority == 0);
    if (end < kNever && task.deadline != kNoDeadline) verdict.late_by = std::max<Seconds>(0, end - task.deadline);
    JudgeShift(world, end, verdict);
  }

  bool IsServed(const WorldView& world, TaskIndex task) const override { return world.OutlookOf(task).completes; }

  // Where nobody can do it alone: what all who can help would achieve together.
  std::optional<Cause> WhyUnassigned(const WorldView& world, TaskIndex task,
                                     std::span<const Verdict> verdicts) const override {
    if (verdicts[0].lasting() == 0) return std::nullopt;
    const Problem& problem = world.problem();
    const Seconds deadline = problem.tasks[task].deadline;
    std::vector<Verdict> able;
    for (const Verdict& verdict : verdicts) {
      if (verdict.lasting() == Only(Reason::kTooLate)) able.push_back(verdict);
    }
    if (able.empty()) return std::nullopt;
    Seconds earliest = able[0].late_by > 0 ? deadline + able[0].late_by : kNever;
    std::ranges::sort(able, {}, [&](const Verdict& v) { return std::pair(*v.arrival, problem.agents[v.agent].key); });
    Worksite work(problem, task, world.Remaining(task), problem.now);
    for (const Verdict& member : able) {
      if (*member.arrival >= work.Finish()) break;
      work.Join(member.agent, *member.arrival);
      if (work.Finish() <= deadline) return AbleTeam(world, task, work.members());
      earliest = std::min(earliest, work.Finish());
    }
    if (earliest == kNever || deadline == kNoDeadline) return std::nullopt;
    const Seconds late_by = earliest - deadline;
    return Cause{
        Reason::kTooLate,
        absl::StrCat("nobody can finish it in time; if all who can help went now, it would be ", late_by, " s late"),
        late_by};
  }

  std::string Caveat(const WorldView& world, TaskIndex task) const override {
    const Outlook outlook = world.OutlookOf(task);
    if (!outlook.completes || outlook.end > world.problem().tasks[task].deadline)
      return "It will not be done by its deadline";
    return outlook.awaits_report ? absl::StrCat("It was due to end at ", outlook.end, ", and awaits its report") : "";
  }
};

}  // namespace

const Explainer& DeadlineExplainer() {
  static const DeadlineReasons explainer;
  return explainer;
}

}  // namespace muster
