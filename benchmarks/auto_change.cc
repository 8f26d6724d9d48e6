// What a change costs `auto` at two sizes of equal density.
#include <array>
#include <memory>

#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/cities.h"
#include "benchmarks/improve.h"
#include "experiments/experiment.h"
#include "report/quantile.h"
#include "report/table.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace {

// The growth model has a benchmark of its own, with changes of its own.
constexpr std::array kStillModels = {Model::kDeadline, Model::kCoalition, Model::kCapacity};
// They differ too much in cost for one median.
constexpr std::array kKinds = {"an agent moves", "a task is replaced"};

class LiveCity {
 public:
  LiveCity(Model model, size_t tasks) : maker_(model, tasks), engine_(*Engine::Create(maker_.MakeProblem())) {}

  Engine& engine() { return *engine_; }

  absl::Status MeasureChange() {
    Batch batch = maker_.MakeChange();
    Times& times = times_[std::holds_alternative<UpdateAgent>(batch.changes[0]) ? 0 : 1];
    const double began = ProcessCpuSeconds();
    MUSTER_RETURN_IF_ERROR(engine_->Apply(std::move(batch)));
    for (Budget budget; engine_->repairing();) engine_->Step(budget);
    engine_->world().TakeDifference();
    times.repairs.push_back(1e6 * (ProcessCpuSeconds() - began));
    engine_->Settle();
    engine_->world().TakeDifference();
    times.totals.push_back(1e6 * (ProcessCpuSeconds() - began));
    return engine_->fault();
  }

  // For each of kKinds.
  double repair(size_t kind) const { return Quantile(times_[kind].repairs, 0.5).value_or(0); }
  double slowest(size_t kind) const { return Quantile(times_[kind].repairs, 1).value_or(0); }
  double total(size_t kind) const { return Quantile(times_[kind].totals, 0.5).value_or(0); }

 private:
  struct Times {
    std::vector<double> repairs;
    std::vector<double> totals;
  };

  CityMaker maker_;
  std::unique_ptr<Engine> engine_;
  std::array<Times, kKinds.size()> times_;
};

absl::Status RunAutoChange(std::ostream& out) {
  Table table({{"model"},
               {"change"},
               {"repair us at 5,000", Table::kRight},
               {"at 50,000", Table::kRight},
               {"ratio", Table::kRight},
               {"until idle us at 5,000", Table::kRight},
               {"at 50,000", Table::kRight},
               {"ratio", Table::kRight},
               {"slowest repair at 50,000, ms", Table::kRight}});
  absl::Status verdict;
  for (const Model model : kStillModels) {
    std::array<LiveCity, 2> cities = {LiveCity(model, 5'000), LiveCity(model, 50'000)};
    Improve(cities[0].engine(), 0.5);
    Improve(cities[1].engine(), 5);
    for (int change = 0; change < 1000; ++change) {
      for (LiveCity& city : cities) MUSTER_RETURN_IF_ERROR(city.MeasureChange());
    }
    for (size_t kind = 0; kind < kKinds.size(); ++kind) {
      std::vector<std::string> row = {std::string(ModelName(model)), kKinds[kind]};
      for (const auto measure : {&LiveCity::repair, &LiveCity::total}) {
        const double small = (cities[0].*measure)(kind);
        const double large = (cities[1].*measure)(kind);
        row.insert(row.end(), {absl::StrFormat("%.0f", small), absl::StrFormat("%.0f", large),
                               absl::StrFormat("%.2f", large / small)});
        if (large > 2 * small) verdict = absl::OutOfRangeError("a ratio is above 2");
      }
      row.push_back(absl::StrFormat("%.1f", cities[1].slowest(kind) / 1000));
      table.AddRow(row);
    }
  }
  out << table.ToString();
  return verdict;
}

}  // namespace

Benchmark AutoChangeBenchmark() {
  return {"auto-change", "One change with auto at 50,000 tasks costs at most twice what it does at 5,000",
          &RunAutoChange};
}

}  // namespace muster
