// What a switching cost saves `auto` in reassignments, and what it costs in objective, under the same changes.
#include <optional>
#include <vector>

#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/cities.h"
#include "benchmarks/improve.h"
#include "report/table.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

struct Churn {
  double reassignments = 0;  // For each change.
  double objective = 0;      // The mean over the changes.
};

absl::StatusOr<Churn> MeasureChurn(Model model, std::optional<double> switching_cost) {
  constexpr int kChanges = 1000;
  CityMaker maker(model, 1000);
  ProblemSpec problem = maker.MakeProblem();
  problem.config.solver.switching_cost = switching_cost;
  MUSTER_ASSIGN_OR_RETURN(const auto engine, Engine::Create(std::move(problem)));
  Improve(*engine, 2);
  const uint64_t before = engine->reassignments();
  Churn churn;
  for (int change = 0; change < kChanges; ++change) {
    MUSTER_RETURN_IF_ERROR(engine->Apply(maker.MakeChange()));
    engine->Settle();
    engine->world().TakeDifference();
    churn.objective += engine->world().Objective() / kChanges;
  }
  churn.reassignments = static_cast<double>(engine->reassignments() - before) / kChanges;
  return churn;
}

absl::Status RunSwitching(std::ostream& out) {
  Table table({{"model"},
               {"switching cost", Table::kRight},
               {"reassignments a change", Table::kRight},
               {"mean objective", Table::kRight},
               {"lost", Table::kRight}});
  absl::Status verdict;
  for (const Model model : {Model::kDeadline, Model::kCoalition, Model::kCapacity}) {
    const std::vector<std::optional<double>> costs =
        model == Model::kDeadline ? std::vector<std::optional<double>>{0, std::nullopt, 0.1, 1}
                                  : std::vector<std::optional<double>>{0, std::nullopt, 0.5, 2, 10};
    std::vector<Churn> rows;
    for (const std::optional<double> cost : costs) {
      MUSTER_ASSIGN_OR_RETURN(rows.emplace_back(), MeasureChurn(model, cost));
      table.AddRow({std::string(ModelName(model)), cost ? absl::StrFormat("%g", *cost) : "default",
                    absl::StrFormat("%.2f", rows.back().reassignments), absl::StrFormat("%.1f", rows.back().objective),
                    absl::StrFormat("%.2f%%", 100 * (1 - rows.back().objective / rows[0].objective))});
    }
    if (rows.back().reassignments >= rows[0].reassignments) verdict = absl::OutOfRangeError("a cost saved nothing");
  }
  out << table.ToString();
  return verdict;
}

}  // namespace

Benchmark SwitchingBenchmark() {
  return {"switching", "Reassignments against objective under churn, by switching cost", &RunSwitching};
}

}  // namespace muster
