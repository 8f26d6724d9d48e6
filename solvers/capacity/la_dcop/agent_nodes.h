// The agent nodes of LA-DCOP (Algorithm 1). They keep, evict and pass on real tokens, and retain potential ones.
//
// Invariants: the tasks that an agent holds fit its capacity. The potential tokens that it retains would fit an empty
// agent together, number at most `retain`, and take no room from real tokens until they are locked. Not thread-safe.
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
  // Whether an agent can retain one more potential token, and at what cost.
  struct Retention {
    std::optional<double> price;    // The gain that a lock would evict. Unset if the token cannot be retained.
    bool crowded = false;           // Other groups' potential tokens are in the way.
    bool contested = false;         // The agent retains another token of the same group.
    std::vector<size_t> displaced;  // The indices, rising, of the tokens of lower precedence that would have to go.
  };

  // Whether the agent is below the token's threshold. If so, and `lower` is set, the token notes it for a second try.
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
  // Removes and returns the potential token that the owner's message is about, if the agent still has it.
  std::optional<Retained> Unretain(AgentIndex agent, const TokenMessage& message);
  void ForgetPotentials(TaskIndex task);

  const Problem& problem_;
  Holdings& holdings_;
  TokenRouter& router_;
  Meter& meter_;
  Evictor evictor_;
  WaitingLists waiting_;
  IndexMap<TaskIndex, Itinerary> itineraries_;              // Of the tokens that are held.
  IndexMap<AgentIndex, std::vector<Retained>> retained_;    // Highest precedence first.
  IndexMap<TaskIndex, std::vector<AgentIndex>> retainers_;  // The agents that retain a potential token of the task.
};

}  // namespace muster::capacity
