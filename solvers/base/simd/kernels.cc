#include "solvers/base/simd/kernels.h"

#include <algorithm>
#include <cmath>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/base/simd/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace muster::simd::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;
using Lanes = hn::ScalableTag<double>;

uint64_t OpenGaps(const Gaps& gaps, const Detour& detour) {
  const hn::CappedTag<double, Gaps::kPadding / 2> d;
  const auto time_from = [&](size_t i) {
    const auto dx = hn::LoadU(d, gaps.x + i) - hn::Set(d, detour.place[0]);
    const auto dy = hn::LoadU(d, gaps.y + i) - hn::Set(d, detour.place[1]);
    const auto dz = hn::LoadU(d, gaps.z + i) - hn::Set(d, detour.place[2]);
    return (detour.blocks ? hn::Abs(dx) + hn::Abs(dy) : hn::Sqrt(dx * dx + dy * dy + dz * dz)) *
           hn::Set(d, detour.pace);
  };
  uint64_t closed = 0;
  for (size_t i = 0; i < gaps.count; i += hn::Lanes(d)) {
    const auto arrival = hn::LoadU(d, gaps.opens + i) + time_from(i);
    const auto back = arrival + hn::Set(d, detour.stay) + time_from(i + 1);
    std::array<uint8_t, 8> bits{};
    hn::StoreMaskBits(d,
                      hn::Or(hn::Gt(arrival, hn::Set(d, detour.latest)), hn::Gt(back, hn::LoadU(d, gaps.closes + i))),
                      bits.data());
    closed |= uint64_t{bits[0]} << i;
  }
  return ~closed & (gaps.count < Gaps::kMax ? (uint64_t{1} << gaps.count) - 1 : ~uint64_t{0});
}

// The mask of the lanes whose index has this bit set.
HWY_INLINE auto LanesWith(size_t bit) {
  const hn::RebindToUnsigned<Lanes> numbers;
  return hn::RebindMask(Lanes(), hn::TestBit(hn::Iota(numbers, 0), hn::Set(numbers, bit)));
}

void TeamTotals(std::span<const double> weights, const double* table, double* totals) {
  const Lanes d;
  const size_t size = size_t{1} << weights.size();
  if (size < hn::Lanes(d)) return Scalar().team_totals(weights, table, totals);
  // The first vector is made in a register: loading it from its scalar stores would stall.
  auto first = hn::Zero(d);
  size_t half = 1;
  for (; half < hn::Lanes(d); half *= 2, weights = weights.subspan(1)) {
    first = hn::IfThenElse(LanesWith(half), first + hn::Set(d, weights[0]), first);
  }
  hn::StoreU(first, d, totals);
  for (const double weight : weights) {
    for (size_t i = 0; i < half; i += hn::Lanes(d)) {
      hn::StoreU(hn::LoadU(d, totals + i) + hn::Set(d, weight), d, totals + half + i);
    }
    half *= 2;
  }
  for (size_t i = 0; i < size; i += hn::Lanes(d)) {
    hn::StoreU(hn::LoadU(d, totals + i) + hn::LoadU(d, table + i), d, totals + i);
  }
}

void FoldTotals(size_t bits, double* totals, double* with, double* without) {
  const Lanes d;
  if (size_t{1} << bits < hn::Lanes(d)) return Scalar().fold_totals(bits, totals, with, without);
  for (; bits > 0 && size_t{1} << (bits - 1) >= hn::Lanes(d); --bits) {
    const size_t half = size_t{1} << (bits - 1);
    auto best_out = hn::Set(d, -HUGE_VAL);
    auto best_in = best_out;
    for (size_t i = 0; i < half; i += hn::Lanes(d)) {
      const auto out = hn::LoadU(d, totals + i);
      const auto in = hn::LoadU(d, totals + half + i);
      best_out = hn::Max(best_out, out);
      best_in = hn::Max(best_in, in);
      hn::StoreU(hn::Max(out, in), d, totals + i);
    }
    without[bits - 1] = hn::GetLane(hn::MaxOfLanes(d, best_out));
    with[bits - 1] = hn::GetLane(hn::MaxOfLanes(d, best_in));
  }
  // One vector is left. The scalar version cannot finish it: GCC 12 would call it with the registers' upper halves in
  // use, which slows all scalar code that follows.
  const auto rest = hn::LoadU(d, totals);
  const auto lowest = hn::Set(d, -HUGE_VAL);
  while (bits-- > 0) {
    const auto has_bit = LanesWith(size_t{1} << bits);
    with[bits] = hn::GetLane(hn::MaxOfLanes(d, hn::IfThenElse(has_bit, rest, lowest)));
    without[bits] = hn::GetLane(hn::MaxOfLanes(d, hn::IfThenElse(has_bit, lowest, rest)));
  }
}

size_t BestPlace(std::span<const double> values) {
  const Lanes d;
  const size_t whole = values.size() / hn::Lanes(d) * hn::Lanes(d);
  auto bests = hn::Set(d, -HUGE_VAL);
  for (size_t i = 0; i < whole; i += hn::Lanes(d)) bests = hn::Max(bests, hn::LoadU(d, &values[i]));
  double best = hn::GetLane(hn::MaxOfLanes(d, bests));
  for (const double value : values.subspan(whole)) best = std::max(best, value);
  for (size_t i = 0; i < whole; i += hn::Lanes(d)) {
    const intptr_t lane = hn::FindFirstTrue(d, hn::Eq(hn::LoadU(d, &values[i]), hn::Set(d, best)));
    if (lane >= 0) return i + lane;
  }
  return whole + Scalar().best_place(values.subspan(whole));
}

}  // namespace muster::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster::simd {
namespace {

uint64_t ScalarOpenGaps(const Gaps& gaps, const Detour& detour) {
  const auto time_from = [&](size_t i) {
    const double dx = gaps.x[i] - detour.place[0];
    const double dy = gaps.y[i] - detour.place[1];
    const double dz = gaps.z[i] - detour.place[2];
    return (detour.blocks ? std::abs(dx) + std::abs(dy) : std::sqrt(dx * dx + dy * dy + dz * dz)) * detour.pace;
  };
  uint64_t open = 0;
  double there = time_from(0);
  for (size_t i = 0; i < gaps.count; ++i) {
    const double arrival = gaps.opens[i] + there;
    there = time_from(i + 1);
    const bool is_closed = arrival > detour.latest || arrival + detour.stay + there > gaps.closes[i];
    open |= uint64_t{is_closed ? 0U : 1U} << i;
  }
  return open;
}

void ScalarTeamTotals(std::span<const double> weights, const double* table, double* totals) {
  totals[0] = 0;
  size_t half = 1;
  for (const double weight : weights) {
    for (size_t i = 0; i < half; ++i) totals[half + i] = totals[i] + weight;
    half *= 2;
  }
  for (size_t i = 0; i < half; ++i) totals[i] += table[i];
}

// The halves are the teams without and with the last candidate. Folding them together takes that candidate away.
void ScalarFoldTotals(size_t bits, double* totals, double* with, double* without) {
  while (bits-- > 0) {
    const size_t half = size_t{1} << bits;
    double best_out = -HUGE_VAL;
    double best_in = -HUGE_VAL;
    for (size_t i = 0; i < half; ++i) {
      best_out = std::max(best_out, totals[i]);
      best_in = std::max(best_in, totals[half + i]);
      totals[i] = std::max(totals[i], totals[half + i]);
    }
    without[bits] = best_out;
    with[bits] = best_in;
  }
}

size_t ScalarBestPlace(std::span<const double> values) { return std::ranges::max_element(values) - values.begin(); }

}  // namespace

HWY_EXPORT(OpenGaps);
HWY_EXPORT(TeamTotals);
HWY_EXPORT(FoldTotals);
HWY_EXPORT(BestPlace);

const Kernels& Scalar() {
  static constexpr Kernels kScalar = {&ScalarOpenGaps, &ScalarTeamTotals, &ScalarFoldTotals, &ScalarBestPlace};
  return kScalar;
}

const Kernels& Vector() {
  static const Kernels vector = [] {
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
    return Kernels{HWY_DYNAMIC_DISPATCH(OpenGaps), HWY_DYNAMIC_DISPATCH(TeamTotals), HWY_DYNAMIC_DISPATCH(FoldTotals),
                   HWY_DYNAMIC_DISPATCH(BestPlace)};
  }();
  return vector;
}

}  // namespace muster::simd
#endif
