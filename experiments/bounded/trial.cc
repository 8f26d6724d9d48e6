#include "experiments/bounded/trial.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/world/changes/batch_check.h"

namespace muster::bounded {

std::vector<Contender> Contenders(const std::vector<double>& depths) {
  std::vector<Contender> contenders = {{"bms", {.upkeep = Upkeep::kRebuild, .broadcast = true}}};
  for (const double depth : depths) {
    contenders.push_back({absl::StrCat("bfms k=", depth), {.depth = static_cast<int>(depth), .broadcast = true}});
  }
  contenders.push_back({"greedy-bfms", {.upkeep = Upkeep::kGreedy, .broadcast = true}});
  return contenders;
}

Trial::Trial(const Options& options, uint64_t seed)
    : world_({.model = Model::kCoalition}), solver_({.world = world_, .meter = meter_, .seed = seed}, options) {}

absl::StatusOr<Measures> Trial::Apply(std::vector<Change> changes) {
  Batch batch{.changes = std::move(changes)};
  MUSTER_ASSIGN_OR_RETURN(CheckedBatch checked, CheckBatch(world_, std::move(batch)));
  world_.Apply(std::move(checked));
  const Costs before = solver_.costs();
  solver_.Notice();
  world_.ClearNews();
  Budget unlimited;
  Proposal proposal;
  MUSTER_RETURN_IF_ERROR(solver_.Work(unlimited, proposal).status());
  MUSTER_RETURN_IF_ERROR(world_.Commit(proposal).status());
  return Since(before);
}

Measures Trial::Since(const Costs& before) const {
  const auto spent = [&](Costs::Phase Costs::*phase, uint64_t Costs::Phase::*counter) {
    return static_cast<double>(solver_.costs().*phase.*counter - before.*phase.*counter);
  };
  const auto messages = [&](Costs::Phase Costs::*phase) { return spent(phase, &Costs::Phase::messages); };
  const auto bytes = [&](Costs::Phase Costs::*phase) { return spent(phase, &Costs::Phase::bytes); };
  return {.preprocessing_messages = messages(&Costs::preprocessing),
          .preprocessing_bytes = bytes(&Costs::preprocessing),
          .max_sum_messages = messages(&Costs::max_sum),
          .max_sum_bytes = bytes(&Costs::max_sum),
          .max_sum_checks = spent(&Costs::max_sum, &Costs::Phase::checks),
          .sum_messages = messages(&Costs::sums),
          .broadcast_messages = messages(&Costs::broadcast),
          .nodes = static_cast<double>(world_.problem().agents.size() + world_.problem().tasks.size()),
          .solution = solver_.max_sum().totals().solution,
          .objective = world_.Objective(),
          .bound = solver_.Bound().value_or(0)};
}

}  // namespace muster::bounded
