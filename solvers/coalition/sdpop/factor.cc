#include "solvers/coalition/sdpop/factor.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace muster::sdpop {
namespace {

std::vector<ptrdiff_t> StepsAlong(const Axis& axis, std::span<const Factor* const> inputs) {
  std::vector<ptrdiff_t> steps(axis.size() * inputs.size());
  for (size_t input = 0; input < inputs.size(); ++input) {
    size_t stride = 1;
    for (const Axis& known : inputs[input]->scope) {
      for (size_t position = 0; known.agent == axis.agent && position < axis.size(); ++position) {
        steps[position * inputs.size() + input] =
            static_cast<ptrdiff_t>(stride * known.PositionOf(axis.TaskAt(position)));
      }
      stride *= known.size();
    }
  }
  return steps;
}

}  // namespace

size_t Axis::PositionOf(TaskIndex task) const {
  const auto found = std::ranges::find(tasks, task);
  return found == tasks.end() ? 0 : found - tasks.begin() + 1;
}

double CellsOf(const Scope& scope) {
  double cells = 1;
  for (const Axis& axis : scope) cells *= static_cast<double>(axis.size());
  return cells;
}

double Factor::At(absl::FunctionRef<TaskIndex(AgentIndex)> choice) const {
  size_t cell = 0;
  size_t stride = 1;
  for (const Axis& axis : scope) {
    cell += stride * axis.PositionOf(choice(axis.agent));
    stride *= axis.size();
  }
  return cells[cell];
}

Scope JoinScopes(std::span<const Factor* const> factors) {
  std::vector<std::pair<AgentIndex, TaskIndex>> edges;
  for (const Factor* factor : factors) {
    for (const Axis& axis : factor->scope) {
      for (const TaskIndex task : axis.tasks) edges.emplace_back(axis.agent, task);
    }
  }
  std::sort(edges.begin(), edges.end());
  Scope joined;
  for (const auto& [agent, task] : edges) {
    if (joined.empty() || joined.back().agent != agent) joined.push_back({.agent = agent});
    joined.back().tasks.push_back(task);
  }
  return joined;
}

Elimination::Elimination(std::span<const Factor* const> inputs, const Axis& own, const Scope& result)
    : own_steps_(StepsAlong(own, inputs)), positions_(result.size()) {
  for (const Factor* input : inputs) cursors_.push_back(input->cells.data());
  for (const Axis& axis : result) steps_.push_back(StepsAlong(axis, inputs));
}

double Elimination::Next() {
  const size_t inputs = cursors_.size();
  double best = -std::numeric_limits<double>::infinity();
  for (size_t row = 0; row < own_steps_.size(); row += inputs) {
    double sum = 0;
    for (size_t input = 0; input < inputs; ++input) sum += cursors_[input][own_steps_[row + input]];
    best = std::max(best, sum);
  }
  for (size_t axis = 0; axis < steps_.size(); ++axis) {
    const std::vector<ptrdiff_t>& steps = steps_[axis];
    const size_t from = positions_[axis];
    const size_t to = positions_[axis] = from + inputs < steps.size() ? from + inputs : 0;
    for (size_t input = 0; input < inputs; ++input) cursors_[input] += steps[to + input] - steps[from + input];
    if (to != 0) break;
  }
  return best;
}

}  // namespace muster::sdpop
