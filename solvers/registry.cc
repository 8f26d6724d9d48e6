// The one place that lists the models.
#include "solvers/registry.h"

#include <algorithm>
#include <vector>

#include "solvers/capacity/model.h"
#include "solvers/coalition/model.h"
#include "solvers/deadline/model.h"
#include "solvers/dispatch/model.h"
#include "solvers/growth/model.h"

namespace muster {
namespace {

const std::vector<ModelType>& AllModelTypes() {
  static const auto* const types = new std::vector<ModelType>{
      DispatchModel(), DeadlineModel(), GrowthModel(), CoalitionModel(), CapacityModel(),
  };
  return *types;
}

}  // namespace

const ModelType& TypeOf(Model model) { return *std::ranges::find(AllModelTypes(), model, &ModelType::model); }

std::span<const SolverType> AllSolvers() {
  static const auto* const solvers = [] {
    auto* all = new std::vector<SolverType>;
    for (const ModelType& type : AllModelTypes()) all->insert(all->end(), type.solvers.begin(), type.solvers.end());
    return all;
  }();
  return *solvers;
}

}  // namespace muster
