// The inner loops that are worth vectorising, with Highway choosing the instructions at run time.
//
// Each has a scalar twin that gives the same result, bit for bit: both do the same operations in the same order on each
// element. Short inputs go to the twin.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace muster::simd {

// A route's gaps, a column an array. Gap i lies between places i and i + 1. Each column can be read for kPadding
// entries beyond the last gap.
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

// A stop to be fitted into a gap.
struct Detour {
  std::array<double, 3> place;
  bool blocks = false;  // Distance is |dx| + |dy|, not the straight line.
  double pace = 1;      // Time for a unit of distance.
  double latest = 0;
  double stay = 0;
};

struct Kernels {
  // Bit i is clear if the distances show that the detour does not fit gap i. A NaN shows nothing.
  uint64_t (*open_gaps)(const Gaps& gaps, const Detour& detour);
  // totals[mask] = table[mask] + the weights of the mask's bits. Both have 2 ^ weights entries.
  void (*team_totals)(std::span<const double> weights, const double* table, double* totals);
  // For each of `bits` bits, the greatest total with it and without it. It overwrites the totals.
  void (*fold_totals)(size_t bits, double* totals, double* with, double* without);
  // The first place of the greatest value.
  size_t (*best_place)(std::span<const double> values);
};

const Kernels& Scalar();
const Kernels& Vector();

// Below this many elements the scalar loop is as fast.
inline constexpr size_t kShortestVector = 8;

inline const Kernels& For(size_t elements) { return elements < kShortestVector ? Scalar() : Vector(); }

}  // namespace muster::simd
