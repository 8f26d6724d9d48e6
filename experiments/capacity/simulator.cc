#include "experiments/capacity/simulator.h"

#include <algorithm>
#include <memory>
#include <numeric>
#include <string>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/capacity/protocol.h"
#include "solvers/registry.h"
#include "solvers/world/world.h"

namespace muster::capacity {
namespace {

// Moves a random one of the items from `place` on to `place`, and returns it.
size_t DrawInto(size_t place, std::vector<size_t>& items, Random& random) {
  std::swap(items[place], items[place + random.Below(items.size() - place)]);
  return items[place];
}

}  // namespace

TeamScript::TeamScript(const TeamShape& shape)
    : shape_(shape),
      groups_(static_cast<size_t>(shape.grouped * static_cast<double>(shape.tasks) + 1e-9) / kTasksInAGroup),
      random_(shape.seed),
      capabilities_(shape.agents * kTaskClasses),
      agents_(shape.agents),
      units_(shape.tasks - groups_ * (kTasksInAGroup - 1)) {
  for (double& capability : capabilities_) capability = random_.Chance(shape.functional) ? random_.Uniform() : 0;
  std::iota(agents_.begin(), agents_.end(), 0);
  std::iota(units_.begin(), units_.end(), 0);
}

Batch TeamScript::Next() {
  Batch batch;
  if (!std::exchange(built_, true)) {
    for (const size_t agent : agents_) batch.changes.emplace_back(AddAgent{{.id = absl::StrCat(agent)}});
    for (const size_t unit : units_) Add(unit, batch);
    return batch;
  }
  due_ += shape_.turnover * static_cast<double>(units_.size());
  for (size_t place = 0; due_ >= 1 && place < units_.size(); ++place, --due_) {
    const size_t unit = DrawInto(place, units_, random_);
    Remove(unit, batch);
    Add(unit, batch);
  }
  return batch;
}

std::pair<size_t, size_t> TeamScript::TasksOf(size_t unit) const {
  const size_t first = unit + std::min(unit, groups_) * (kTasksInAGroup - 1);
  return {first, first + (unit < groups_ ? kTasksInAGroup : 1)};
}

void TeamScript::Add(size_t unit, Batch& batch) {
  GroupSpec group{.id = absl::StrCat(unit)};
  for (auto [number, end] = TasksOf(unit); number < end; ++number) {
    TaskSpec task{.id = absl::StrCat(number)};
    const size_t kind = random_.Below(kTaskClasses);
    const double load = static_cast<double>(1 + number % 4) / 4;
    for (size_t place = 0; place < std::min(shape_.sample, agents_.size()); ++place) {
      const size_t agent = DrawInto(place, agents_, random_);
      const double capability = capabilities_[agent * kTaskClasses + kind];
      if (capability > 0) task.candidates.push_back({absl::StrCat(agent), capability, load});
    }
    group.tasks.push_back(task.id);
    batch.changes.emplace_back(AddTask{std::move(task)});
  }
  if (unit < groups_) batch.changes.emplace_back(AddGroup{std::move(group)});
}

void TeamScript::Remove(size_t unit, Batch& batch) const {
  for (auto [number, end] = TasksOf(unit); number < end; ++number) {
    batch.changes.emplace_back(RemoveTask{absl::StrCat(number)});
  }
}

absl::StatusOr<TeamRun> Simulate(const TeamShape& shape, const SolverChoice& solver) {
  MUSTER_ASSIGN_OR_RETURN(const SolverType* type, FindSolver(AllSolvers(), Model::kCapacity, solver));
  World world({.model = Model::kCapacity});
  Meter meter;
  const std::unique_ptr<Solver> made = type->make({world, meter, solver.seed, WithDefaults(*type, solver.parameters)});
  auto* const protocol = dynamic_cast<Protocol*>(made.get());
  if (protocol == nullptr) return absl::InvalidArgumentError(absl::StrCat(type->name, " does not run in rounds"));

  TeamScript script(shape);
  Proposal proposal;
  double reward = 0;
  for (size_t step = 0; step < shape.steps; ++step) {
    world.Apply(script.Next());
    if (world.HasNews()) {
      meter.Synchronise();
      protocol->Notice();
      world.ClearNews();
    }
    protocol->Round();
    proposal.clear();
    protocol->holdings().Propose(proposal);
    MUSTER_RETURN_IF_ERROR(world.Commit(proposal).status());
    reward += world.Objective();
  }
  return TeamRun{reward, meter.traffic()};
}

}  // namespace muster::capacity
