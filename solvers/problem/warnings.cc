#include "solvers/problem/warnings.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

std::string Squeezed(const std::string& name) {
  std::string squeezed = absl::StrReplaceAll(absl::AsciiStrToLower(name), {{"\xc2\xa0", ""}});  // A no-break space.
  std::erase_if(squeezed, absl::ascii_isspace);
  return squeezed;
}

}  // namespace

void TaskWarner::Add(const AgentSpec& agent) {
  for (const auto& [name, level] : agent.skills) {
    const auto [levels, is_new] = levels_.try_emplace(name);
    levels->second.push_back(level);
    if (is_new) spellings_.emplace(Squeezed(name), name);
  }
}

std::optional<std::string> TaskWarner::SkillWarning(const SkillNeed& need) const {
  const std::string lead = absl::StrCat(" needs the skill ", Quoted(need.name));
  if (const auto found = levels_.find(need.name); found != levels_.end()) {
    size_t qualified = 0;
    for (const double level : found->second) {
      if (level >= need.min_level && ++qualified >= need.count) return std::nullopt;
    }
    if (qualified > 0) return absl::StrCat(lead, " in ", need.count, " agents, and the fleet has only ", qualified);
    return absl::StrCat(lead, " at level ", need.min_level, ", which nobody has; the highest is ",
                        std::ranges::max(found->second));
  }
  const auto similar = spellings_.find(Squeezed(need.name));
  return absl::StrCat(lead, ", which nobody has",
                      similar == spellings_.end() ? ""
                                                  : absl::StrCat("; agents have ", Quoted(similar->second),
                                                                 ", which differs in spaces or case"));
}

std::vector<std::string> TaskWarner::WarningsOf(const TaskSpec& task, Seconds now) const {
  std::vector<std::string> warnings;
  if (IsAlreadyLate(task, now)) {
    warnings.push_back(task.windows.empty() ? PastDeadlineWarning(task.id, task.deadline, now)
                                            : ClosedWindowWarning(task.id, ExpiryOf(task), now));
  } else if (ClosingTime(task.windows) < task.release) {
    warnings.push_back(ClosedWindowWarning(task.id, ExpiryOf(task), task.release));
  } else if (task.deadline < task.release) {
    warnings.push_back(absl::StrCat("task ", Quoted(task.id), " has a deadline of ", task.deadline,
                                    ", which is already past at its release of ", task.release));
  }
  const auto check = [&](const std::vector<SkillNeed>& skills) {
    for (const SkillNeed& skill : skills) {
      if (const auto warning = SkillWarning(skill))
        warnings.push_back(absl::StrCat("task ", Quoted(task.id), *warning));
    }
  };
  check(task.demand.skills);
  for (const Need& need : task.needs) check(need.skills);
  return warnings;
}

std::string PastDeadlineWarning(const std::string& task, Seconds deadline, Seconds now) {
  return absl::StrCat("task ", Quoted(task), " has a deadline of ", deadline, ", which is already past at ", now,
                      "; a deadline is a time on the instance's clock, not a length of time");
}

std::string ClosedWindowWarning(const std::string& task, Seconds closed_at, Seconds now) {
  return absl::StrCat("task ", Quoted(task), " has a last window that closes at ", closed_at,
                      ", which is already past at ", now,
                      "; a window is given in times on the instance's clock, not in lengths of time");
}

std::vector<std::string> WarningsOf(const ProblemSpec& problem) {
  constexpr size_t kMaxWarnings = 20;
  TaskWarner warner;
  for (const AgentSpec& agent : problem.agents) warner.Add(agent);
  std::vector<std::string> warnings;
  size_t left_out = 0;
  for (const TaskSpec& task : problem.tasks) {
    for (std::string& warning : warner.WarningsOf(task, problem.config.start_time)) {
      warnings.size() < kMaxWarnings ? warnings.push_back(std::move(warning)) : void(++left_out);
    }
  }
  if (left_out > 0) warnings.push_back(absl::StrCat(left_out, " more warnings of past deadlines or missing skills"));
  return warnings;
}

}  // namespace muster
