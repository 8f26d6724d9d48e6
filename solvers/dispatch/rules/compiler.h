#pragma once

#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "solvers/dispatch/route/day.h"
#include "solvers/world/rules.h"

namespace muster::dispatch {

// Keeps a Day in step with the problem, one task or agent at a time. No route may hold a stop that is compiled or
// forgotten. Not thread-safe.
class Compiler {
 public:
  Compiler(State& state, Day& day) : state_(state), problem_(state.problem), day_(day) {}

  // Call when a task or an agent has come or changed, before anything is compiled: they note whom it names.
  void Register(TaskIndex task);
  void Register(AgentIndex agent);
  // The caller has just set the agent's `first_stops`. Until the next ForgetRedirections, even those that depend on
  // other jobs are put first. Later, one that its ties have moved from there is only reserved.
  void NoteRedirection(AgentIndex agent) { redirected_.insert(agent); }
  void ForgetRedirections() { redirected_.clear(); }
  bool HasNewFirstStops(AgentIndex agent) const { return first_stops_[agent] != problem_.agents[agent].first_stops; }
  // The open tasks that are `after` this one, or that it is after.
  std::vector<TaskIndex> Linked(TaskIndex task) const;
  // The open tasks of the agent's `first_stops`, as last registered.
  std::vector<TaskIndex> FirstStopTasks(AgentIndex agent) const;

  // A pin that can no longer be followed lapses here.
  void Compile(TaskIndex index);
  void Compile(AgentIndex index);
  // Only what the clock changes: where the vehicle starts from, when, and its breaks. Says whether any has.
  bool RefreshStart(AgentIndex index);
  void Forget(TaskIndex task);
  void Forget(AgentIndex agent);
  // Every agent has to be compiled after this.
  void ForgetTravel();

  // The first stops of the agents that name a task.
  std::span<const AgentIndex> AgentsThatBeginWith(const std::string& task) const;

 private:
  // What a task holds in the Day.
  struct Holdings {
    bool is_compiled = false;
    std::vector<StopId> stops;
    std::vector<std::string> after;
  };

  // In compile_task.cc.
  void CompileLinks(TaskIndex index, Request& request, Window& bounds) const;
  void AddJobs(TaskIndex index, Request& request, Window bounds);
  JobId AddJob(TaskIndex index, size_t need, bool is_picked_up, Window bounds);
  StopId AddStop(Stop stop, const std::optional<Location>& location, std::span<const Window> windows, Window bounds);
  bool MayGo(const Request& request, AgentIndex agent, bool is_forced) const;
  // For a first stop: whether its ties have moved it from the front of the agent's route.
  bool IsDisplaced(TaskIndex task, AgentIndex agent) const;
  // False if the delivery is no longer the agent's to make.
  bool ClaimLoad(TaskIndex index, Request& request, AgentIndex agent);
  void ClaimJobs(TaskIndex index, Request& request);
  bool ClaimFor(Request& request, AgentIndex agent, Claim claim);
  void Release(TaskIndex task);

  StopId NewStop();
  void FreeStop(StopId id);
  void Count(const Stop& stop, int sign);
  void Place(StopId id, const std::optional<Location>& location);
  void CountTier(uint32_t tier, int sign);
  // False if there are more different skills than bits.
  bool AddSkills(std::span<const SkillNeed> skills, uint64_t& bits);
  int DimensionOf(const std::string& name);
  void SetTravel(const Agent& agent, Vehicle& vehicle);
  void SetLimits(const Agent& agent, Vehicle& vehicle);

  State& state_;
  Problem& problem_;
  Day& day_;

  IndexMap<TaskIndex, Holdings> holdings_;
  IndexMap<AgentIndex, std::vector<std::string>> first_stops_;
  IndexSet<AgentIndex> redirected_;
  absl::flat_hash_map<std::string, std::vector<TaskIndex>> successors_;  // By the id that they name.
  absl::flat_hash_map<std::string, std::vector<AgentIndex>> beginners_;  // Likewise.

  std::vector<StopId> free_stops_;
  std::vector<JobId> free_jobs_;
  std::vector<StopId> reusable_;  // The stops that the task in hand had, the last first.
  uint64_t serials_ = 0;
  std::array<int, kHighestTier + 1> tier_counts_{};
  std::vector<SkillNeed> skills_;  // By bit.
  absl::flat_hash_map<std::string, int> dimensions_;
  absl::node_hash_map<const TravelTable*, std::vector<int32_t>> rows_;  // See Vehicle::rows.
};

}  // namespace muster::dispatch
