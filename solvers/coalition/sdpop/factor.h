// The tables of DPOP, and the elimination of an agent from a sum of them.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/index.h"

namespace muster::sdpop {

// What a table needs to know of an agent's choice: 0 for "none of these", or i + 1 for tasks[i].
struct Axis {
  AgentIndex agent;
  std::vector<TaskIndex> tasks;  // Sorted.

  size_t size() const { return tasks.size() + 1; }
  size_t PositionOf(TaskIndex task) const;
  TaskIndex TaskAt(size_t position) const { return position == 0 ? TaskIndex() : tasks[position - 1]; }
  bool operator==(const Axis&) const = default;
};

using Scope = std::vector<Axis>;

// A double, since it may be beyond any integer.
double CellsOf(const Scope& scope);

// The first axis varies fastest.
struct Factor {
  Scope scope;
  std::vector<double> cells;

  double At(absl::FunctionRef<TaskIndex(AgentIndex)> choice) const;
};

// All that the factors depend on, in order of agent index.
Scope JoinScopes(std::span<const Factor* const> factors);

// Walks through the cells of `result`, giving for each the most that the sum of the inputs is over `own`'s choices.
class Elimination {
 public:
  // The inputs and `result` must stay as they are.
  Elimination(std::span<const Factor* const> inputs, const Axis& own, const Scope& result);

  double Next();
  size_t checks_per_cell() const { return own_steps_.size(); }

 private:
  std::vector<const double*> cursors_;  // For each input, the cell for the current position with `own` at 0.
  // Each has, for each position of its axis and each input, the distance from position 0.
  std::vector<ptrdiff_t> own_steps_;
  std::vector<std::vector<ptrdiff_t>> steps_;
  std::vector<size_t> positions_;
};

}  // namespace muster::sdpop
