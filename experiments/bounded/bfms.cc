#include "experiments/bounded/bfms.h"

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "experiments/bounded/flood.h"
#include "experiments/bounded/graphs.h"
#include "experiments/bounded/trial.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace bounded {
namespace {

// The two series of each of the first and third parts.
constexpr std::array<const char*, 2> kGrowths = {"agents and tasks added", "agents added"};
constexpr std::array<const char*, 2> kChurns = {"random graph", "scale-free graph"};

double PercentSaved(double cost, double baseline) { return 100 * (1 - cost / baseline); }

// For each contender, for each batch.
absl::StatusOr<std::vector<std::vector<Measures>>> PlayScript(const std::vector<Contender>& contenders,
                                                              const Script& script, uint64_t seed) {
  std::vector<std::vector<Measures>> measures;
  for (const Contender& contender : contenders) {
    Trial trial(contender.options, seed);
    measures.emplace_back();
    for (const std::vector<Change>& batch : script) {
      MUSTER_ASSIGN_OR_RETURN(measures.back().emplace_back(), trial.Apply(batch));
    }
  }
  return measures;
}

// After each batch; empty where `sdpop` would need too much memory.
absl::StatusOr<std::vector<std::optional<double>>> Optima(const Script& script) {
  const Config config = {.model = Model::kCoalition, .solver = {"sdpop", {{"memory_limit_mb", 64}}}};
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create({.config = config}));
  std::vector<std::optional<double>> optima;
  for (const std::vector<Change>& batch : script) {
    MUSTER_RETURN_IF_ERROR(engine->Apply({batch}));
    engine->Settle();
    optima.push_back(engine->Bound());
  }
  return optima;
}

// The lowest and the highest of the medians that a plot of the samples would show.
std::pair<std::optional<Estimate>, std::optional<Estimate>> Extremes(const Samples& samples) {
  std::vector<Estimate> medians;
  for (const Plot::Series& series : samples.Plotted({}).series) {
    for (const Plot::Point& point : series.points) medians.push_back(point.y);
  }
  if (medians.empty()) return {};
  return {std::ranges::min(medians, {}, &Estimate::median), std::ranges::max(medians, {}, &Estimate::median)};
}

class BfmsComparison {
 public:
  explicit BfmsComparison(const ExperimentInput& input)
      : input_(input), contenders_(Contenders(input.settings.at("depths"))) {}

  absl::Status Grow(size_t number, size_t kind) {
    const Script script = GrowingGraph({.additions = input_.Count("additions"),
                                        .agents_only = kind == 1,
                                        .degree_of_tasks = input_.Count("degree-of-tasks") == 1,
                                        .least_added = input_.Number("added-values")},
                                       Mix(input_.seed, number));
    MUSTER_ASSIGN_OR_RETURN(const auto measures, PlayScript(contenders_, script, input_.seed));
    std::vector<std::optional<double>> optima(script.size());
    if (kind == 0) {
      MUSTER_ASSIGN_OR_RETURN(optima, Optima(script));
    }
    for (size_t i = 0; i < contenders_.size(); ++i) {
      const std::string& name = contenders_[i].name;
      for (size_t step = 1; step < script.size(); ++step) {
        const Measures& own = measures[i][step];
        const auto x = static_cast<double>(step);
        AddRun({kGrowths[kind], 5.0, static_cast<double>(number + 1), x, name}, own, optima[step], std::nullopt);
        ratios_[kind].Add(name, x, own.Ratio());
        CompareWithBms(contenders_[i], kGrowths[kind], x, own, measures[0][step]);
        if (kind != 0) continue;
        preprocessing_.Add(name, x, own.preprocessing_messages);
        checks_.Add(name, x, own.max_sum_checks / own.nodes);
        bytes_.Add(name, x, own.max_sum_bytes);
        if (!optima[step]) continue;
        const double utility = 100 * own.solution / optima[step].value_or(0);
        utility_.Add(name, x, utility);
        if (IsBfms(contenders_[i])) bfms_utility_.Add(name, x, utility);
      }
    }
    return absl::OkStatus();
  }

  absl::Status Rescue(size_t number, size_t tasks) {
    const Flood flood = MakeFlood(tasks, Mix(Mix(input_.seed, tasks), number));
    const auto x = static_cast<double>(tasks);
    const auto play = [&](const Contender& contender, const Flood& known) -> absl::StatusOr<double> {
      Trial trial(contender.options, input_.seed);
      MUSTER_ASSIGN_OR_RETURN(const double completed, PlayFlood(known, trial));
      completed_.Add(contender.name, x, completed);
      AddRun({"flood", x, static_cast<double>(number + 1), {}, contender.name}, trial.Total(), std::nullopt, completed);
      return completed;
    };
    MUSTER_ASSIGN_OR_RETURN(const double by_bms, play(contenders_[0], flood));
    for (size_t i = 1; i < contenders_.size(); ++i) {
      MUSTER_ASSIGN_OR_RETURN(const double completed, play(contenders_[i], flood));
      if (IsBfms(contenders_[i])) completed_of_bms_.Add(contenders_[i].name, x, 100 * completed / by_bms);
    }
    return play({"bms-opt", contenders_[0].options}, WithForesight(flood)).status();
  }

  absl::Status Churn(size_t tasks, size_t kind) {
    const Script script = ChurningGraph({.tasks = tasks, .changes = input_.Count("changes"), .scale_free = kind == 1},
                                        Mix(input_.seed, tasks));
    MUSTER_ASSIGN_OR_RETURN(const auto measures, PlayScript(contenders_, script, input_.seed));
    const auto x = static_cast<double>(tasks);
    for (size_t i = 0; i < contenders_.size(); ++i) {
      const std::string& name = contenders_[i].name;
      for (size_t step = 1; step < script.size(); ++step) {
        const Measures& own = measures[i][step];
        const Measures& bms = measures[0][step];
        AddRun({kChurns[kind], x, 1.0, static_cast<double>(step), name}, own, std::nullopt, std::nullopt);
        churn_messages_[kind].Add(name, x, own.MessagesButBroadcast());
        if (!IsBfms(contenders_[i]) || x != input_.settings.at("sizes").back()) continue;
        large_messages_saved_.Add(name, x, PercentSaved(own.MessagesButBroadcast(), bms.MessagesButBroadcast()));
        large_all_saved_.Add(name, x,
                             PercentSaved(own.MessagesButBroadcast() + own.broadcast_messages,
                                          bms.MessagesButBroadcast() + bms.broadcast_messages));
        large_checks_saved_.Add(name, x, PercentSaved(own.max_sum_checks, bms.max_sum_checks));
      }
    }
    return absl::OkStatus();
  }

  Findings Finish() && {
    return {.title = "Bounded Fast-Max-Sum against Bounded Max-Sum (Macarthur, Farinelli, Ramchurn and Jennings 2010)",
            .setup = absl::StrFormat(
                "%d small graphs with %d nodes added to each; %d floods of each size; %d changes to "
                "each large graph. Lowest and highest are over the plotted medians.",
                input_.Count("graphs"), input_.Count("additions"), input_.Count("floods"), input_.Count("changes")),
            .claims = Claims(),
            .plots = Plots(),
            .runs = std::move(runs_)};
  }

 private:
  static bool IsBfms(const Contender& contender) { return contender.options.upkeep == Upkeep::kIncremental; }

  void CompareWithBms(const Contender& contender, const std::string& growth, double x, const Measures& own,
                      const Measures& bms) {
    if (!IsBfms(contender)) return;
    const int depth = contender.options.depth;
    preprocessing_saved_[depth].Add(growth, x, PercentSaved(own.preprocessing_messages, bms.preprocessing_messages));
    closeness_[depth].Add(growth, x, 100 * bms.Ratio() / own.Ratio());
    const std::string series = absl::StrCat(contender.name, growth);
    checks_saved_.Add(series, x, PercentSaved(own.max_sum_checks, bms.max_sum_checks));
    bytes_saved_.Add(series, x, PercentSaved(own.max_sum_bytes, bms.max_sum_bytes));
  }

  void AddRun(std::vector<CsvCell> row, const Measures& m, std::optional<double> optimum,
              std::optional<double> completed) {
    row.insert(row.end(), {m.preprocessing_messages, m.preprocessing_bytes, m.max_sum_messages, m.max_sum_bytes,
                           m.max_sum_checks, m.sum_messages, m.broadcast_messages, m.solution, m.objective, m.bound});
    for (const std::optional<double>& cell : {optimum, completed}) row.push_back(cell ? CsvCell(*cell) : CsvCell());
    runs_.AddRow(row);
  }

  std::vector<Claim> Claims() const {
    using Range = std::pair<std::optional<double>, std::optional<double>>;
    std::vector<Claim> claims;
    const auto add_range = [&claims](const std::string& measure, const Range& paper, const Samples& samples) {
      const auto extremes = Extremes(samples);
      claims.push_back({measure + ", lowest", paper.first, extremes.first});
      claims.push_back({measure + ", highest", paper.second, extremes.second});
    };
    std::map<int, Range> paper_saved = {{2, {28, 53}}, {3, {1, 7}}};
    std::map<int, Range> paper_closeness = {{2, {81, 94}}, {3, {88, 100}}};
    for (const auto& [depth, samples] : preprocessing_saved_) {
      add_range(absl::StrCat("Preprocessing messages saved at k=", depth, ", %"), paper_saved[depth], samples);
    }
    for (const auto& [depth, samples] : closeness_) {
      add_range(absl::StrCat("Ratio of bms, % of that at k=", depth), paper_closeness[depth], samples);
    }
    claims.push_back({"Max-sum checks saved, %, highest", 99, Extremes(checks_saved_).second});
    claims.push_back({"Max-sum bytes saved, %, highest", 99, Extremes(bytes_saved_).second});
    add_range("Utility of bfms, % of the optimum", {60, 88}, bfms_utility_);
    add_range("Flood tasks completed, % of bms's", {96, 100}, completed_of_bms_);
    claims.push_back({"Largest graphs: messages saved, %", std::nullopt, large_messages_saved_.Overall()});
    claims.push_back({"Largest graphs: the same with the broadcast", std::nullopt, large_all_saved_.Overall()});
    claims.push_back({"Largest graphs: max-sum checks saved, %", std::nullopt, large_checks_saved_.Overall()});
    return claims;
  }

  std::vector<Plot> Plots() const {
    const auto grown = [](const Samples& samples, std::string title, const char* y_label) {
      return samples.Plotted({.title = std::move(title), .x_label = "nodes added", .y_label = y_label});
    };
    std::vector<Plot> plots = {
        grown(ratios_[0], absl::StrCat("Approximation ratio, ", kGrowths[0]), "bound / solution"),
        grown(ratios_[1], absl::StrCat("Approximation ratio, ", kGrowths[1]), "bound / solution"),
        grown(preprocessing_, "Preprocessing", "messages"),
        grown(checks_, "Max-sum computation", "checks per node"),
        grown(bytes_, "Max-sum communication", "bytes"),
        grown(utility_, "Utility", "% of the optimum")};
    for (size_t kind = 0; kind < kChurns.size(); ++kind) {
      plots.push_back(
          churn_messages_[kind].Plotted({.title = absl::StrCat("One change to a ", kChurns[kind], ", no broadcast"),
                                         .x_label = "tasks",
                                         .y_label = "messages",
                                         .log_x = true,
                                         .log_y = true}));
    }
    plots.push_back(completed_.Plotted({.title = "Flood", .x_label = "tasks at the start", .y_label = "completed"}));
    return plots;
  }

  const ExperimentInput& input_;
  const std::vector<Contender> contenders_;
  CsvWriter runs_{{"scenario", "tasks", "problem", "change", "solver", "preprocessing_messages", "preprocessing_bytes",
                   "max_sum_messages", "max_sum_bytes", "max_sum_checks", "sum_messages", "broadcast_messages",
                   "solution", "objective", "bound", "optimum", "completed"}};
  // By solver, for the plots.
  std::array<Samples, kGrowths.size()> ratios_;
  Samples preprocessing_;
  Samples checks_;
  Samples bytes_;
  Samples utility_;
  Samples completed_;
  std::array<Samples, kChurns.size()> churn_messages_;
  // Of bfms alone, for the claims. The maps are by depth.
  std::map<int, Samples> preprocessing_saved_;
  std::map<int, Samples> closeness_;
  Samples checks_saved_;
  Samples bytes_saved_;
  Samples bfms_utility_;
  Samples completed_of_bms_;
  Samples large_messages_saved_;
  Samples large_all_saved_;
  Samples large_checks_saved_;
};

absl::StatusOr<Findings> RunBfmsExperiment(const ExperimentInput& input) {
  const std::vector<double>& flood_tasks = input.settings.at("flood-tasks");
  const std::vector<double>& sizes = input.settings.at("sizes");
  const uint64_t work = input.Count("graphs") * kGrowths.size() + input.Count("floods") * flood_tasks.size() +
                        sizes.size() * kChurns.size();
  uint64_t done = 0;
  BfmsComparison comparison(input);
  for (size_t run = 0; run < input.Count("graphs") * kGrowths.size(); ++run) {
    MUSTER_RETURN_IF_ERROR(comparison.Grow(run / kGrowths.size(), run % kGrowths.size()));
    input.on_progress(++done, work);
  }
  for (size_t number = 0; number < input.Count("floods"); ++number) {
    for (const double tasks : flood_tasks) {
      MUSTER_RETURN_IF_ERROR(comparison.Rescue(number, static_cast<size_t>(tasks)));
      input.on_progress(++done, work);
    }
  }
  for (const double tasks : sizes) {
    for (size_t kind = 0; kind < kChurns.size(); ++kind) {
      MUSTER_RETURN_IF_ERROR(comparison.Churn(static_cast<size_t>(tasks), kind));
      input.on_progress(++done, work);
    }
  }
  return std::move(comparison).Finish();
}

}  // namespace
}  // namespace bounded

ExperimentType BfmsExperiment() {
  return {.name = "bfms",
          .help = "Bounded Fast-Max-Sum against Bounded Max-Sum on changing graphs and in a flood",
          .settings = {{"depths", {2, 3, 4}, 1, 100, true, true, "The values of k"},
                       {"graphs", {50}, 1, 10'000, true, false, "Small graphs of each kind"},
                       {"additions", {10}, 1, 15, true, false, "Nodes added to a small graph"},
                       {"degree-of-tasks", {0}, 0, 1, true, false, "1: each first task has 3 edges; 0: each agent"},
                       {"added-values", {0.5}, 0, 0.5, false, false, "An added task's values span 0.5 from here"},
                       {"floods", {50}, 1, 10'000, true, false, "Of each size"},
                       {"flood-tasks", {5, 10, 15, 20, 25, 30}, 1, 200, true, true, "At the start of a flood"},
                       {"sizes", {100, 1000, 10'000}, 3, 200'000, true, true, "Tasks of the large graphs"},
                       {"changes", {40}, 1, 10'000, true, false, "To each large graph"}},
          .run = &bounded::RunBfmsExperiment};
}

}  // namespace muster
