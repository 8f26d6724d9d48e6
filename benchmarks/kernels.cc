// The vector kernels against their scalar twins.
#include "solvers/base/simd/kernels.h"

#include <functional>
#include <vector>

#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "experiments/experiment.h"
#include "report/table.h"
#include "solvers/base/random.h"

namespace muster {
namespace {

using KernelCall = std::function<void(const simd::Kernels&)>;

// The best of several tries, in nanoseconds a call.
double KernelTime(const KernelCall& call, const simd::Kernels& kernels, int calls) {
  double best = HUGE_VAL;
  for (int attempt = 0; attempt < 7; ++attempt) {
    const double began = ProcessCpuSeconds();
    for (int i = 0; i < calls; ++i) call(kernels);
    best = std::min(best, 1e9 * (ProcessCpuSeconds() - began) / calls);
  }
  return best;
}

absl::Status RunKernels(std::ostream& out) {
  Random random(1);
  std::vector<double> input(1 << 16);
  for (double& value : input) value = random.Uniform();
  std::vector<double> totals(input.size());
  std::array<double, 32> marginals{};
  Table table({{"kernel"}, {"scalar ns", Table::kRight}, {"vector ns", Table::kRight}, {"gain", Table::kRight}});
  const auto compare = [&table](const std::string& name, int calls, const KernelCall& call) {
    const double scalar = KernelTime(call, simd::Scalar(), calls);
    const double vector = KernelTime(call, simd::Vector(), calls);
    table.AddRow({name, absl::StrFormat("%.0f", scalar), absl::StrFormat("%.0f", vector),
                  absl::StrFormat("%.1f", scalar / vector)});
    return scalar / vector;
  };
  double gain = HUGE_VAL;
  for (const size_t bits : {5, 10, 16}) {
    gain = std::min(gain, compare(absl::StrFormat("max-marginals of a table, %d candidates", bits), 4'000'000 >> bits,
                                  [&](const auto& kernels) {
                                    kernels.team_totals(std::span(input).first(bits), input.data(), totals.data());
                                    kernels.fold_totals(bits, totals.data(), marginals.data(), marginals.data() + bits);
                                  }));
  }
  for (const size_t count : {8, 32}) {
    const simd::Gaps gaps{&input[0], &input[100], &input[200], &input[300], &input[400], count};
    gain = std::min(
        gain, compare(absl::StrFormat("distance scan of a route, %d gaps", count), 200'000, [&](const auto& kernels) {
          kernels.open_gaps(gaps, {.place = {0.5, 0.5, 0.5}, .pace = 0.2, .latest = 0.8});
        }));
  }
  out << table.ToString();
  return gain > 1 ? absl::OkStatus() : absl::OutOfRangeError("a vector kernel is no faster than its twin");
}

}  // namespace

Benchmark KernelsBenchmark() { return {"kernels", "The vector kernels against their scalar twins", &RunKernels}; }

}  // namespace muster
