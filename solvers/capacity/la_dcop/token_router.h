// The messages of LA-DCOP (la_dcop.h), and the choice of each token's next agent.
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

// A token's threshold, in the units of its task's gains. A candidate passes if its capability is at least `least`:
//
//   capability  = gain - load_charge * load / all_loads
//   load_charge = the team's utilisation * the sum of the candidates' positive gains
//   all_loads   = the sum of the candidates' loads
struct Threshold {
  double least = 0;
  double load_charge = 0;
  double all_loads = 0;

  // Where all candidates have one load, as in the paper's theory, this ranks them by gain.
  double Capability(const Holding& own) const {
    return own.gain - (all_loads > 0 ? load_charge * (own.load / all_loads) : 0);
  }
};

// The candidates that a token has yet to try. The paper's token lists those it has visited; this is the complement.
struct Itinerary {
  std::vector<EdgePlace> unvisited;
  std::vector<EdgePlace> below;  // Visited, but below the threshold. The token carries their capabilities.
  Threshold threshold;
  bool lowered = false;  // The threshold no longer applies, and `unvisited` is sorted with the best last.
  uint64_t epoch = 0;    // When it was made.
};

// Of two potential tokens that an agent cannot both retain, the greater stays. All agents order them alike.
struct Precedence {
  double density = 0;  // gain / load of the group's estimate.
  uint64_t group_key = 0;
  uint64_t attempt = 0;  // No two groups share a number.
  int64_t rank = 0;      // Within the group.

  auto operator<=>(const Precedence&) const = default;  // NOLINT(modernize-use-nullptr)
};

// What a potential token carries.
struct Potential {
  Precedence precedence;
  double share = 0;  // The mean gain of the group's tasks, at best.
  uint32_t copy = 0;
  // A sequence number for reports about it, which come from different agents and so in any order.
  uint32_t reports = 0;
  bool contested = false;  // It was refused or displaced where an agent retained another task of its own group.
};

struct TokenMessage {
  enum Kind {
    kToken,      // To an agent.
    kRest,       // A token that has nobody left to try, to its task.
    kInvite,     // Agent to task or group: it would now accept what it refused.
    kNoted,      // The answer to an invitation, unless the token itself is sent.
    kLater,      // The answer when this repair has no tries left: the agent keeps the task on its waiting list.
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
  EdgePlace edge = 0;    // The agent's place among the task's edges.
  bool invited = false;  // Of a token: it answers an invitation.
  double gain = 0;       // Of kRetained, the agent's; of kLock, the whole group's.
  double price = 0;  // Of kRetained, the gain that the agent would lose by a lock; of kLock, the most that it may lose.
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
  // Whether the task has changed or gone since the message was sent.
  bool IsStale(const TokenMessage& message) const { return message.version != holdings_.version(message.task); }

  void Send(Node from, Node to, TokenMessage message);
  // An itinerary through the task's candidates in random order, with the current threshold.
  Itinerary NewItinerary(Node maker, TaskIndex index);
  // Sends a real or potential token to the next agent of its itinerary, or back to its task or owner if there is none.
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
