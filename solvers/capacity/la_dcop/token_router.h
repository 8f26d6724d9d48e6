// LA-DCOP's messages, and how a token travels.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/capacity/holdings.h"
#include "solvers/capacity/la_dcop/threshold.h"
#include "solvers/network/network.h"
#include "solvers/world/solver.h"

namespace muster::capacity {

struct TokenOptions {
  std::optional<double> threshold;  // Unset: that of maximum expected utility.
  double classes = 0;
  bool lower = false;
  size_t retain = 0;
  size_t potentials = 0;

  static TokenOptions From(const Parameters& parameters);
};

// A token's threshold, in its task's own terms.
struct Threshold {
  double least = 0;  // The least merit that passes.
  // A candidate is charged its part of `toll`, by its part of `all_loads`.
  double load_charge = 0;
  double all_loads = 0;

  // Where all candidates have one load, as in the paper's theory, this ranks them by gain.
  double Capability(const Holding& own) const {
    return own.gain - (all_loads > 0 ? load_charge * (own.load / all_loads) : 0);
  }
};

// What a token carries of its journey. The visited list is kept as its complement, which also says whom to try.
struct Itinerary {
  std::vector<EdgePlace> unvisited;
  std::vector<EdgePlace> below;  // Visited and below the bar. Each has written its merit on the token.
  Threshold threshold;
  bool lowered = false;  // The bar no longer holds, and the best of `unvisited` is last.
  uint64_t epoch = 0;    // When it was made.
};

// Of two potential tokens that an agent cannot both retain, the greater stays. All agents order them alike.
struct Precedence {
  double density = 0;  // Of the group's prospect.
  uint64_t group_key = 0;
  uint64_t attempt = 0;  // No two groups share a number.
  int64_t rank = 0;      // Within the group.

  auto operator<=>(const Precedence&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Potential {
  Precedence precedence;
  double share = 0;  // The mean gain of the group's tasks, at best.
  uint32_t copy = 0;
  uint32_t reports = 0;    // Numbers the reports about it, which come from different agents and so in any order.
  bool contested = false;  // Another task of its group has been in its way.
};

struct TokenMessage {
  enum Kind {
    kToken,      // To an agent.
    kRest,       // A token that has nobody left to try, to its task.
    kInvite,     // Agent to task or group: it would now accept what it refused.
    kNoted,      // The answer, unless that is the token.
    kLater,      // The answer when this repair has no tries left: the agent is to keep the task in mind.
    kPotential,  // To an agent.
    kRetained,   // Agent to group.
    kWithdrawn,  // Agent to group: it has passed on what it had retained.
    kSpent,      // A potential token that has nobody left to try, to its group.
    kRelease,    // Group to agent: what it retains is not needed.
    kLock,       // Group to agent, with the real token.
    kUnlock,     // Group to agent: another agent has given its token back.
    kReturned,   // Agent to group, with the real token.
  };

  Kind kind = kToken;
  TaskIndex task;
  EdgePlace edge = 0;    // The agent's.
  bool invited = false;  // Of a token: it answers an invitation.
  double gain = 0;       // Of kRetained, the agent's; of kLock, the whole group's.
  double price = 0;      // Of kRetained, what the agent would give up; of kLock, what it may.
  Potential potential;
  Itinerary itinerary;
  uint64_t version = 0;  // Of the task.
};

// Not thread-safe.
class TokenRouter {
 public:
  TokenRouter(const SolverContext& context, const Holdings& holdings);

  void Notice();
  // Counts notices.
  uint64_t epoch() const { return epoch_; }
  const TokenOptions& options() const { return options_; }
  Network<TokenMessage>& network() { return network_; }
  const Network<TokenMessage>& network() const { return network_; }

  // The group that holds the task's token when no agent does. None for a task whose token travels by itself.
  GroupIndex OwnerOf(TaskIndex task) const { return options_.retain > 0 ? problem_.tasks[task].group : GroupIndex(); }
  // Whether the task has changed or gone since the letter was sent.
  bool IsStale(const TokenMessage& message) const { return message.version != holdings_.version(message.task); }

  void Send(Node from, Node to, TokenMessage message);
  // Through all the task's candidates in random order, with the threshold of the moment.
  Itinerary NewItinerary(Node maker, TaskIndex index);
  // Sends a token or a potential token to the next agent of its route, or back when there is none.
  void PassOn(Node from, TokenMessage message);

 private:
  const Problem& problem_;
  const Holdings& holdings_;
  Meter& meter_;
  const TokenOptions options_;
  Network<TokenMessage> network_;
  TeamLoad team_load_;
  Random random_;
  uint64_t epoch_ = 0;
};

}  // namespace muster::capacity
