#pragma once

#include <optional>

namespace muster {

// The prices of the dispatch model, as a config, an agent or a task sets them. proto/muster/v1/problem.proto gives the
// meaning and the default of each.
struct Costs {
  std::optional<double> travel;
  std::optional<double> use;
  std::optional<double> balance;
  std::optional<double> wait;
  std::optional<double> late;
  std::optional<double> miss;
  std::optional<double> drop;

  bool operator==(const Costs&) const = default;
};

}  // namespace muster
