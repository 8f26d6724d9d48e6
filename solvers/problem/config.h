// The rules of an instance. proto/muster/v1/problem.proto gives the meaning of each field.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/problem/costs.h"
#include "solvers/travel/geometry.h"

namespace muster {

enum class Model { kCoalition, kCapacity, kDeadline, kGrowth, kDispatch };

inline constexpr std::array kAllModels = {Model::kCoalition, Model::kCapacity, Model::kDeadline, Model::kGrowth,
                                          Model::kDispatch};
inline constexpr std::array kPaperModels = {Model::kCoalition, Model::kCapacity, Model::kDeadline, Model::kGrowth};

// For programs that embed the engine. The engine itself goes by a problem's ModelTraits.
constexpr bool IsTimed(Model model) { return model != Model::kCoalition && model != Model::kCapacity; }

constexpr std::string_view ModelName(Model model) {
  constexpr std::array<std::string_view, kAllModels.size()> kNames = {"coalition", "capacity", "deadline", "growth",
                                                                      "dispatch"};
  return kNames[static_cast<size_t>(model)];
}

enum class Completion { kEstimated, kReported };

enum class RateRule { kAdditive, kBySize, kUcNdcs, kUcAgentBased };

struct CoalitionRates {
  RateRule rule = RateRule::kAdditive;
  std::vector<double> factor_by_size;
  uint64_t seed = 0;
  double horizon = 3600;
  uint32_t fleet_size = 150;

  bool operator==(const CoalitionRates&) const = default;
};

using Parameters = std::map<std::string, double, std::less<>>;

struct SolverChoice {
  std::string name = "auto";
  Parameters parameters;
  uint64_t seed = 0;
  std::optional<double> switching_cost;
};

struct Config {
  Model model = Model::kDeadline;
  Metric metric = Metric::kEuclidean;
  SolverChoice solver;
  bool wall_clock = false;
  Seconds start_time = 0;
  Completion completion = Completion::kEstimated;
  CoalitionRates rates;
  bool interrupt_work = false;
  std::optional<double> arrival_radius;
  Costs costs;

  // With its default: 50 m on the globe, and 0 on a plane, whose unit is unknown.
  double ArrivalRadius() const { return arrival_radius.value_or(metric == Metric::kHaversine ? 50 : 0); }
};

}  // namespace muster
