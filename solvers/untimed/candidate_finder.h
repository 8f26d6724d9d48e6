// Derives the candidates of the tasks that have a `value`, and keeps them current as agents move, join and leave.
//
// A task's candidates are the nearest qualified agents within its range: so many for the team, and as many again for
// each counted skill, so that a rare skill is found however far off it is. Equal distances are ordered by a hash of
// both ids, which spreads tasks without locations over the fleet. Nearer newcomers do not push out an agent that
// is on the task, so that they alone never break up a team; but for that, the offers depend only on the problem.
//
// Cost: each task is filed under the disc that holds its candidates, so a change of an agent visits only the tasks that
// it was or might now be a candidate of. A task or an agent without a location is compared with all. Not thread-safe.
#pragma once

#include <compare>
#include <limits>
#include <vector>

#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/rules.h"

namespace muster {

class CandidateFinder {
 public:
  explicit CandidateFinder(State& state)
      : problem_(state.problem),
        allocation_(state.allocation),
        agent_places_(problem_.config.metric),
        task_discs_(problem_.config.metric) {}

  void AfterUpdate(AgentIndex agent) { moved_.insert(agent); }
  void AfterUpdate(TaskIndex task);
  void BeforeRemove(AgentIndex agent);
  void BeforeRemove(TaskIndex task);

  // Brings the offers up to date, and adds the tasks whose offers changed to `changed`.
  void Refresh(IndexSet<TaskIndex>& changed);

 private:
  static constexpr double kAnyDistance = std::numeric_limits<double>::infinity();

  struct Rank {
    double distance = kAnyDistance;
    uint64_t draw = std::numeric_limits<uint64_t>::max();

    auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Applicant {
    Rank rank;
    AgentIndex agent;
    uint32_t covers = 0;
    Seconds trip = 0;
  };

  Rank RankOf(AgentIndex agent, const Task& task) const;
  // Empty unless the agent is qualified and may serve, covers `skills`, and can get there.
  std::optional<Applicant> Application(AgentIndex agent, TaskIndex index, uint32_t skills) const;
  void MarkCandidacies(AgentIndex agent);
  void Refile(AgentIndex agent, IndexSet<TaskIndex>& changed);
  // Brings one agent's offer up to date. Returns false if that could change who else is a candidate.
  bool Patch(AgentIndex agent, TaskIndex index, IndexSet<TaskIndex>& changed);
  Edge OfferOf(const Task& task, const Applicant& applicant) const;
  // Appends the best applicants that cover `skills`, and returns the worst rank that would be among them.
  Rank Shortlist(TaskIndex index, uint32_t skills, std::vector<Applicant>& chosen) const;
  std::vector<Edge> Derive(TaskIndex index);

  Problem& problem_;
  const Allocation& allocation_;
  SpatialIndex agent_places_;
  IndexSet<AgentIndex> placeless_agents_;
  SpatialIndex task_discs_;
  IndexSet<TaskIndex> discless_tasks_;  // Those that any place could serve.
  IndexSet<TaskIndex> derived_;
  IndexMap<TaskIndex, Rank> cutoffs_;
  IndexSet<AgentIndex> moved_;  // Not filed yet. They stay here while no task is derived.
  IndexSet<TaskIndex> stale_;
  IndexSet<TaskIndex> visited_;  // Scratch.
};

}  // namespace muster
