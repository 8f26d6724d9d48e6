// The quick repair of `auto`: places the tasks and groups that a change has touched, and fills the room it has made.
//
// A task goes to the candidate where it gains most after what it pushes out. What is pushed out tries again, and an
// agent that loses a task looks through its offers, up to kLongestChain links from the change. Every move that is kept
// gains. Cost of a step: the tasks of one task's or group's candidates, or one agent's offers. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/plan.h"
#include "solvers/capacity/protocol.h"

namespace muster::capacity {

class Mender {
 public:
  explicit Mender(Plan& plan) : plan_(plan), problem_(plan.problem()) {}

  void Add(TaskIndex task, int chain = 0);
  void Add(GroupIndex group, int chain = 0);
  // It may have room for more.
  void Add(AgentIndex agent, int chain = 0);

  // Whether one of these offers for a task in no group looks worth what it would push out.
  bool MayWin(TaskIndex task, std::span<const Holding> offers);

  bool idle() const { return tasks_.empty() && groups_.empty() && agents_.empty(); }
  // Returns the work.
  uint64_t Step();

 private:
  static constexpr int kLongestChain = 3;

  struct Opening {
    Holding holding;
    double net = 0;  // The gain, less what has to make room.
  };

  void Mend(TaskIndex task);
  void Mend(GroupIndex index);
  void Mend(AgentIndex agent);
  // Whether the group could be served, trying its tasks in the order of members_. Those that find no room go first.
  bool Staff(GroupIndex group);
  // Of those that net more than `least`. It has no agent if there is none.
  Opening BestOpening(TaskIndex task, double least);
  // The cost of room for the load, or infinity. Leaves in evicted_ what would have to go; `spared` stays.
  double Quote(AgentIndex agent, double load, GroupIndex spared);
  void Place(TaskIndex task, const Holding& holding);
  // Keeps the trial if it pays, and follows up on it.
  bool Settle();

  Plan& plan_;
  const Problem& problem_;
  Agenda<TaskIndex> tasks_;
  Agenda<GroupIndex> groups_;
  Agenda<AgentIndex> agents_;
  IndexMap<Node, int> chains_;
  int chain_ = 0;  // Of the step in hand.
  uint64_t work_ = 0;
  // Scratch.
  struct Burden {
    TaskIndex task;
    double worth = 0;
    double load = 0;
  };
  std::vector<Burden> burdens_;
  std::vector<TaskIndex> evicted_;
  std::vector<std::pair<double, TaskIndex>> members_;
};

}  // namespace muster::capacity
