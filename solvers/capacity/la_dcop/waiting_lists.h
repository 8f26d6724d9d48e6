// For each agent, the tasks that it refused for lack of room, which it invites back when it has some. This replaces the
// paper's tokens that circulate for ever.
//
// An agent goes through its list in falling order of gain / load, with one invitation outstanding at a time, and
// forgets a task when it invites it. So there is at most one invitation for each refusal. Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/capacity/la_dcop/token_router.h"
#include "solvers/capacity/protocol.h"

namespace muster::capacity {

struct Refusal {
  TaskIndex task;
  EdgePlace edge = 0;
  Potential potential;   // For a task of a group.
  bool crowded = false;  // It was refused because of other groups' potential tokens.
  uint64_t version = 0;
};

class WaitingLists {
 public:
  WaitingLists(const Problem& problem, const Holdings& holdings, Meter& meter)
      : problem_(problem), holdings_(holdings), meter_(meter) {}

  void Add(AgentIndex agent, Refusal refusal);
  void Remove(AgentIndex agent, TaskIndex task) { lists_[agent].refusals.erase(task); }
  void Clear(AgentIndex agent) { lists_[agent] = {}; }

  // The agent has gained room: all of its list is to be looked at again.
  void OnRoomFreed(AgentIndex agent);
  // The agent retains fewer potential tokens: its crowded refusals are to be looked at again.
  void OnRetainsFewer(AgentIndex agent);
  // It has sent an invitation, and does nothing more until it is Answered.
  void Invited(AgentIndex agent, TaskIndex task);
  void Answered(AgentIndex agent);

  bool idle() const { return due_.empty(); }
  // The next refusal that some agent is to look at again, if it has one. It stays on the list.
  std::optional<std::pair<AgentIndex, Refusal>> Next();

 private:
  struct List {
    absl::flat_hash_map<TaskIndex, Refusal> refusals;
    std::vector<TaskIndex> to_review;  // The next is last.
    std::vector<TaskIndex> crowded;
    bool review_all = false;
    bool awaits_answer = false;
  };

  void DropStale(List& list) const;
  void QueueAll(AgentIndex agent, List& list);

  const Problem& problem_;
  const Holdings& holdings_;
  Meter& meter_;
  IndexMap<AgentIndex, List> lists_;
  Agenda<AgentIndex> due_;
};

}  // namespace muster::capacity
