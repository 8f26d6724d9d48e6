// Hashes and random numbers that are the same on every machine and in every run, unlike absl::Hash and the standard
// library's distributions.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>

namespace muster {

// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
constexpr uint64_t Mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

inline constexpr uint64_t kGoldenStep = 0x9e3779b97f4a7c15;

constexpr uint64_t Mix(uint64_t a, uint64_t b) { return Mix(Mix(a + kGoldenStep) ^ b); }

uint64_t StableHash(std::string_view text);

// Maps 64 random bits to [0, 1).
constexpr double UnitInterval(uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

// A seeded generator that costs nothing to make, so one can be derived from a hash. Not thread-safe.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(Mix(seed)) {}

  uint64_t Bits() { return Mix(state_ += kGoldenStep); }
  // In [0, 1).
  double Uniform() { return UnitInterval(Bits()); }
  double Uniform(double low, double high) { return low + (high - low) * Uniform(); }
  // In [0, count), for a positive count.
  size_t Below(size_t count) { return static_cast<size_t>(Uniform() * static_cast<double>(count)); }
  // In [low, high].
  int64_t Between(int64_t low, int64_t high) {
    return low + static_cast<int64_t>(Below(static_cast<size_t>(high - low) + 1));
  }
  bool Chance(double probability) { return Uniform() < probability; }
  double Normal(double mean, double deviation);
  // Takes time in proportion to the mean.
  int Poisson(double mean);

  template <typename Sequence>
  void Shuffle(Sequence& items) {
    for (size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[Below(left)]);
  }

 private:
  uint64_t state_;
};

}  // namespace muster
