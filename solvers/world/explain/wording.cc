#include "solvers/world/explain/wording.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/base/text.h"
#include "solvers/world/explain/explainer.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

std::string JoinedWithAnd(std::vector<std::string> parts) {
  if (parts.size() < 2) return parts.empty() ? "" : parts[0];
  const std::string last = std::move(parts.back());
  parts.pop_back();
  return absl::StrCat(absl::StrJoin(parts, ", "), " and ", last);
}

std::string SkillsOf(const Task& task) {
  std::vector<std::string> skills;
  for (const SkillNeed& need : task.demand.skills) {
    skills.push_back(Quoted(need.name) + (need.min_level > 0 ? absl::StrCat(" at level ", need.min_level) : ""));
  }
  return task.needs.empty() ? JoinedWithAnd(std::move(skills)) : "the skills for a place in its crew";
}

std::string Clause(const Problem& problem, const Pairing& pairing, Reason obstacle) {
  const Task& task = problem.tasks[problem.tasks.Find(pairing.task)];
  switch (obstacle) {
    case Reason::kNotCandidate:
      return task.demand.value ? "is not among the max_candidates that can come soonest" : "is not a listed candidate";
    case Reason::kNoSkill:
      return "does not have " + SkillsOf(task);
    case Reason::kForbidden:
      return "is forbidden there";
    case Reason::kOffDuty:
      return WhyOffDuty(problem, problem.agents.Find(pairing.agent));
    case Reason::kUnreachable:
      return "has no way there";
    case Reason::kOutOfRange:
      return "is out of range";
    case Reason::kTooLate:
      return pairing.late_by > 0 ? absl::StrCat("would finish ", pairing.late_by, " s late") : "would never finish";
    case Reason::kShiftEnds:
      return "has too little of its shift left";
    case Reason::kTooHeavy:
      return "has too little capacity";
    case Reason::kNotWorthIt:
      return "would add nothing";
    case Reason::kPinnedElsewhere:
      return "is pinned to " + ListOfIds(pairing.busy_with);
    case Reason::kHigherTier:
      return "is kept for a higher tier";
    case Reason::kServed:
      return "is not needed there";
    default:
      return "is on " + ListOfIds(pairing.busy_with);
  }
}

}  // namespace

std::string ListOfIds(const std::vector<std::string>& ids) {
  constexpr size_t kMaxNamed = 5;
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min(ids.size(), kMaxNamed); ++i) parts.push_back(Quoted(ids[i]));
  if (ids.size() > kMaxNamed) parts.push_back(absl::StrCat(ids.size() - kMaxNamed, " more"));
  return JoinedWithAnd(std::move(parts));
}

std::string Sentence(const WorldView& world, const Pairing& pairing) {
  std::vector<std::string> clauses;
  for (const Reason obstacle : pairing.obstacles) {
    std::string own = TypeOf(world.problem().config.model).explainer->Clause(world, pairing, obstacle);
    clauses.push_back(own.empty() ? Clause(world.problem(), pairing, obstacle) : std::move(own));
  }
  if (clauses.empty()) {
    if (pairing.arrival)
      clauses.push_back(absl::StrCat("is ", std::max<Seconds>(0, *pairing.arrival - world.now()), " s away"));
    if (pairing.value) clauses.push_back(absl::StrCat("has a value of ", *pairing.value));
    if (pairing.cost) clauses.push_back(absl::StrCat("would add a cost of ", *pairing.cost));
  }
  return absl::StrCat(Quoted(pairing.agent), " ", JoinedWithAnd(std::move(clauses)));
}

std::string SentenceForAll(const Task& task, Reason reason) {
  switch (reason) {
    case Reason::kNotCandidate:
      return "it has no candidates";
    case Reason::kNoSkill:
      return "nobody has " + SkillsOf(task);
    case Reason::kOffDuty:
      return "nobody who could serve it is on duty";
    case Reason::kUnreachable:
      return "nobody has a way there";
    case Reason::kOutOfRange:
      return "nobody is in range";
    case Reason::kNotWorthIt:
      return "serving it would add nothing";
    default:
      return "nobody can serve it";
  }
}

std::string WhyOffDuty(const Problem& problem, AgentIndex agent) {
  const Agent& absentee = problem.agents[agent];
  if (absentee.unavailable) return "is unavailable";
  if (absentee.shift_end && *absentee.shift_end <= problem.now)
    return absl::StrCat("ended its shift at ", *absentee.shift_end);
  return absl::StrCat("has not been heard from for ", problem.now - absentee.heard_at, " s");
}

}  // namespace muster
