// Which of the agents on offer should go to a task (Equation 12 of D-CTS, and line 4 of its Algorithm 2).
//
// The work is counted with Worksite, from the model's own figures and in the model's order, so a team found here does
// complete its task. Nothing assumes that one more agent makes the work go faster.
#pragma once

#include <compare>
#include <cstdint>
#include <span>

#include "absl/container/inlined_vector.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/world/view.h"

namespace muster {

// An agent that can start on a task at `arrival`. Offers sort in the order in which the model lets agents join.
struct Offer {
  Seconds arrival = 0;
  uint64_t key = 0;  // The agent's.
  AgentIndex agent;

  auto operator<=>(const Offer&) const = default;  // NOLINT(modernize-use-nullptr)
};

using Offers = absl::InlinedVector<Offer, 4>;

// Agents that complete a task, together with those that it already has.
struct Party {
  Offers members;
  Seconds finish = kNever;

  explicit operator bool() const { return !members.empty(); }
};

// The constraint of one task. It is valid until the world changes. Not thread-safe.
class TaskConstraint {
 public:
  TaskConstraint(const WorldView& world, TaskIndex task);

  // From here on, counts as if the task had no agents.
  void DismissCrew();

  // When the task is done if the sorted `helpers` go too; kNever if not by its deadline, or within their shifts. One
  // check.
  Seconds FinishWith(std::span<const Offer> helpers);

  // Of the sorted `offers`: the one that finishes first alone; failing that, the fewest earliest that finish together,
  // less any that the rest can do without; failing that, nobody.
  Party SmallestTeam(std::span<const Offer> offers);

  // How many coalitions have been tried.
  uint64_t checks() const { return checks_; }

 private:
  Party BestAlone(std::span<const Offer> offers);
  Party EarliestTogether(std::span<const Offer> offers);
  void DropSpareMembers(Party& team);
  Seconds PlayOut(Worksite work, std::span<const Offer> crew, std::span<const Offer> helpers);

  Seconds LeaveBy(AgentIndex agent) const;

  const WorldView& world_;
  const Problem& problem_;
  TaskIndex task_;
  Seconds deadline_;
  Worksite untouched_;
  Offers crew_;
  uint64_t checks_ = 0;
};

}  // namespace muster
