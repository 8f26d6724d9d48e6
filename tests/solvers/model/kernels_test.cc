#include "solvers/simd/kernels.h"

#include <bit>
#include <cmath>
#include <vector>

#include "gtest/gtest.h"
#include "solvers/model/random.h"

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
  for (size_t count = 1; count <= Gaps::kMost; ++count) {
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

}  // namespace
}  // namespace muster::simd
