// A problem as solvers see it: released tasks only, addressed by index.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/base/index.h"
#include "solvers/base/roster.h"
#include "solvers/problem/config.h"
#include "solvers/problem/footprint.h"
#include "solvers/problem/model_traits.h"
#include "solvers/problem/specs.h"
#include "solvers/problem/tiers.h"
#include "solvers/problem/visit.h"
#include "solvers/travel/travel_times.h"

namespace muster {

// What position reports have shown of an agent, and what they have not.
struct AgentReports {
  // Its last report moved it no further than noise would.
  bool is_standing = false;
  // Timed models: no report has placed it at the task in hand, so its arrival there is only an estimate.
  bool arrival_is_estimated = false;
  // The work there that rests on that estimate, and is taken back if a report places it elsewhere.
  double unconfirmed_work = 0;
};

// How far an agent with a schedule is into its shift. proto/muster/v1/state.proto gives the meaning of each field.
struct ShiftProgress {
  Seconds departs_at = 0;
  std::optional<Seconds> turned_out_at;
  std::optional<Seconds> set_out_at;
  Seconds idle_since = 0;
  bool has_served = false;
  bool has_begun = false;
  uint32_t last_break_count = 0;
  Seconds last_break = 0;
  Seconds busy_seconds = 0;
  NamedNumbers peak_loads;
};

// In the timed models, `location` is where the agent was at `located_at`; WorldView::Position gives where it is.
// `place` is empty: the location's landmarks stand in for it.
struct Agent : AgentSpec, AgentReports {
  uint64_t key = 0;     // A hash of the id, for ties and draws that must not depend on the order of the input.
  uint64_t serial = 0;  // Rises in the order in which items were added or released.
  Seconds located_at = 0;
  std::vector<TaskIndex> candidacies;  // The tasks that have an edge to it, in no order.
  std::vector<TaskIndex> listings;     // The tasks that list it, whether or not it may serve them.
  std::vector<TaskIndex> pins;         // At most one, unless the model has capacities or schedules.
  double room = 0;                     // The capacity that its pins leave to the solver.
  const TravelTable* table = nullptr;  // Of its profile.
  Seconds heard_at = 0;
  bool on_duty = true;       // It is available, in its shift, and has been heard from in time.
  uint32_t lowest_tier = 0;  // Growth model: it is wanted for tasks of this tier.
  ShiftProgress shift;
  // Growth model: the tasks above this tier have no use for it.
  uint32_t highest_tier = kHighestTier;
};

// A candidate of a task.
struct Edge {
  AgentIndex agent;
  uint32_t covers = 0;  // Of a derived candidate: bit i is set if it has the i-th skill that has a count.
  double value = 0;
  double load = 1;

  bool operator==(const Edge&) const = default;
};

// An agent's part in a task with a schedule, once no other agent can take it over.
struct Service {
  enum class Phase { kLoaded, kWorking, kCarrying, kDone };

  std::string agent;
  uint32_t need = 0;
  Phase phase = Phase::kLoaded;
  Seconds start = 0;  // From kWorking on.
  Seconds end = 0;
};

// What time has done to a task.
struct TaskProgress {
  Seconds visible_since = 0;
  Seconds measured_at = 0;
  std::optional<Seconds> first_arrival;
  // Of a growth that is fitted, since the last report and before it: see growth/rules/growth_fit.h.
  double exposure = 0;
  double earlier_exposure = 0;
  std::vector<Service> services;
  Window start_bounds;  // What completed tasks of its `after` have left.
};

// `offers` stands in for `candidates`, which is empty. In the timed models, `workload` is what was left at
// `measured_at`; WorldView::Remaining gives what is left.
struct Task : TaskSpec, TaskProgress {
  uint64_t key = 0;
  uint64_t serial = 0;
  std::vector<Edge> offers;   // As listed or derived. Bit i of `value_table`'s mask is offers[i].
  bool lists_offers = false;  // Their agents have it among their listings.
  // The offers that a solver may choose from, with the values that it is to go by: see untimed/edge_builder.h.
  std::vector<Edge> edges;
  std::vector<AgentIndex> pins;  // Those of `pinned`, and any that are held there for its tier.
  GroupIndex group;
  Footprint footprint;  // Its part of the problem's.
};

struct Group {
  std::string id;
  uint64_t key = 0;
  uint64_t serial = 0;
  std::vector<TaskIndex> tasks;
  uint32_t count = 0;  // As given: 0 is all.

  // How many tasks are served when any is. More than there are, once too many have been removed.
  size_t Needed() const { return count == 0 ? tasks.size() : count; }
};

// What keeps an agent from a task, wherever the two are.
enum class Bar { kNone, kOffDuty, kForbidden, kNoSkill, kPinnedElsewhere, kOtherTier };

// Whether the agent has the skills that every member needs.
bool HasSkills(const AgentSpec& agent, std::span<const SkillNeed> skills);
bool HasSkills(const AgentSpec& agent, const TaskSpec& task);

// Where a visit to the task is made. A drop-off that the task does not have is at the task itself.
const std::optional<Location>& LocationOf(const TaskSpec& task, VisitRole role);

// The last time at which a window is open; kNoDeadline without any.
Seconds ClosingTime(std::span<const Window> windows);

// The task's deadline, or the close of its last window.
inline Seconds ExpiryOf(const TaskSpec& task) { return std::min(task.deadline, ClosingTime(task.windows)); }

// When an agent that was last heard from at `heard_at` goes off duty, unless it is changed before.
Seconds EndOfDuty(const AgentSpec& agent, Seconds heard_at);

struct Problem {
  Config config;
  ModelTraits traits;
  Seconds now = 0;
  Roster<AgentIndex, Agent> agents;
  Roster<TaskIndex, Task> tasks;
  Roster<GroupIndex, Group> groups;
  Footprint footprint;
  TravelTimes travel;
  Tiers tiers;
  double switching_share = 0;  // Of the solver in use: see SolverType.

  // The first that applies.
  Bar BarOf(AgentIndex agent, TaskIndex task) const;
  bool MayServe(AgentIndex agent, TaskIndex task) const { return BarOf(agent, task) == Bar::kNone; }

  Traveller TravellerOf(AgentIndex agent) const { return {config.metric, agents[agent].speed, agents[agent].table}; }
  // The seconds that an agent needs between two places; kNever if there is no way.
  Seconds Travel(AgentIndex agent, const std::optional<Location>& from, const std::optional<Location>& to) const {
    return TravellerOf(agent).Trip(from, to);
  }
  // Timed models: the same to a task, but kNever too if the agent may not serve it, or its shift leaves no time there.
  Seconds Trip(AgentIndex agent, const std::optional<Location>& from, TaskIndex task) const;
  // Timed models: when the agent has to leave the task, to be at its base by the end of its shift. A task without a
  // location is done where the agent was before it, which is `from`.
  Seconds LeaveBy(AgentIndex agent, TaskIndex task, const std::optional<Location>& from) const;
  // The same for the task in hand.
  Seconds LeaveBy(AgentIndex agent, TaskIndex task) const { return LeaveBy(agent, task, agents[agent].location); }
  // By how many seconds the noise in the agent's position reports can change a trip.
  double NoiseSeconds(AgentIndex agent) const;

  // Deadline model: the priority that solvers are to go by.
  double WeightedPriority(TaskIndex task) const { return tasks[task].priority * tiers.weight(tasks[task].tier); }
  // What taking an agent off the task has to gain, in the same terms.
  double SwitchingCost(TaskIndex task) const {
    return config.solver.switching_cost.value_or(0) * (traits.weighs_tiers ? tiers.weight(tasks[task].tier) : 1);
  }

  // Whether only the caller's report ends the task.
  bool EndsByReport(TaskIndex task) const {
    return tasks[task].completion.value_or(config.completion) == Completion::kReported;
  }
};

}  // namespace muster
