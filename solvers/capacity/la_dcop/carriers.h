// The agents of LA-DCOP (Algorithm 1): they take, retain, push out and pass on tokens.
//
// Invariants: what an agent holds fits its capacity. What it retains would fit by itself, is within the limit, and
// takes no room from ordinary tokens until it is locked. Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "solvers/capacity/evictor.h"
#include "solvers/capacity/la_dcop/post.h"
#include "solvers/capacity/la_dcop/waiting_lists.h"

namespace muster::capacity {

class Carriers {
 public:
  Carriers(const Problem& problem, Holdings& holdings, Post& post, Meter& meter);

  void Notice(const News& news);
  void Receive(AgentIndex agent, Letter letter);
  // The task that the agent invited has changed or gone, so no answer will come.
  void StopWaiting(AgentIndex agent) { waiting_.Answered(agent); }

  bool idle() const { return waiting_.idle(); }
  // One agent looks again at one task that it refused.
  void Review();

  size_t retained(AgentIndex agent) const { return retained_[agent].size(); }

 private:
  struct Retained {
    Letter token;
    double load = 0;
    double price = 0;
  };
  struct Verdict {
    std::optional<double> price;  // Set if it can be retained.
    bool crowded = false;         // Other groups' potential tokens are in the way.
    bool contested = false;       // Its own group's are.
    std::vector<size_t> ousted;   // The places of the juniors that would have to go, rising.
  };

  // Whether the agent is below the bar, in which case it signs the token.
  bool FallsShort(AgentIndex agent, Letter& letter);
  void OnToken(AgentIndex agent, Letter letter);
  void OnPotential(AgentIndex agent, Letter letter);
  void OnLock(AgentIndex agent, const Letter& lock);
  void OnRelease(AgentIndex agent, const Letter& release);
  void OnUnlock(AgentIndex agent, TaskIndex task);

  Verdict Judge(AgentIndex agent, TaskIndex task, const Holding& own, const Potential& potential);
  void Take(TaskIndex task, const Holding& own, const Eviction& eviction);
  void PushOut(AgentIndex agent, TaskIndex task);
  void Oust(AgentIndex agent, size_t place, const Seniority& senior);
  Retained Unretain(AgentIndex agent, size_t place);
  // The potential token that the group's letter is about, if the agent still has it.
  std::optional<Retained> Unretain(AgentIndex agent, const Letter& letter);
  void ForgetPotentials(TaskIndex task);

  const Problem& problem_;
  Holdings& holdings_;
  Post& post_;
  Meter& meter_;
  Evictor evictor_;
  WaitingLists waiting_;
  IndexMap<TaskIndex, Route> routes_;                       // Of the tokens that are held.
  IndexMap<AgentIndex, std::vector<Retained>> retained_;    // Most senior first.
  IndexMap<TaskIndex, std::vector<AgentIndex>> retainers_;  // Those who see it when the task changes.
};

}  // namespace muster::capacity
