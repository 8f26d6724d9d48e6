// A vehicle routing instance in its own units, as VRPLIB and Solomon files give it, and its dispatch problem.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/formats/imported.h"
#include "cli/records/text_file.h"

namespace muster {

struct RoutingInstance {
  // The most nodes or vehicles that a file may announce.
  static constexpr double kMaxSize = 1'000'000;

  struct Node {
    std::string id;
    double x = 0;
    double y = 0;
    bool is_depot = false;
    double demand = 0;
    double service = 0;
    double earliest = 0;
    std::optional<double> latest;
    // What leaving it out costs. With 0 it is required.
    double prize = 0;
    // The node to which its demand is carried. That node is no task of its own.
    std::optional<size_t> delivery;
  };
  struct Vehicle {
    size_t depot = 0;
    std::optional<double> capacity;
    std::optional<double> max_duration;
    std::optional<double> fixed_cost;
    std::optional<double> distance_cost;
    // The nodes that it may visit. Unset: all.
    std::optional<std::vector<size_t>> allowed;
  };

  std::vector<Node> nodes;
  std::vector<Vehicle> vehicles;
  // Row by row. If it is empty, distances follow from the coordinates.
  std::vector<double> distances;
  bool is_manhattan = false;
  // Routes end at their last client.
  bool is_open = false;
  // Where the file says.
  std::optional<double> scale;
  std::optional<Rounding> rounding;
  std::vector<std::string> notes;
};

// A unit of distance or time becomes `scale` seconds, and a second of travel costs 1 / `scale`, so the objective is in
// the file's units. Unless the options or the file say otherwise, the benchmarks' own conventions are followed:
//
//   any fraction in the file         thousandths, rounded to the nearest
//   coordinates with time windows    tenths, rounded down (DIMACS)
//   otherwise                        units, rounded to the nearest (TSPLIB)
absl::StatusOr<ImportedProblem> RoutingProblem(const TextFile& file, const RoutingInstance& instance,
                                               const FormatOptions& options);

}  // namespace muster
