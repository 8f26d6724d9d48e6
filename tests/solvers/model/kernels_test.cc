#include "solvers/base/simd/kernels.h"

#include <bit>
#include <cmath>
#include <vector>

#include "gtest/gtest.h"
#include "solvers/base/random.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace muster::simd {
namespace {

std::vector<double> Noise(Random& random, size_t count, double scale) {
  std::vector<double> values(count);
  for (double& value : values) value = std::round(random.Uniform(-scale, scale) * 64) / 63;
  return values;
}

TEST(Kernels, VectorAndScalarAgreeOnTables) {
  Random random(1);
  for (size_t bits = 0; bits <= 11; ++bits) {
    const std::vector<double> weights = Noise(random, bits, 1);
    const std::vector<double> table = Noise(random, size_t{1} << bits, 1);
    const auto run = [&](const Kernels& kernels) {
      std::vector<double> totals(table.size());
      kernels.team_totals(weights, table.data(), totals.data());
      const size_t best = kernels.best_place(totals);
      const size_t best_of_odd = kernels.best_place(std::span(table).subspan(table.size() / 3));
      std::vector<double> folded = totals;
      std::vector<double> marginals(2 * bits + 1);
      kernels.fold_totals(bits, folded.data(), marginals.data(), marginals.data() + bits);
      return std::tuple(totals, best, best_of_odd, marginals);
    };
    EXPECT_EQ(run(Vector()), run(Scalar())) << bits;
  }
}

TEST(Kernels, VectorAndScalarAgreeOnGaps) {
  Random random(2);
  size_t open = 0;
  size_t all = 0;
  for (size_t count = 1; count <= Gaps::kMax; ++count) {
    const size_t stride = count + Gaps::kPadding;
    std::vector<double> columns = Noise(random, 5 * stride, 10);
    columns[random.Below(count)] = NAN;
    const double* x = columns.data();
    const Gaps gaps{x, x + stride, x + 2 * stride, x + 3 * stride, x + 4 * stride, count};
    const Detour detour{.place = {1, 2, 3}, .blocks = count % 2 == 0, .pace = 0.1, .latest = 5, .stay = 0.5};
    EXPECT_EQ(Vector().open_gaps(gaps, detour), Scalar().open_gaps(gaps, detour)) << count;
    open += std::popcount(Scalar().open_gaps(gaps, detour));
    all += count;
  }
  EXPECT_TRUE(open > all / 10 && open < all / 2);
}

// GCC clears the registers only from -O2 on.
#if defined(__x86_64__) && defined(MUSTER_RELEASE_BUILD)
bool UpperHalvesAreInUse() {
  unsigned low = 0;
  unsigned high = 0;
  asm volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(1));
  return (low & 4) != 0;
}

TEST(Kernels, LeaveNothingInTheRegistersThatSlowsScalarCode) {
  std::array<unsigned, 4> features{};
  __get_cpuid_count(13, 1, features.data(), &features[1], &features[2], &features[3]);
  if ((features[0] & 4) == 0) GTEST_SKIP() << "this processor does not tell which registers are in use";
  Random random(3);
  const std::vector<double> table = Noise(random, 64, 1);
  std::vector<double> totals(table.size());
  std::vector<double> marginals(12);
  for (size_t bits = 0; bits <= 6; ++bits) {
    Vector().team_totals({table.data(), bits}, table.data(), totals.data());
    EXPECT_FALSE(UpperHalvesAreInUse()) << bits;
    Vector().best_place({totals.data(), size_t{1} << bits});
    EXPECT_FALSE(UpperHalvesAreInUse()) << bits;
    Vector().fold_totals(bits, totals.data(), marginals.data(), marginals.data() + bits);
    EXPECT_FALSE(UpperHalvesAreInUse()) << bits;
    Vector().open_gaps({table.data(), table.data(), table.data(), table.data(), table.data(), bits}, {});
    EXPECT_FALSE(UpperHalvesAreInUse()) << bits;
  }
}
#endif

}  // namespace
}  // namespace muster::simd
