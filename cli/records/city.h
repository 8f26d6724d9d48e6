// Records of a city that does not exist, for running Muster with no data at hand.
#pragma once

#include <cstdint>
#include <vector>

#include "cli/records/records.h"

namespace muster {

struct City {
  std::vector<Station> stations;
  // In call order.
  std::vector<Incident> incidents;
};

// Nine stations on a grid, 4 km apart, and `incidents` calls from 08:00 on. The calls come at random, `mean_gap`
// seconds apart on average, and cluster around a few busy districts.
City GenerateCity(size_t incidents, double mean_gap, uint64_t seed);

}  // namespace muster
