// The agents of LA-DCOP (Algorithm 1): they take, retain, push out and pass on tokens.
//
// Invariants: what an agent holds fits its capacity. What it retains would fit by itself, is within the limit, and
// takes no room from ordinary tokens until it is locked. Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "solvers/capacity/evictor.h"
#include "solvers/capacity/la_dcop/token_router.h"
#include "solvers/capacity/la_dcop/waiting_lists.h"

namespace muster::capacity {

class AgentNodes {
 public:
  AgentNodes(const Problem& problem, Holdings& holdings, TokenRouter& router, Meter& meter);

  void Notice(const News& news);
  void Receive(AgentIndex agent, TokenMessage message);
  // The task that the agent invited has changed or gone, so no answer will come.
  void StopWaiting(AgentIndex agent) { waiting_.Answered(agent); }

  bool idle() const { return waiting_.idle(); }
  // One agent looks again at one task that it refused.
  void Review();

  size_t retained(AgentIndex agent) const { return retained_[agent].size(); }

 private:
  struct Retained {
    TokenMessage token;
    double load = 0;
    double price = 0;
  };
  struct Retention {
    std::optional<double> price;    // Set if it can be retained.
    bool crowded = false;           // Other groups' potential tokens are in the way.
    bool contested = false;         // Its own group's are.
    std::vector<size_t> displaced;  // The places of the juniors that would have to go, rising.
  };

  // Whether the agent is below the bar, in which case it signs the token.
  bool IsBelowThreshold(AgentIndex agent, TokenMessage& message);
  void OnToken(AgentIndex agent, TokenMessage message);
  void OnPotential(AgentIndex agent, TokenMessage message);
  void OnLock(AgentIndex agent, const TokenMessage& lock);
  void OnRelease(AgentIndex agent, const TokenMessage& release);
  void OnUnlock(AgentIndex agent, TaskIndex task);

  Retention EvaluateRetention(AgentIndex agent, TaskIndex task, const Holding& own, const Potential& potential);
  void Take(TaskIndex task, const Holding& own, const Eviction& eviction);
  void PushOut(AgentIndex agent, TaskIndex task);
  void Displace(AgentIndex agent, size_t place, const Precedence& winner);
  Retained Unretain(AgentIndex agent, size_t place);
  // The potential token that the group's letter is about, if the agent still has it.
  std::optional<Retained> Unretain(AgentIndex agent, const TokenMessage& message);
  void ForgetPotentials(TaskIndex task);

  const Problem& problem_;
  Holdings& holdings_;
  TokenRouter& router_;
  Meter& meter_;
  Evictor evictor_;
  WaitingLists waiting_;
  IndexMap<TaskIndex, Itinerary> itineraries_;              // Of the tokens that are held.
  IndexMap<AgentIndex, std::vector<Retained>> retained_;    // Most senior first.
  IndexMap<TaskIndex, std::vector<AgentIndex>> retainers_;  // Those who see it when the task changes.
};

}  // namespace muster::capacity
