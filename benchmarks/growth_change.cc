// What one change costs the growth model's `auto` with 10,000 fires and with 100,000, from Engine::Apply until the
// repair's difference has been taken; and whether many changes leave its plan worse than a fresh one. The two sizes
// take turns, so that the machine's noise falls on both alike.
#include <malloc.h>

#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "experiments/experiment.h"
#include "experiments/growth/live_fires.h"
#include "report/quantile.h"
#include "report/table.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace growth {
namespace {

constexpr std::array<size_t, 2> kFires = {10'000, 100'000};
constexpr size_t kChangesOfAKind = 200;
constexpr double kGreatestRatio = 2;
constexpr double kMaxMegabytes = 500;
constexpr double kGreatestDriftPercent = 0.5;

std::string Fixed(double number, int decimals) { return absl::StrFormat("%.*f", decimals, number); }

double HeapMegabytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6;
}

// Ten fires for each agent, about 20 apart, and slow enough that the fleet can finish them all.
FireShape Country(size_t fires) {
  return {.agents = fires / 10,
          .fires = fires,
          .side = 20 * std::sqrt(static_cast<double>(fires)),
          .mixed = true,
          .fierceness = 0.03};
}

class LiveCountry {
 public:
  explicit LiveCountry(size_t fires) : shape_(Country(fires)), changes_(shape_, 2) {}

  // Adds a row about the first solve.
  absl::Status Start(Table& table) {
    const double heap = HeapMegabytes();
    const double began = ProcessCpuSeconds();
    MUSTER_ASSIGN_OR_RETURN(engine_, Engine::Create(MakeFires(shape_, 1).problem));
    MUSTER_RETURN_IF_ERROR(Repair());
    const double repaired = ProcessCpuSeconds();
    Improve();
    megabytes_ = HeapMegabytes() - heap;
    table.AddRow({FormatCount(shape_.agents), FormatCount(shape_.fires), Fixed(repaired - began, 2),
                  Fixed(ProcessCpuSeconds() - began, 2), Fixed(megabytes_, 0)});
    return absl::OkStatus();
  }

  absl::Status MeasureChange(FireChanges::Kind kind, std::vector<double>& microseconds) {
    Batch batch{{changes_.Next(engine_->world(), kind)}};
    const double began = ProcessCpuSeconds();
    MUSTER_RETURN_IF_ERROR(engine_->Apply(std::move(batch)));
    MUSTER_RETURN_IF_ERROR(Repair());
    microseconds.push_back(1e6 * (ProcessCpuSeconds() - began));
    Improve();
    return absl::OkStatus();
  }

  double megabytes() const { return megabytes_; }

 private:
  absl::Status Repair() {
    for (Budget budget; engine_->repairing();) engine_->Step(budget);
    engine_->world().TakeDifference();
    return engine_->fault();
  }

  void Improve() {
    engine_->Settle();
    engine_->world().TakeDifference();
  }

  const FireShape shape_;
  FireChanges changes_;
  std::unique_ptr<Engine> engine_;
  double megabytes_ = 0;
};

absl::Status RunChanges(std::ostream& out) {
  Table starts({{"agents", Table::kRight},
                {"fires", Table::kRight},
                {"first allocation, s", Table::kRight},
                {"idle, s", Table::kRight},
                {"heap, MB", Table::kRight}});
  std::array live = {LiveCountry(kFires[0]), LiveCountry(kFires[1])};
  for (LiveCountry& country : live) MUSTER_RETURN_IF_ERROR(country.Start(starts));
  absl::Status verdict;
  if (live[1].megabytes() > kMaxMegabytes) {
    verdict = absl::FailedPreconditionError(absl::StrCat("the larger problem takes over ", kMaxMegabytes, " MB"));
  }

  Table table({{"change"},
               {"median us, small", Table::kRight},
               {"large", Table::kRight},
               {"ratio", Table::kRight},
               {"p99 us, small", Table::kRight},
               {"large", Table::kRight}});
  for (size_t kind = 0; kind < FireChanges::kKindNames.size(); ++kind) {
    std::array<std::vector<double>, kFires.size()> times;
    for (size_t change = 0; change < kChangesOfAKind * live.size(); ++change) {
      const size_t i = change % live.size();
      MUSTER_RETURN_IF_ERROR(live[i].MeasureChange(static_cast<FireChanges::Kind>(kind), times[i]));
    }
    const auto time = [&times](size_t i, double quantile) { return Quantile(times[i], quantile).value_or(0); };
    const double ratio = time(1, 0.5) / time(0, 0.5);
    table.AddRow({FireChanges::kKindNames[kind], Fixed(time(0, 0.5), 0), Fixed(time(1, 0.5), 0), Fixed(ratio, 2),
                  Fixed(time(0, 0.99), 0), Fixed(time(1, 0.99), 0)});
    if (ratio <= kGreatestRatio) continue;
    verdict.Update(absl::FailedPreconditionError(
        absl::StrCat("when ", FireChanges::kKindNames[kind], ", the ratio is above ", kGreatestRatio)));
  }
  out << starts.ToString() << "\n" << table.ToString();
  return verdict;
}

// One solve differs from another by about as much as the target, so it is the mean of several problems that is judged.
absl::Status RunDrift(std::ostream& out) {
  constexpr uint64_t kProblems = 4;
  Table table({{"agents", Table::kRight},
               {"fires", Table::kRight},
               {"live above fresh, mean %", Table::kRight},
               {"each"},
               {"another fresh solve, each"}});
  absl::Status verdict;
  for (const size_t fires : {12, 60, 300}) {
    FireShape shape{
        .agents = fires * 5 / 3, .fires = fires, .side = 25 * std::sqrt(static_cast<double>(fires)), .fierceness = 0.7};
    double mean = 0;
    std::string each;
    std::string chance;
    for (uint64_t problem = 0; problem < kProblems; ++problem) {
      shape.mixed = problem % 2 == 1;
      MUSTER_ASSIGN_OR_RETURN(const Drift drift, MeasureDrift(shape, 1000, 11 + problem, {}));
      const double percent = 100 * (drift.live / drift.fresh - 1);
      mean += percent / kProblems;
      absl::StrAppendFormat(&each, "%6.2f", percent);
      absl::StrAppendFormat(&chance, "%6.2f", 100 * (drift.reseeded / drift.fresh - 1));
    }
    table.AddRow({FormatCount(shape.agents), FormatCount(fires), Fixed(mean, 2), each, chance});
    if (mean <= kGreatestDriftPercent) continue;
    verdict.Update(absl::FailedPreconditionError(absl::StrCat("a drift is above ", kGreatestDriftPercent, "%")));
  }
  out << table.ToString();
  return verdict;
}

}  // namespace
}  // namespace growth

Benchmark GrowthChangeBenchmark() {
  return {.name = "growth-change",
          .help = "One change with auto at 100,000 fires costs at most twice what it does at 10,000, in 500 MB",
          .run = &growth::RunChanges};
}

Benchmark GrowthDriftBenchmark() {
  return {.name = "growth-drift",
          .help = "After 1,000 changes, auto's growth to come is at most 0.5% above that of a fresh solve",
          .run = &growth::RunDrift};
}

}  // namespace muster
