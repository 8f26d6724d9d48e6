#include "solvers/capacity/protocol.h"

namespace muster::capacity {

absl::StatusOr<Progress> Protocol::Work(Budget& budget, Proposal& proposal) {
  while (!quiet()) {
    const Traffic before = meter_.traffic();
    Step(budget);
    const Traffic cost = meter_.traffic() - before;
    budget.Spend(1 + cost.checks + cost.messages);
    if (!quiet() && budget.Exhausted()) return Progress::kRepairing;
  }
  holdings_.Propose(proposal);
  return Progress::kIdle;
}

void Protocol::Conclude(Proposal& proposal) {
  if (holdings_.Advantage() > 0) holdings_.Propose(proposal);
}

}  // namespace muster::capacity
