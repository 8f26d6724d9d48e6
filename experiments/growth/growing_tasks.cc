#include "experiments/growth/growing_tasks.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "experiments/growth/fires.h"
#include "solvers/base/status.h"

namespace muster {
namespace growth {
namespace {

constexpr std::array<const char*, 2> kCurveSets = {"Linear curves", "Mixed curves"};
constexpr const char* kYardstick = "binary-max-sum";
constexpr Seconds kLastRelease = 600;

class Comparison {
 public:
  explicit Comparison(const ExperimentInput& input) : input_(input) {
    for (const SolverType& type : AllSolvers()) {
      if (type.model == Model::kGrowth) solvers_.push_back(type.name);
    }
  }

  absl::Status AddRow(TableRow row) {
    row.problem.config.solver.seed = input_.seed;
    for (const std::string& solver : solvers_) {
      MUSTER_ASSIGN_OR_RETURN(const RunResult result, Run({row.problem}, solver, {"Table 1, " + row.name, {}, {}}));
      // A solver that is not the paper's is set beside the optimum.
      const auto* const column = std::ranges::find(kPaperSolvers, solver);
      claims_.push_back({absl::StrCat("Table 1, ", row.name, ": ", solver),
                         column == kPaperSolvers.end() ? row.optimal : row.paper[column - kPaperSolvers.begin()],
                         EstimateMedian({result.objective})});
    }
    return absl::OkStatus();
  }

  absl::Status AddScenario(size_t curves, double side, size_t number) {
    const FireScenario scenario = MakeFires({.agents = input_.Count("agents"),
                                             .fires = input_.Count("fires"),
                                             .side = side,
                                             .mixed = curves == 1,
                                             .fierceness = input_.Number("fierceness"),
                                             .last_release = kLastRelease,
                                             .leavers = input_.Count("leavers")},
                                            Mix(input_.seed, number));
    std::map<std::string, RunResult> results;
    for (const std::string& solver : solvers_) {
      MUSTER_ASSIGN_OR_RETURN(results[solver],
                              Run(scenario, solver, {kCurveSets[curves], side, static_cast<double>(number + 1)}));
    }
    for (const std::string& solver : solvers_) {
      const RunResult& result = results[solver];
      reassignments_[curves].Add(solver, side, static_cast<double>(result.reassignments));
      lost_[curves].Add(solver, side, static_cast<double>(result.counts.tasks));
      // The growth of a fire that is never finished has no end, so such a run has no ratio.
      if (result.counts.tasks > 0 || results[kYardstick].counts.tasks > 0) continue;
      const double ratio = result.objective / results[kYardstick].objective;
      growth_[curves].Add(solver, side, ratio);
      overall_[solver].Add(solver, side, ratio);
    }
    return absl::OkStatus();
  }

  Findings Finish() && {
    Findings findings{.title = "Growing tasks (Parker, Farinelli and Gini)",
                      .setup = absl::StrFormat(
                          "Table 1; and %d problems for each side and kind of curve, in which two thirds of %d fires "
                          "appear and %d of %d agents leave within %d seconds. A side of 0 is no travel. Runs that "
                          "lose a fire are left out of the ratios of growth.",
                          input_.Count("problems"), input_.Count("fires"), input_.Count("leavers"),
                          input_.Count("agents"), kLastRelease),
                      .claims = std::move(claims_),
                      .runs = std::move(runs_)};
    const auto add_plots = [&findings](const BySet& samples, const std::string& measure) {
      for (size_t i = 0; i < samples.size(); ++i) {
        findings.plots.push_back(
            samples[i].Plotted({.title = kCurveSets[i], .x_label = "side of the square", .y_label = measure}));
      }
    };
    add_plots(growth_, absl::StrCat("growth / ", kYardstick, "'s"));
    add_plots(reassignments_, "reassignments");
    add_plots(lost_, "fires lost");
    for (const std::string& solver : solvers_) {
      if (solver == kYardstick) continue;
      findings.claims.push_back(
          {absl::StrCat("Scenario: growth, ", solver, " / ", kYardstick), std::nullopt, overall_[solver].Overall()});
    }
    return findings;
  }

 private:
  using BySet = std::array<Samples, kCurveSets.size()>;

  // `row` holds the first three cells of the run's row.
  absl::StatusOr<RunResult> Run(FireScenario scenario, const std::string& solver, std::vector<CsvCell> row) {
    const double began = ProcessCpuSeconds();
    MUSTER_ASSIGN_OR_RETURN(RunResult result, RunFires(std::move(scenario), solver));
    row.insert(row.end(), {solver, result.objective, static_cast<double>(result.counts.tasks),
                           static_cast<double>(result.reassignments), static_cast<double>(result.end_time),
                           static_cast<double>(result.traffic.messages), static_cast<double>(result.traffic.nccc),
                           ProcessCpuSeconds() - began});
    runs_.AddRow(row);
    return result;
  }

  const ExperimentInput& input_;
  std::vector<std::string> solvers_;
  CsvWriter runs_{{"set", "side", "problem", "solver", "growth", "lost", "reassignments", "end_time", "messages",
                   "nccc", "cpu_seconds"}};
  std::vector<Claim> claims_;
  BySet growth_;
  BySet reassignments_;
  BySet lost_;
  std::map<std::string, Samples> overall_;
};

absl::StatusOr<Findings> RunExperiment(const ExperimentInput& input) {
  if (input.Count("leavers") >= input.Count("agents")) {
    return absl::InvalidArgumentError(absl::StrFormat("--leavers is %d, which leaves none of %d agents",
                                                      input.Count("leavers"), input.Count("agents")));
  }
  const std::vector<double>& sides = input.settings.at("sides");
  std::vector<TableRow> table = TableOne();
  const uint64_t work = table.size() + input.Count("problems") * sides.size() * kCurveSets.size();
  uint64_t done = 0;
  Comparison comparison(input);
  for (TableRow& row : table) {
    MUSTER_RETURN_IF_ERROR(comparison.AddRow(std::move(row)));
    input.on_progress(++done, work);
  }
  for (size_t number = 0; number < input.Count("problems"); ++number) {
    for (const double side : sides) {
      for (size_t curves = 0; curves < kCurveSets.size(); ++curves) {
        MUSTER_RETURN_IF_ERROR(comparison.AddScenario(curves, side, number));
        input.on_progress(++done, work);
      }
    }
  }
  return std::move(comparison).Finish();
}

}  // namespace
}  // namespace growth

ExperimentType GrowthExperiment() {
  return {.name = "growth",
          .help = "The growth solvers on the paper's Table 1, and with travel, new fires and agents that leave",
          .settings = {{"problems", {6}, 1, 10'000, true, false, "For each side and kind of curve"},
                       {"sides", {0, 20, 60, 150}, 0, 1e4, false, true, "Of the square; agents go 1 to 2 a second"},
                       {"agents", {20}, 1, 1000, true, false, "The size of the fleet"},
                       {"fires", {12}, 1, 1000, true, false, "In a problem"},
                       {"leavers", {4}, 0, 1000, true, false, "Agents that leave during a problem"},
                       {"fierceness", {1}, 0.001, 1000, false, false, "Scales the growth of every fire"}},
          .run = &growth::RunExperiment};
}

}  // namespace muster
