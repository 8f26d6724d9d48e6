#pragma once
#include <cstdlib>
// TEMPORARY
#define TUNED(name) (tuning::name)
namespace muster::dispatch::tuning {
inline double Env(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
#define TUNE(type, name, value) inline const type name = static_cast<type>(Env(#name, value));
TUNE(long, kSmallPlan, 40)
TUNE(size_t, kNearStops, 32)
TUNE(size_t, kNearPairStops, 16)
TUNE(size_t, kRouteStops, 32)
TUNE(double, kRemoved, 10)
TUNE(double, kString, 10)
TUNE(double, kSplit, 0.5)
TUNE(double, kHot, 0.5)
TUNE(double, kCold, 0.02)
TUNE(double, kBlinks, 0.01)
TUNE(double, kTails, 0.2)
TUNE(double, kWholeRoute, 0.02)
TUNE(double, kSteadiness, 0.1)
TUNE(double, kLocalHeat, 0.3)
TUNE(double, kA, 0)
TUNE(double, kB, 0)
TUNE(double, kC, 0)
}  // namespace muster::dispatch::tuning
