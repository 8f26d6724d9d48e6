// Derives the candidates of the tasks that have a `value`, and keeps them current as agents move, join and leave.
//
// A task's shortlist is the qualified agents within its range that can come soonest: so many for the team, and as many
// again for each counted skill, so that a rare skill is found however far off it is. Equal trips are ordered by
// distance and then by a hash of both ids, which spreads tasks without locations over the fleet. A task's offers are
// its shortlist, the agents that it has, and any that ShortlistExtender has added.
//
// Cost: each task is filed under the disc that holds its shortlist, so a change of an agent visits only the tasks that
// it was or might now be a candidate of. A task or an agent without a location is compared with all, and an agent with
// listed travel times with all whose shortlist is full. Not thread-safe.
#pragma once

#include <compare>
#include <limits>
#include <vector>

#include "solvers/travel/reach_index.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/rules.h"

namespace muster {

// The offer that an agent makes to a task with derived candidates, if its trip takes so long.
Edge DerivedOffer(const Problem& problem, AgentIndex agent, TaskIndex task, Seconds trip);

// How far from its task a pinned agent may be: the arrival radius beyond the range, so that noise ends no pin.
double RangeOfPin(const Config& config, const Demand& demand);

class CandidateFinder {
 public:
  static constexpr double kAnyDistance = std::numeric_limits<double>::infinity();

  // The least is the best.
  struct Rank {
    Seconds trip = kNever;
    double distance = kAnyDistance;
    uint64_t draw = std::numeric_limits<uint64_t>::max();

    auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Applicant {
    Rank rank;
    AgentIndex agent;
    uint32_t covers = 0;
  };

  explicit CandidateFinder(State& state)
      : problem_(state.problem),
        allocation_(state.allocation),
        agents_(problem_.config.metric),
        task_discs_(problem_.config.metric) {}

  void AfterUpdate(AgentIndex agent) { moved_.insert(agent); }
  void AfterUpdate(TaskIndex task);
  void BeforeRemove(AgentIndex agent);
  void BeforeRemove(TaskIndex task);

  // Brings the offers up to date, and adds the tasks whose offers changed to `changed`.
  void Refresh(IndexSet<TaskIndex>& changed);

  // The tasks whose shortlist may have left a qualified agent out.
  const IndexSet<TaskIndex>& full_lists() const { return full_lists_; }
  // Whether a list has ever been full whose length the caller has not set.
  bool has_cut_a_list() const { return has_cut_a_list_; }
  // For such a task: the worst rank on the team's list.
  const Rank& cutoff(TaskIndex task) const { return team_cutoffs_[task]; }
  // The agents on duty.
  ReachIndex& agents() { return agents_; }
  // Empty unless the agent is qualified and may serve, covers `skills`, and can get there.
  std::optional<Applicant> Application(AgentIndex agent, TaskIndex index, uint32_t skills) const;
  // For an agent that has no offer there. It stands until the task's offers are next derived.
  void AddOffer(TaskIndex index, const Applicant& applicant);

 private:
  void MarkCandidacies(AgentIndex agent);
  void Refile(AgentIndex agent, IndexSet<TaskIndex>& changed);
  // Brings one agent's offer up to date. Returns false if that could change who else is a candidate.
  bool Patch(AgentIndex agent, TaskIndex index, IndexSet<TaskIndex>& changed);
  // Appends the best applicants that cover `skills`, and returns the worst rank among them if there is no room for
  // more.
  Rank Shortlist(TaskIndex index, uint32_t skills, std::vector<Applicant>& chosen);
  void FileTask(TaskIndex index, const Rank& cutoff);
  std::vector<Edge> Derive(TaskIndex index);

  Problem& problem_;
  const Allocation& allocation_;
  ReachIndex agents_;
  double disc_speed_ = 0;  // The discs hold for agents up to this speed.
  SpatialIndex task_discs_;
  IndexSet<TaskIndex> discless_tasks_;  // Those that any place could serve.
  IndexSet<TaskIndex> derived_;
  IndexSet<TaskIndex> full_lists_;
  bool has_cut_a_list_ = false;
  IndexMap<TaskIndex, Rank> team_cutoffs_;
  IndexMap<TaskIndex, Rank> cutoffs_;  // The worst over the lists of the team and of each counted skill.
  IndexSet<AgentIndex> moved_;         // Not filed yet. They stay here while no task is derived.
  IndexSet<TaskIndex> stale_;
  IndexSet<TaskIndex> visited_;  // Scratch.
};

}  // namespace muster
