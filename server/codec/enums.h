// Which value of the API's enums is which of the model's.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "muster/v1/allocation.pb.h"
#include "muster/v1/change.pb.h"
#include "muster/v1/problem.pb.h"
#include "solvers/problem/change.h"
#include "solvers/problem/history.h"
#include "solvers/problem/specs.h"

namespace muster {

template <typename Wire, typename Inner, size_t kCount>
struct EnumPairs {
  using Pair = std::pair<Wire, Inner>;
  std::array<Pair, kCount> pairs;

  // Empty for the unspecified value and for unknown ones.
  std::optional<Inner> Read(Wire wire) const {
    const auto found = std::ranges::find(pairs, wire, &Pair::first);
    return found == pairs.end() ? std::nullopt : std::optional(found->second);
  }
  Wire Write(Inner inner) const { return std::ranges::find(pairs, inner, &Pair::second)->first; }
};

template <typename Wire, typename Inner, typename... More>
constexpr auto Pairs(std::pair<Wire, Inner> first, More... more) {
  return EnumPairs<Wire, Inner, 1 + sizeof...(More)>{{first, more...}};
}

inline constexpr auto kModels =
    Pairs(std::pair(v1::MODEL_COALITION, Model::kCoalition), std::pair(v1::MODEL_CAPACITY, Model::kCapacity),
          std::pair(v1::MODEL_DEADLINE, Model::kDeadline), std::pair(v1::MODEL_GROWTH, Model::kGrowth),
          std::pair(v1::MODEL_DISPATCH, Model::kDispatch));

inline constexpr auto kMetrics =
    Pairs(std::pair(v1::METRIC_EUCLIDEAN, Metric::kEuclidean), std::pair(v1::METRIC_MANHATTAN, Metric::kManhattan),
          std::pair(v1::METRIC_HAVERSINE, Metric::kHaversine));

inline constexpr auto kCompletions = Pairs(std::pair(v1::COMPLETION_ESTIMATED, Completion::kEstimated),
                                           std::pair(v1::COMPLETION_REPORTED, Completion::kReported));

inline constexpr auto kRateRules =
    Pairs(std::pair(v1::RATE_RULE_ADDITIVE, RateRule::kAdditive), std::pair(v1::RATE_RULE_BY_SIZE, RateRule::kBySize),
          std::pair(v1::RATE_RULE_UC_NDCS, RateRule::kUcNdcs),
          std::pair(v1::RATE_RULE_UC_AGENT_BASED, RateRule::kUcAgentBased));

inline constexpr auto kCurves = Pairs(std::pair(v1::CURVE_POWER, Curve::kPower), std::pair(v1::CURVE_LOG, Curve::kLog),
                                      std::pair(v1::CURVE_SIGMOID, Curve::kSigmoid),
                                      std::pair(v1::CURVE_PIECEWISE_LINEAR, Curve::kPiecewiseLinear));

inline constexpr auto kPairRules =
    Pairs(std::pair(v1::PAIR_RULE_FREE, PairRule::kFree), std::pair(v1::PAIR_RULE_PINNED, PairRule::kPinned),
          std::pair(v1::PAIR_RULE_FORBIDDEN, PairRule::kForbidden));

inline constexpr auto kEndings =
    Pairs(std::pair(v1::ENDING_COMPLETED, Ending::kCompleted), std::pair(v1::ENDING_EXPIRED, Ending::kExpired),
          std::pair(v1::ENDING_LATE, Ending::kLate));

}  // namespace muster
