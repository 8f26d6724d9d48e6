#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/registry.h"

namespace muster {
namespace {

absl::Status CheckParameter(const SolverType& type, const std::string& name, double value) {
  const auto spec = std::ranges::find(type.parameters, name, &ParameterSpec::name);
  if (spec == type.parameters.end()) {
    const auto append_name = [](std::string* list, const ParameterSpec& known) { list->append(known.name); };
    return absl::InvalidArgumentError(
        absl::StrFormat("parameters[%s] is unknown to solver \"%s\", which has %s", Quoted(name), type.name,
                        type.parameters.empty() ? "none" : absl::StrJoin(type.parameters, ", ", append_name)));
  }
  if (!(value >= spec->min && value <= spec->max) || (spec->whole && value != std::floor(value))) {
    return absl::InvalidArgumentError(absl::StrFormat("parameters[%s] is %g, not a %snumber from %g to %g",
                                                      Quoted(name), value, spec->whole ? "whole " : "", spec->min,
                                                      spec->max));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<const SolverType*> FindSolver(std::span<const SolverType> solvers, Model model,
                                             const SolverChoice& choice) {
  std::vector<std::string> names = {"auto"};
  for (const SolverType& type : solvers) {
    if (type.model != model) continue;
    if (choice.name == "auto" || choice.name == type.name) {
      for (const auto& [name, value] : choice.parameters) MUSTER_RETURN_IF_ERROR(CheckParameter(type, name, value));
      if (choice.switching_cost > 0 && !type.weighs_switching) {
        return absl::InvalidArgumentError(absl::StrFormat(
            "switching_cost would be ignored: solver \"%s\" follows a fixed rule and weighs nothing; set it to 0",
            type.name));
      }
      return &type;
    }
    if (type.name != "auto") names.push_back(type.name);
  }
  const std::string model_name(ModelName(model));
  if (choice.name == "auto") return absl::UnimplementedError("the " + model_name + " model has no solver");
  return absl::InvalidArgumentError(absl::StrFormat("solver %s is unknown to the %s model, which has %s",
                                                    Quoted(choice.name), model_name, absl::StrJoin(names, ", ")));
}

Parameters WithDefaults(const SolverType& type, Parameters given) {
  for (const ParameterSpec& spec : type.parameters) given.try_emplace(spec.name, spec.default_value);
  return given;
}

}  // namespace muster
