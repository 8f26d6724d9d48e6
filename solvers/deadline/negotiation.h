// One run of DSA-SDP among free agents.
//
// Each starts on a random task in its reach, and tells its neighbours. In each synchronous iteration it finds its best
// other task, given what it has heard. If that lowers the cost it moves with probability p_a + min(p_b, slope), where
// the slope is the change in the two tasks' cost relative to that cost. If not, then on every `explore_every`th
// iteration it moves with probability max(p_c, p_d - slope), unless the slope is above 1.
//
// A task costs the seconds until its smallest team completes it, or, in place of the infinity of Equation 12, a penalty
// of 10^9 times its priority. An agent that its task does not need is as good as idle.
//
// Departures from the DSA-SDP paper: no spanning tree keeps the best state seen, so the last 20 iterations only take
// gains. An agent speaks only when it moves, and checks a task again only when a message has changed it.
//
// Cost: a move is a message to each neighbour, of 8 bytes as the D-CTS paper counts it. Not thread-safe.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/deadline/board.h"
#include "solvers/deadline/rules/team.h"
#include "solvers/network/network.h"

namespace muster {

// A task in a free agent's reach.
struct Reach {
  TaskIndex task;
  Stamp stamp = 0;
  Seconds trip = 0;
};

class Negotiation {
 public:
  static constexpr int64_t kSettlingIterations = 20;

  struct Rules {
    double p_a = 0;
    double p_b = 0;
    double p_c = 0;
    double p_d = 0;
    int64_t explore_every = 1;
    int64_t iterations = 0;
    uint64_t seed = 0;
  };

  Negotiation(const WorldView& world, Board& board, Meter& meter, const Rules& rules)
      : world_(world), board_(board), meter_(meter), rules_(rules), network_(meter) {}

  // Before the first step. `domain` is not empty.
  void Admit(AgentIndex agent, std::span<const Reach> domain);

  bool finished() const { return iteration_ > rules_.iterations; }
  // One agent's turn, or the delivery of one message. Returns the units of work.
  uint64_t Step();

  // Proposes the teams that stand, finished or not, without the agents and tasks that have changed meanwhile. Adds to
  // `unsettled` the tasks for which another negotiation could end otherwise.
  void Close(Proposal& proposal, IndexSet<TaskIndex>& unsettled);

 private:
  // A task as one agent sees it.
  struct Option {
    TaskIndex task;
    Stamp stamp = 0;
    Seconds arrival = 0;
    Offers others;  // The neighbours that it has heard choose the task, sorted.
    bool stale = true;
    double cost_without = 0;
    double cost_with = 0;

    double gain() const { return cost_without - cost_with; }
  };
  struct Member {
    AgentIndex agent;
    uint64_t key = 0;
    Stamp stamp = 0;
    std::vector<Option> options;  // By task.
    std::vector<AgentIndex> neighbours;
    absl::flat_hash_map<AgentIndex, Option*> heard;
    Option* choice = nullptr;
    bool content = false;  // No move gains, and it has heard nothing since it found that.
  };
  struct Choice {
    TaskIndex task;
    Offer offer;  // Part of the task's constraint, which the receiver knows; it is not counted as sent.
  };

  uint64_t Begin(Member& member);
  uint64_t Decide(Member& member);
  void Choose(Member& member, Option& option);
  void Hear(const Network<Choice>::Message& message);
  void Evaluate(const Member& member, Option& option);
  Party TeamOf(const Member& member, TaskIndex task, const Offers& offers);
  bool IsNeeded(const Member& member);
  uint64_t Draw(const Member& member) const;

  const WorldView& world_;
  Board& board_;
  Meter& meter_;
  const Rules rules_;
  Network<Choice> network_;
  std::vector<Member> members_;
  IndexMap<AgentIndex, size_t> places_;  // In members_.
  absl::flat_hash_map<TaskIndex, std::vector<AgentIndex>> scopes_;
  int64_t iteration_ = 0;  // 0 is the random start.
  size_t turn_ = 0;
};

}  // namespace muster
