// What a solver is. A new one is a file that offers a SolverType, and an entry in its model's model.cc.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/base/budget.h"
#include "solvers/network/meter.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster {

class World;

enum class Progress {
  kRepairing,  // The changes so far have not been answered yet.
  kImproving,  // They have, and more work may find something better.
  kIdle,       // There is nothing to do until the next change.
};

// Keeps its state between changes, so that its cost follows what a change touches.
//
// The world's allocation is the truth: the solver starts from it, which may not be empty, and the model may change
// it, of which the solver then hears. The same seed and changes must give the same proposals, wherever budgets cut the
// work. Not thread-safe.
class Solver {
 public:
  virtual ~Solver() = default;

  // The problem has changed: the deltas of its rosters say where, and are cleared after this call. The first call names
  // everything. It may come after any call of Work, even in the middle of a repair.
  virtual void Notice() = 0;

  // Works until the budget is exhausted, there is something to publish, or there is nothing to do; it makes some
  // headway on any budget. What it adds to `proposal` must be feasible together with the rest of the standing
  // allocation, and is committed on return. An error stops the solver and leaves the allocation standing.
  virtual absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) = 0;

  // The time or work for this repair has run out: proposes the best found so far. Work is next called after a Notice.
  virtual void Conclude(Proposal& /*proposal*/) {}

  // A proven bound on the objective for the problem as last noticed. Asked only between repairs.
  virtual std::optional<double> Bound() const { return std::nullopt; }

  // Timed models: a time after now at which the solver wants a Notice even if nothing changes.
  virtual Seconds NextWakeup() const { return kNever; }
};

// What a solver is made with. The world and the meter outlive it.
struct SolverContext {
  const World& world;
  Meter& meter;
  uint64_t seed = 0;
  Parameters parameters;  // All that its type declares, checked, with the defaults filled in.

  // The part of `world` that a solver reads.
  const WorldView& view() const;
};

struct ParameterSpec {
  std::string name;
  double default_value = 0;
  double min = 0;
  double max = 0;
  bool whole = false;
  std::string help;
};

inline constexpr double kAutoSwitchingShare = 1e-3;

struct SolverType {
  Model model = Model::kDeadline;
  std::string name;
  std::string help;
  std::vector<ParameterSpec> parameters;
  std::unique_ptr<Solver> (*make)(const SolverContext&) = nullptr;
  bool weighs_switching = true;  // Else a switching cost is refused.
  // Untimed models: the switching cost unless the config has one, as a share of what the agent is worth where it is.
  double switching_share = 0;
  // It plans all that it knows of at once, so an offline run gives its plan and need not play it out.
  bool plans_ahead = false;
};

}  // namespace muster
