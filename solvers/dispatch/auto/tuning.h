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
TUNE(size_t, kNearStops, 64)
TUNE(size_t, kNearPairStops, 4)
TUNE(size_t, kRouteStops, 8)
TUNE(double, kRemoved, 12)
TUNE(double, kString, 10)
TUNE(double, kSplit, 0.7)
TUNE(double, kHot, 1.3)
TUNE(double, kCold, 0.06)
TUNE(double, kBlinks, 0.03)
TUNE(double, kTails, 0.5)
TUNE(double, kSwapShare, 0.1)
TUNE(int, kSwaps, 4)
TUNE(double, kSwapHeat, 1)
TUNE(size_t, kTried, 16)
TUNE(size_t, kSegment, 3)
TUNE(double, kWholeRoute, 0.02)
TUNE(double, kSteadiness, 0.1)
TUNE(double, kLocalHeat, 0.3)
TUNE(double, kA, 0.5)
TUNE(double, kB, 0)
TUNE(double, kC, 0.7)
TUNE(size_t, kMaxAbsent, 20)
TUNE(double, kMarkup, 1)
TUNE(double, kMarkupEnd, 0.5)
}  // namespace muster::dispatch::tuning
