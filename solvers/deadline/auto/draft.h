// The plan that the search works on: the standing allocation, read a route at a time as the search comes to it, with
// the search's own edits on top. Starting afresh costs nothing, so the draft never has to follow the clock or a change.
//
// A task is planned only if its routes complete it. Work that has begun on such a task is locked, unless the config
// allows interrupting it. Not thread-safe.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/deadline/auto/route.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster::routes {

using Crew = absl::InlinedVector<AgentIndex, 2>;

struct Job {
  Waypoint place;
  uint8_t tier = 0;
  double work = 0;
  double priority = 0;
  Time deadline = 0;
  bool is_fixed = false;     // It is under way or held, is completed with a pinned agent, or awaits its report.
  bool is_choosy = false;    // It needs skills, or forbids an agent.
  bool has_company = false;  // Agents are bound to it that cannot complete it. They are not in `crew`.
  double switching_cost = 0;
  Crew crew;
  // The last service that the draft worked out, and the work rate for which it holds.
  Time service = 0;
  double service_rate = 0;

  bool IsWanted() const { return crew.empty() && !is_fixed; }
  // Without its times.
  Stop AsStop(TaskIndex task) const { return {.task = task, .tier = tier, .place = place}; }
};

class Draft {
 public:
  explicit Draft(const WorldView& world)
      : world_(world), weighs_switching_(world.problem().config.solver.switching_cost > 0) {}

  const WorldView& world() const { return world_; }

  // Forgets all edits. Needed whenever the world has changed or its clock has moved.
  void Restart();

  // References are valid until the next Restart.
  [[gnu::always_inline]] const Route& route(AgentIndex agent) { return Loaded(agent).route; }
  [[gnu::always_inline]] const Job& job(TaskIndex task) { return Loaded(task).job; }

  // The next two are for inner loops, which already hold the agent's route and the task's job.
  // How long the agent needs for the task alone.
  Time Service(AgentIndex agent, const Route& its_route, TaskIndex task, const Job& its_job) {
    return its_job.service_rate == its_route.start().work_rate ? its_job.service : FindService(agent, task);
  }
  // By when the agent has to be done with the task; negative if it may not serve it.
  Time LatestEnd(AgentIndex agent, const Route& its_route, TaskIndex task, const Job& its_job) const {
    return its_job.is_choosy || its_route.start().has_shift() ? FindLatestEnd(agent, task) : its_job.deadline;
  }
  // False if the agent has overrun its task in hand, and this one can wait for it no longer (hand_over.h).
  bool MayWaitFor(AgentIndex agent, TaskIndex task) {
    return !route(agent).start().is_overrunning || MayWaitForOverrun(agent, task);
  }
  // Whether the task is worth the switching cost of the one that the agent has in hand.
  bool IsWorthDiverting(AgentIndex agent, const Job& wanted) {
    if (!weighs_switching_ || !route(agent).KeepsCurrent()) return true;
    const Job& current = job(route(agent).start().current);
    return wanted.tier != current.tier ? wanted.tier > current.tier : wanted.priority > current.switching_cost;
  }
  // Whether the members of a coalition have to arrive exactly when they are planned to.
  bool NeedsPunctuality() const { return world_.problem().config.rates.rule != RateRule::kAdditive; }

  // Puts a stop on a route, unless that makes one of its tier or above late. Those of lower tiers are displaced.
  bool Add(AgentIndex agent, size_t position, const Stop& stop);
  // Takes tasks off all their routes, and with them any that could only be reached in time by way of them.
  void Remove(std::span<const TaskIndex> tasks);
  // The tasks that have been taken off as a side effect. The caller empties it.
  std::vector<TaskIndex>& displaced() { return displaced_; }

  // Exchanges the stops from these positions on, if the agents work alike and every stop stays on time.
  bool SwapTails(AgentIndex a, AgentIndex b, size_t from_a, size_t from_b);

  // The tier whose priority the search is trading. Higher tiers may only gain, and lower ones do not count.
  uint32_t tier() const { return tier_; }
  // Only while deficit() is 0.
  void set_tier(uint32_t tier) { tier_ = tier; }

  // A trial is a run of edits that is kept or undone as a whole.
  void BeginTrial();
  // Compares the tiers above tier(), from the highest, each by its priority and then by the sum of its arrival times.
  // Positive if the trial is better in the first that differs, negative if it is worse.
  int CompareHigherTiers() const;
  // Both are of tier(). The gain is in priority, less switching costs.
  double TrialGain() const;
  double TrialCost(const Weights& weights) const;
  // The routes that it has edited.
  std::span<const AgentIndex> TrialAgents() const { return {trial_agents_.begin(), trial_agents_.end()}; }
  // The tasks whose crews it has edited, and whether one of those was planned before.
  std::span<const TaskIndex> TrialTasks() const { return {trial_tasks_.begin(), trial_tasks_.end()}; }
  bool WasPlanned(TaskIndex task) const { return !jobs_[task].before.empty(); }
  // Whether it has made a stop late that cannot be given up. It then has to be undone.
  bool is_broken() const { return is_broken_; }
  void UndoTrial();
  // Says whether the draft is now better in a higher tier, or has more priority, than it ever was or had.
  bool KeepTrial();
  // The priority that kept trials have lost since then.
  double deficit() const { return deficit_; }

  // Goes back to the best draft, and proposes its routes that differ from the standing ones. Restart has to follow.
  void Propose(Proposal& proposal);

 private:
  struct RouteEntry {
    uint64_t epoch = 0;
    Route route;
    Route before;  // As before the trial.
    Route best;    // As in the best draft.
  };
  struct JobEntry {
    uint64_t epoch = 0;
    Job job;
    Crew before;
    // For an overrun of its own tier or above, and for one of a lower tier.
    std::array<std::optional<bool>, 2> may_wait;
    std::optional<Location> located;  // What `job.place` was worked out from.
  };

  // The search's inner loops call these, and in a unity build the compiler would not inline them.
  [[gnu::always_inline]] RouteEntry& Loaded(AgentIndex agent) {
    RouteEntry& entry = routes_[agent];
    if (entry.epoch != epoch_) Load(agent, entry);
    return entry;
  }
  [[gnu::always_inline]] JobEntry& Loaded(TaskIndex task) {
    JobEntry& entry = jobs_[task];
    if (entry.epoch != epoch_) Load(task, entry);
    return entry;
  }
  void Load(AgentIndex agent, RouteEntry& entry);
  void Load(TaskIndex task, JobEntry& entry);
  Time FindService(AgentIndex agent, TaskIndex task);
  Time FindLatestEnd(AgentIndex agent, TaskIndex task) const;
  bool MayWaitForOverrun(AgentIndex agent, TaskIndex task);
  void TakeOff(TaskIndex task);
  void DropLateStops();
  Route& Edit(AgentIndex agent);
  Crew& EditCrew(TaskIndex task);

  const WorldView& world_;
  const bool weighs_switching_;
  uint32_t tier_ = 0;
  std::vector<TaskIndex> displaced_;
  uint64_t epoch_ = 0;
  IndexMap<AgentIndex, RouteEntry> routes_;
  IndexMap<TaskIndex, JobEntry> jobs_;
  IndexSet<AgentIndex> edited_;
  IndexSet<AgentIndex> trial_agents_;
  IndexSet<TaskIndex> trial_tasks_;
  bool is_broken_ = false;
  double deficit_ = 0;
  IndexSet<AgentIndex> strayed_agents_;  // From the best draft.
  // Scratch.
  IndexSet<AgentIndex> shortened_;
  std::vector<TaskIndex> tasks_;
};

}  // namespace muster::routes
