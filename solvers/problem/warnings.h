// What is legal in a problem, but is most likely a mistake.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/problem.h"

namespace muster {

// Warns of a deadline that is past before its task can start, and of a skill that no agent has. Not thread-safe.
class TaskWarner {
 public:
  // Call for each agent, before any task.
  void Add(const AgentSpec& agent);

  // One sentence for each mistake. `now` is when the task is first known.
  std::vector<std::string> WarningsOf(const TaskSpec& task, Seconds now) const;

 private:
  std::optional<std::string> SkillWarning(const SkillNeed& need) const;

  std::map<std::string, std::vector<double>, std::less<>> levels_;  // Of each agent that has the skill.
  std::map<std::string, std::string> spellings_;  // The agents' skills, by their names without case or white space.
};

// Whether the task's deadline leaves no time for its work.
inline bool IsAlreadyLate(const TaskSpec& task, Seconds now) {
  return ExpiryOf(task) < now || (ExpiryOf(task) == now && task.workload > 0);
}

std::string PastDeadlineWarning(const std::string& task, Seconds deadline, Seconds now);
std::string ClosedWindowWarning(const std::string& task, Seconds closed_at, Seconds now);

// The warnings of a whole problem at its start time. A long list is cut short, and says so.
std::vector<std::string> WarningsOf(const ProblemSpec& problem);

}  // namespace muster
