// The rules of an instance. proto/muster/v1/problem.proto gives the meaning of each field.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/travel/geometry.h"

namespace muster {

enum class Model { kCoalition, kCapacity, kDeadline, kGrowth };

inline constexpr std::array kAllModels = {Model::kCoalition, Model::kCapacity, Model::kDeadline, Model::kGrowth};

constexpr bool IsTimed(Model model) { return model == Model::kDeadline || model == Model::kGrowth; }

constexpr std::string_view ModelName(Model model) {
  switch (model) {
    case Model::kCoalition:
      return "coalition";
    case Model::kCapacity:
      return "capacity";
    case Model::kDeadline:
      return "deadline";
    case Model::kGrowth:
      return "growth";
  }
  return {};
}

enum class Completion { kEstimated, kReported };

enum class RateRule { kAdditive, kBySize, kUcNdcs, kUcAgentBased };

struct CoalitionRates {
  RateRule rule = RateRule::kAdditive;
  std::vector<double> factor_by_size;
  uint64_t seed = 0;
  double horizon = 3600;
  uint32_t fleet_size = 150;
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
};

}  // namespace muster
