#include "report/axis.h"

#include <algorithm>
#include <cmath>

namespace muster {
namespace {

constexpr double kMaxAxisSteps = 6;

// Multiples of 1, 2 or 5 times a power of ten, no nearer than `least_step`.
std::vector<double> RoundTicks(double low, double high, double least_step) {
  const double rough = std::max({(high - low) / kMaxAxisSteps, least_step, std::abs(high) * 1e-9});
  const double power = std::pow(10, std::floor(std::log10(rough)));
  double step = 10 * power;
  for (const double multiple : {5, 2, 1}) {
    if (multiple * power >= rough) step = multiple * power;
  }
  const double first = std::floor(low / step);
  const int steps = std::max(1, static_cast<int>(std::ceil(high / step) - first));
  std::vector<double> ticks;
  for (int i = 0; i <= steps; ++i) ticks.push_back((first + i) * step);
  return ticks;
}

}  // namespace

Axis::Axis(std::vector<double> values, bool logarithmic) : logarithmic_(logarithmic) {
  std::erase_if(values, [this](double value) { return !Shows(value); });
  if (values.empty()) values.push_back(1);
  const auto [low, high] = std::ranges::minmax(values);
  if (logarithmic_) {
    ticks_ = RoundTicks(std::log10(low), std::log10(high), 1);
    for (double& tick : ticks_) tick = std::pow(10, tick);
  } else {
    ticks_ = RoundTicks(low, high, low == high ? 1 : 0);
  }
}

bool Axis::Shows(double value) const { return std::isfinite(value) && (!logarithmic_ || value > 0); }

double Axis::Fraction(double value) const {
  const auto scaled = [this](double number) { return logarithmic_ ? std::log(number) : number; };
  const double low = scaled(ticks_.front());
  return (scaled(std::clamp(value, ticks_.front(), ticks_.back())) - low) / (scaled(ticks_.back()) - low);
}

}  // namespace muster
