// The owners of LA-DCOP's groups (Algorithm 2): they send out potential tokens, and lock a team when one is retained.
//
//   resting -> gathering -> locked -> recalling -> gathering ...
//                  \-> resting, when every potential token has stopped and there is no team that gains
//
// Invariants: a real token is with its owner, with one agent, or in one message between them; a new attempt waits until
// all are back. A resting owner has released all who retained for it, so no group waits while it blocks another. Not
// thread-safe.
#pragma once

#include <vector>

#include "solvers/capacity/group_estimate.h"
#include "solvers/capacity/la_dcop/token_router.h"
#include "solvers/capacity/protocol.h"

namespace muster::capacity {

class Owners {
 public:
  static constexpr size_t kMaxAttempts = 16;  // For a group in a repair.

  Owners(const Problem& problem, const Holdings& holdings, TokenRouter& router, Meter& meter)
      : problem_(problem), holdings_(holdings), router_(router), meter_(meter) {}

  // The group has changed, and is held whole or not at all.
  void Reset(GroupIndex group);
  void Forget(GroupIndex group) { owners_[group] = {}; }
  // Makes the first attempt for a group that was reset.
  void Start(GroupIndex group);
  void Receive(GroupIndex group, AgentIndex from, const TokenMessage& message);

  bool HasToken(TaskIndex task) const { return !lent_to_[task]; }

 private:
  // The attempts that a group makes without an invitation, which is the sign that a new one could succeed.
  static constexpr size_t kUnpromptedAttempts = 3;

  enum class Phase { kNew, kResting, kGathering, kLocked, kRecalling };

  // The latest report about one copy of a task's potential token.
  struct Copy {
    TokenMessage::Kind state = TokenMessage::kPotential;  // Or kRetained, or kSpent.
    uint32_t reports = 0;
    AgentIndex agent;
    EdgePlace edge = 0;
    double gain = 0;
    double price = 0;
  };
  struct Member {
    TaskIndex task;
    std::vector<Copy> copies;
    bool lacking = true;  // Its agent, or the lack of one, may be why the last attempt failed.
    bool invited = false;
    bool contested = false;

    // Null if none is retained.
    const Copy* Best() const;
  };
  struct Owner {
    Phase phase = Phase::kResting;
    std::vector<Member> members;  // Highest precedence first.
    size_t needed = 0;
    Potential potential;  // What this attempt's tokens have in common.
    Allowance attempts;
    size_t travelling = 0;  // Potential tokens that are neither retained nor spent.
    size_t covered = 0;     // Members for which one is retained.
    size_t lent = 0;        // Real tokens that are away from the owner.
  };

  bool MayAttempt(const Owner& owner) const { return owner.attempts.used(router_.epoch()) < kMaxAttempts; }
  void Attempt(GroupIndex group);
  void OnReport(GroupIndex group, AgentIndex from, const TokenMessage& report);
  void OnReturned(GroupIndex group, TaskIndex task);
  void OnInvite(GroupIndex group, AgentIndex from, TokenMessage invitation);
  bool TryToLock(GroupIndex group);
  void GiveUp(GroupIndex group);
  // Releases every agent that retains a token of the group, except those that were sent the real token.
  void Release(GroupIndex group);

  const Problem& problem_;
  const Holdings& holdings_;
  TokenRouter& router_;
  Meter& meter_;
  uint64_t attempts_ = 0;
  IndexMap<GroupIndex, Owner> owners_;
  IndexMap<TaskIndex, size_t> places_;  // In `members`.
  IndexMap<TaskIndex, AgentIndex> lent_to_;
};

}  // namespace muster::capacity
