// The ways in which a problem changes. proto/muster/v1/change.proto gives the meaning of each.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "solvers/problem/fields.h"
#include "solvers/problem/specs.h"

namespace muster {

struct Candidacy {
  std::string task;
  double value = 0;
  double load = 1;
  std::vector<double> value_table;
};

struct AddAgent {
  AgentSpec agent;
  std::vector<Candidacy> candidacies;
};

struct UpdateAgent {
  AgentSpec agent;
  std::vector<AgentField> fields;

  // Copies the named fields.
  void Patch(AgentSpec& target) const;
  bool Names(AgentField field) const;
};

struct RemoveAgent {
  std::string id;
};

struct AddTask {
  TaskSpec task;
};

struct UpdateTask {
  TaskSpec task;
  std::vector<TaskField> fields;

  // Copies the named fields.
  void Patch(TaskSpec& target) const;
  bool Names(TaskField field) const;
};

struct RemoveTask {
  std::string id;
};

struct CompleteTask {
  std::string id;
};

struct AddGroup {
  GroupSpec group;
};

struct RemoveGroup {
  std::string id;
};

struct SetSolver {
  std::string name;  // Empty: the current one.
  Parameters parameters;
  std::optional<uint64_t> seed;
  std::optional<double> switching_cost;

  SolverChoice Applied(const SolverChoice& current) const;
};

struct AdvanceClock {
  Seconds seconds = 0;
  bool relative = false;

  Seconds Target(Seconds now) const { return relative ? now + seconds : seconds; }
};

enum class PairRule { kFree, kPinned, kForbidden };

struct SetPair {
  std::string agent;
  std::string task;
  PairRule rule = PairRule::kFree;
  bool force = false;

  // The same as an update of the task, which is `current`.
  UpdateTask AsUpdate(const TaskSpec& current) const;
};

struct UpdateTravel : TravelSpec {};

struct SetCosts {
  Costs costs;
};

struct SetRoutes {
  std::vector<RouteSpec> routes;
};

using Change = std::variant<AddAgent, UpdateAgent, RemoveAgent, AddTask, UpdateTask, RemoveTask, CompleteTask, AddGroup,
                            RemoveGroup, SetSolver, AdvanceClock, SetPair, UpdateTravel, SetCosts, SetRoutes>;

// Changes that are applied together or not at all.
struct Batch {
  // How the caller wrote them, so that an error can point at the right one.
  enum class Origin { kSingle, kList, kProblem };

  std::vector<Change> changes;
  Origin origin = Origin::kList;
  // It rebuilds a stored problem, in which a task may be `after` one that has gone.
  bool is_stored = false;

  // Names a change in an error: `task "fire-12"`, `changes[3] task "fire-12"` or `tasks[3] "fire-12"`.
  std::string Label(size_t index) const;
};

// The changes that build a problem from nothing.
Batch ToBatch(ProblemSpec problem);

}  // namespace muster
