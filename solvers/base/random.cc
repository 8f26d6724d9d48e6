#include "solvers/base/random.h"

#include <cmath>
#include <numbers>

namespace muster {

uint64_t StableHash(std::string_view text) {
  uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return Mix(hash);
}

double Random::Normal(double mean, double deviation) {
  const double radius = std::sqrt(-2 * std::log(1 - Uniform()));  // Box and Muller
  return mean + deviation * radius * std::cos(2 * std::numbers::pi * Uniform());
}

int Random::Poisson(double mean) {
  int arrivals = 0;
  double time = -std::log(1 - Uniform());
  while (time < mean) {
    ++arrivals;
    time -= std::log(1 - Uniform());
  }
  return arrivals;
}

}  // namespace muster
