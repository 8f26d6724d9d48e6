#include "solvers/coalition/bounded/bounded_max_sum.h"

#include <cmath>

namespace muster::bounded {

BoundedMaxSum::BoundedMaxSum(const SolverContext& context, const Options& options)
    : world_(context.view()),
      meter_(context.meter),
      upkeep_(options.upkeep),
      graph_(context.meter),
      forest_(context, graph_, options.upkeep, options.depth),
      incumbent_(context.view()),
      max_sum_(context, graph_, incumbent_, options.broadcast) {
  if (options.shuffle) graph_.network().Shuffle(*options.shuffle);
}

void BoundedMaxSum::Notice() {
  incumbent_.Notice();
  solved_ = false;
  const auto note = [this](const auto& delta) {
    for (const Node node : delta.removed) {
      removed_.Push(node);
      changed_.Erase(node);
    }
    for (const Node node : delta.changed) changed_.Push(node);
  };
  note(world_.problem().agents.delta());
  note(world_.problem().tasks.delta());
}

absl::StatusOr<Progress> BoundedMaxSum::Work(Budget& budget, Proposal& proposal) {
  do {
    const Traffic before = meter_.traffic();
    Costs::Phase* phase = Step(budget);
    if (phase == nullptr) {
      budget.Spend(Propose(proposal));
      solved_ = true;
      return Progress::kIdle;
    }
    const Traffic spent = meter_.traffic() - before;
    phase->messages += spent.messages;
    phase->bytes += spent.bytes;
    phase->checks += spent.checks;
    budget.Spend(1);
  } while (!budget.Exhausted());
  return Progress::kRepairing;
}

Costs::Phase* BoundedMaxSum::Step(Budget& budget) {
  if (!max_sum_.quiet()) {
    max_sum_.Deliver();
    return &costs_.max_sum;
  }
  if (!forest_.quiet()) {
    budget.Spend(forest_.Deliver());
    return &costs_.preprocessing;
  }
  // Changes wait while nodes settle, so that both ends of an edge see the same tree.
  const bool tree_is_ready = removed_.empty() && changed_.empty() && !forest_.needs_repair();
  settling_ = !graph_.edited().empty() && (settling_ || tree_is_ready);
  if (settling_) {
    budget.Spend(SettleNext());
  } else if (!removed_.empty()) {
    const Node node = removed_.Pop();
    budget.Spend(forest_.Remove(node));
    max_sum_.Remove(node);
  } else if (!changed_.empty()) {
    const Node node = changed_.Pop();
    budget.Spend(forest_.Update(node));
    max_sum_.Update(node);
  } else if (forest_.needs_repair()) {
    budget.Spend(forest_.StartRepair());
  } else {
    const TreeMaxSum::Stage stage = max_sum_.stage();
    if (stage == TreeMaxSum::kDone) return nullptr;
    budget.Spend(max_sum_.Step());
    if (stage == TreeMaxSum::kBroadcast) return &costs_.broadcast;
    return stage == TreeMaxSum::kSum ? &costs_.sums : &costs_.max_sum;
  }
  return &costs_.preprocessing;
}

uint64_t BoundedMaxSum::SettleNext() {
  const Node node = graph_.edited().Pop();
  forest_.AppointContingency(node);
  max_sum_.Settle(node, upkeep_ == Upkeep::kRebuild);
  return graph_[node].links.size();
}

uint64_t BoundedMaxSum::Propose(Proposal& proposal) {
  uint64_t work = 0;
  incumbent_.Consider(work);
  incumbent_.Propose(proposal);
  return work;
}

void BoundedMaxSum::Conclude(Proposal& proposal) { Propose(proposal); }

std::optional<double> BoundedMaxSum::Bound() const {
  if (!solved_) return std::nullopt;
  // The tree and the world add the same values in different orders. That rounding error must not show as a gap.
  constexpr double kRounding = 1e-12;
  const Totals totals = max_sum_.totals();
  const double bound = totals.tree_value + totals.removed_weight;
  const double objective = world_.ShapedObjective();
  const double scale = std::abs(totals.tree_value) + totals.removed_weight;
  return std::abs(bound - objective) <= kRounding * scale ? objective : bound;
}

}  // namespace muster::bounded
