// SIMD kernels for the solvers' hottest loops. Highway chooses the instruction set at run time.
//
// Each kernel has a scalar version that gives the same result, bit for bit: both do the same operations in the same
// order on each element. Short inputs go to the scalar version.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace muster::simd {

// The positions at which a visit could be inserted into a route, as a structure of arrays. Gap i lies between places i
// and i + 1. Each array must be readable for kPadding entries beyond the last gap.
struct Gaps {
  static constexpr size_t kMax = 64;
  static constexpr size_t kPadding = 8;

  const double* x = nullptr;
  const double* y = nullptr;
  const double* z = nullptr;
  const double* opens = nullptr;   // When the traveller leaves the place before.
  const double* closes = nullptr;  // When it has to be at the place after.
  size_t count = 0;                // At most kMax.
};

// A visit to be inserted. It must start by `latest`, and lasts for `stay`.
struct Detour {
  std::array<double, 3> place;
  bool blocks = false;  // Distance is |dx| + |dy|, not the straight line.
  double pace = 1;      // Time for a unit of distance.
  double latest = 0;
  double stay = 0;
};

struct Kernels {
  // A filter for insertions. With arrival = opens[i] + the time from place i to the detour, bit i is clear if
  //
  //   arrival > latest, or arrival + stay + the time from the detour to place i + 1 > closes[i].
  //
  // A NaN fails neither test, so it leaves the bit set.
  uint64_t (*open_gaps)(const Gaps& gaps, const Detour& detour);
  // totals[mask] = table[mask] + the sum of weights[i] over the bits i of mask. Both arrays have 2^weights.size()
  // entries.
  void (*team_totals)(std::span<const double> weights, const double* table, double* totals);
  // For each i < bits: with[i] is the greatest totals[mask] where mask has bit i, and without[i] the greatest where it
  // has not. Overwrites `totals`.
  void (*fold_totals)(size_t bits, double* totals, double* with, double* without);
  // The index of the first greatest value.
  size_t (*best_place)(std::span<const double> values);
};

const Kernels& Scalar();
const Kernels& Vector();

// Below this many elements the scalar loop is as fast.
inline constexpr size_t kShortestVector = 8;

inline const Kernels& For(size_t elements) { return elements < kShortestVector ? Scalar() : Vector(); }

}  // namespace muster::simd
