#pragma once

#include <span>
#include <vector>

#include "solvers/dispatch/route/day.h"
#include "solvers/world/rules.h"

namespace muster::dispatch {

// Writes what the agents have done into the problem and the history: trips made, stays begun and ended, loads taken on,
// and what all that has cost. It does not touch the Day, which it reads for prices. Not thread-safe.
class Follower {
 public:
  Follower(State& state, const Day& day) : state_(state), problem_(state.problem), day_(day) {}

  // Makes the agent's position its `location`, and pays for the way there. Call before its stays change.
  void Anchor(AgentIndex index);
  // Begins and ends the agent's stays whose times have come. Adds the tasks that this changes to `changed`.
  void Follow(AgentIndex index, std::vector<TaskIndex>& changed);
  // The caller says that the task is done. Ends the agent's stay there, if it has got there.
  void Finish(AgentIndex index, TaskIndex task);
  // The agent is out of service. What it has begun or has on board of `tasks` is left for others, where it is.
  void Abandon(AgentIndex index, std::span<const TaskIndex> tasks);

  // What Anchor would pay.
  double UnpaidCost(AgentIndex agent) const;
  // When Follow next has something to do for the agent, if its stays stand.
  Seconds NextStep(AgentIndex index) const;
  // Whether it should have started its next stop by now, and no report says that it is there.
  bool IsOverdue(AgentIndex agent) const;

 private:
  void Spend(AgentIndex index, Seconds driving, Seconds working);
  double CostOfEffort(AgentIndex index, Seconds driving, Seconds working) const;
  Seconds Homecoming(AgentIndex index) const;
  void SetOut(AgentIndex index);
  void Begin(AgentIndex index);
  void BeginBreak(AgentIndex index);
  void End(AgentIndex index, Seconds time);
  void NoteLoads(AgentIndex index, const Task& task);
  // Whether the stay is a delivery that is not yet known to be on board.
  bool IsToLoad(AgentIndex agent, const Stay& stay) const;
  void SetDown(Task& task, const std::optional<Location>& position) const;

  State& state_;
  Problem& problem_;
  const Day& day_;
};

}  // namespace muster::dispatch
