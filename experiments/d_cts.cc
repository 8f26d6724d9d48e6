#include "experiments/d_cts.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "experiments/brigade.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

struct RateDistribution {
  const char* name;
  RateRule rule;
};
constexpr std::array<RateDistribution, 2> kRateDistributions = {
    {{"UC_NDCS", RateRule::kUcNdcs}, {"UC_Agent-based", RateRule::kUcAgentBased}}};

struct BrigadeRun {
  double completed = 0;
  double messages = 0;
  double bytes = 0;
  double nccc = 0;
  double cpu_seconds = 0;
};

// The panels of the paper's Figure 3, and the ratios in its text.
struct Overhead {
  const char* name;
  double BrigadeRun::*measure;
  double paper;
};
constexpr std::array<Overhead, 4> kOverheads = {{{"Messages", &BrigadeRun::messages, 41.72},
                                                 {"Network load", &BrigadeRun::bytes, 0.59},
                                                 {"NCCCs", &BrigadeRun::nccc, 72.78},
                                                 {"CPU time", &BrigadeRun::cpu_seconds, 13.82}}};
constexpr double kPaperGainPercent = 3.79;

absl::StatusOr<BrigadeRun> RunBrigade(BrigadeProblem made, std::string solver, Parameters parameters) {
  made.problem.config.solver.name = std::move(solver);
  made.problem.config.solver.parameters = std::move(parameters);
  const double began = ProcessCpuSeconds();
  MUSTER_ASSIGN_OR_RETURN(const RunResult result,
                          RunToEnd(std::move(made.problem), {.script = std::move(made.dropouts)}));
  return BrigadeRun{.completed = result.objective,
                    .messages = static_cast<double>(result.traffic.messages),
                    .bytes = static_cast<double>(result.traffic.bytes),
                    .nccc = static_cast<double>(result.traffic.nccc),
                    .cpu_seconds = ProcessCpuSeconds() - began};
}

class DCtsComparison {
 public:
  explicit DCtsComparison(const ExperimentInput& input) : input_(input) {}

  absl::Status Compare(std::span<const Attendance> records, size_t ratio, size_t number, size_t distribution) {
    const size_t agents = input_.Count("agents");
    const BrigadeProblem made = MakeBrigadeProblem(records, {.agents = agents,
                                                             .tasks = agents * ratio,
                                                             .number = number,
                                                             .rule = kRateDistributions[distribution].rule,
                                                             .speed = input_.Number("speed"),
                                                             .dropout = input_.Number("dropout"),
                                                             .seed = input_.seed});
    MUSTER_ASSIGN_OR_RETURN(const BrigadeRun cts, RunBrigade(made, "d-cts", {}));
    MUSTER_ASSIGN_OR_RETURN(const BrigadeRun dsa,
                            RunBrigade(made, "dsa-sdp", {{"iterations", input_.Number("dsa-iterations")}}));

    const std::string name = kRateDistributions[distribution].name;
    const auto x = static_cast<double>(ratio);
    const auto tasks = static_cast<double>(agents * ratio);
    for (const auto& [solver, run] : {std::pair("d-cts", cts), std::pair("dsa-sdp", dsa)}) {
      completed_[distribution].Add(solver, x, 100 * run.completed / tasks);
      runs_.AddRow({name, x, static_cast<double>(number + 1), solver, tasks, static_cast<double>(made.dropouts.size()),
                    run.completed, run.messages, run.bytes, run.nccc, run.cpu_seconds});
    }
    gain_.Add(name, x, 100 * (cts.completed / dsa.completed - 1));
    points_.Add(name, x, 100 * (cts.completed - dsa.completed) / tasks);
    for (size_t i = 0; i < kOverheads.size(); ++i) {
      overheads_[i].Add(name, x, dsa.*kOverheads[i].measure / cts.*kOverheads[i].measure);
    }
    return absl::OkStatus();
  }

  Findings Finish() && {
    constexpr const char* kRatio = "tasks per agent";
    Findings findings{.title = "D-CTS against DSA-SDP (Capezzuto, Tarapore and Ramchurn 2021)",
                      .setup = Setup(),
                      .claims = {{"More tasks completed by d-cts, % of dsa-sdp's", kPaperGainPercent, gain_.Overall()},
                                 {"More tasks completed by d-cts, % of all tasks", std::nullopt, points_.Overall()}},
                      .runs = std::move(runs_)};
    for (size_t i = 0; i < kRateDistributions.size(); ++i) {
      findings.plots.push_back(
          completed_[i].Plotted({.title = kRateDistributions[i].name, .x_label = kRatio, .y_label = "% completed"}));
    }
    for (size_t i = 0; i < kOverheads.size(); ++i) {
      const Overhead& overhead = kOverheads[i];
      findings.claims.push_back(
          {absl::StrCat(overhead.name, ", dsa-sdp / d-cts"), overhead.paper, overheads_[i].Overall()});
      findings.plots.push_back(overheads_[i].Plotted(
          {.title = overhead.name,
           .x_label = kRatio,
           .y_label = "dsa-sdp / d-cts",
           .log_y = true,
           .reference = Plot::Reference{absl::StrCat("paper: ", overhead.paper), overhead.paper}}));
    }
    return findings;
  }

 private:
  std::string Setup() const {
    return absl::StrFormat(
        "%d agents, each dropping out with chance %g; %d problems for each ratio and distribution, from %s records.",
        input_.Count("agents"), input_.Number("dropout"), input_.Count("problems"),
        input_.records.empty() ? "generated" : FormatCount(input_.records.size()));
  }

  const ExperimentInput& input_;
  CsvWriter runs_{{"distribution", "ratio", "problem", "solver", "tasks", "dropouts", "completed", "messages", "bytes",
                   "nccc", "cpu_seconds"}};
  std::array<Samples, kRateDistributions.size()> completed_;
  std::array<Samples, kOverheads.size()> overheads_;
  Samples gain_;
  Samples points_;
};

absl::StatusOr<Findings> RunDCtsExperiment(const ExperimentInput& input) {
  constexpr size_t kMaxGeneratedRecords = 350'000;  // About as many as the paper has.
  const std::vector<double>& ratios = input.settings.at("ratios");
  const size_t problems = input.Count("problems");
  const size_t most_tasks = input.Count("agents") * static_cast<size_t>(ratios.back());
  std::vector<Attendance> generated;
  if (input.records.empty()) {
    generated = GenerateAttendances(std::min(problems * most_tasks, kMaxGeneratedRecords), input.seed);
  } else if (input.records.size() < most_tasks) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the largest problem has %d tasks, and only %d records have an attendance time; lower --ratios or --agents",
        most_tasks, input.records.size()));
  }

  uint64_t work = 0;
  for (const double ratio : ratios) work += static_cast<uint64_t>(ratio * ratio) * problems * kRateDistributions.size();
  uint64_t done = 0;
  DCtsComparison comparison(input);
  for (size_t number = 0; number < problems; ++number) {
    for (const double ratio : ratios) {
      for (size_t distribution = 0; distribution < kRateDistributions.size(); ++distribution) {
        MUSTER_RETURN_IF_ERROR(comparison.Compare(generated.empty() ? input.records : generated,
                                                  static_cast<size_t>(ratio), number, distribution));
        input.on_progress(done += static_cast<uint64_t>(ratio * ratio), work);
      }
    }
  }
  return std::move(comparison).Finish();
}

}  // namespace

ExperimentType DCtsExperiment() {
  return {.name = "d-cts",
          .help = "D-CTS against DSA-SDP on fire brigade records, with agents dropping out",
          .settings = {{"problems", {10}, 1, 10'000, true, false, "For each ratio and distribution; the paper has 100"},
                       {"ratios", {1, 2, 5, 10, 15, 20}, 1, 100, true, true, "Tasks per agent; the paper has 1 to 20"},
                       {"agents", {150}, 1, 1000, true, false, "The size of the fleet"},
                       {"speed", {13.4}, 0.1, 1000, false, false, "Of an agent, in metres a second"},
                       {"dropout", {0.25}, 0, 1, false, false, "The chance that an agent leaves during a problem"},
                       {"dsa-iterations", {0}, 0, 1e6, true, false, "Of DSA-SDP; 0 is one for each open task"}},
          .takes_records = true,
          .run = &RunDCtsExperiment};
}

}  // namespace muster
