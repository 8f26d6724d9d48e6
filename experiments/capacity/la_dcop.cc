#include "experiments/capacity/la_dcop.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "experiments/capacity/simulator.h"
#include "solvers/base/status.h"
#include "solvers/capacity/la_dcop/threshold.h"
#include "solvers/world/world.h"

namespace muster {
namespace capacity {
namespace {

constexpr std::array kThresholds = {0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9};
constexpr std::array kFunctionalPercents = {10.0, 20.0, 40.0, 50.0, 70.0, 100.0};
constexpr std::array kRetainLimits = {0.0, 1.0, 5.0};
constexpr double kComputed = -1;
constexpr size_t kContenders = 5;

// As in the paper, a token keeps its threshold.
SolverChoice PapersTokens(double threshold) { return {"la-dcop", {{"threshold", threshold}, {"lower", 0}}}; }

TeamLoad LoadOf(const TeamShape& shape) {
  World world({.model = Model::kCapacity});
  world.Apply(TeamScript(shape).Next());
  TeamLoad load(kTaskClasses);
  load.Notice(world.problem());
  return load;
}

class LaDcopStudy {
 public:
  explicit LaDcopStudy(const ExperimentInput& input) : input_(input) {}

  absl::Status Run(size_t number) {
    number_ = number;
    for (const double agents : input_.settings.at("agents")) MUSTER_RETURN_IF_ERROR(CompareSolvers(agents));
    MUSTER_RETURN_IF_ERROR(CheckTheory());
    for (const double load : input_.settings.at("loads")) MUSTER_RETURN_IF_ERROR(VaryThreshold(load));
    for (const double percent : kFunctionalPercents) {
      MUSTER_RETURN_IF_ERROR(VaryTurnover(percent));
      MUSTER_RETURN_IF_ERROR(VaryRetention(percent));
    }
    return absl::OkStatus();
  }

  Findings Finish() && {
    constexpr const char* kPerAgent = "reward per agent and step";
    constexpr const char* kPerTask = "reward per task and step";
    constexpr const char* kFunctional = "% of agents functional";
    Findings findings{
        .title = "LA-DCOP (Scerri, Farinelli, Okamoto and Tambe 2005)",
        .setup = absl::StrFormat("%d runs of %d steps. %d tasks against team size, %d in the other figures; each is "
                                 "offered to %d agents, and a share of %g is replaced in each step.",
                                 input_.Count("runs"), input_.Count("steps"), input_.Count("tasks"),
                                 input_.Count("study-tasks"), input_.Count("candidates"), input_.Number("turnover")),
        .plots = {reward_.Plotted({.title = "Reward (1a)", .x_label = "agents", .y_label = "reward per step"}),
                  messages_.Plotted(
                      {.title = "Messages (1b)", .x_label = "agents", .y_label = "messages", .log_y = true}),
                  theory_.Plotted({.title = "Theory at load 1 (2a)", .x_label = "threshold", .y_label = kPerTask}),
                  loads_.Plotted({.title = "Loads (2b)", .x_label = "threshold", .y_label = kPerTask}),
                  turnover_.Plotted({.title = "Turnover (3a)", .x_label = kFunctional, .y_label = kPerAgent}),
                  retention_.Plotted({.title = "Potential tokens (3b)", .x_label = kFunctional, .y_label = kPerAgent})},
        .runs = std::move(runs_)};
    for (size_t i = 0; i < claims_.size(); ++i) claims_[i].measured = claimed_[i].Overall();
    findings.claims = std::move(claims_);
    return findings;
  }

 private:
  TeamShape Shape(size_t tasks, double agents) const {
    return {.agents = std::max<size_t>(1, std::lround(agents)),
            .tasks = tasks,
            .steps = input_.Count("steps"),
            .sample = input_.Count("candidates"),
            .turnover = input_.Number("turnover"),
            .seed = Mix(input_.seed, number_)};
  }
  // `load` is tasks per agent.
  TeamShape StudyShape(double load) const {
    return Shape(input_.Count("study-tasks"), input_.Number("study-tasks") / load);
  }

  // The reward that it returns is for one step.
  absl::StatusOr<TeamRun> Play(const char* figure, const std::string& series, double x, const TeamShape& shape,
                               SolverChoice solver) {
    solver.seed = Mix(shape.seed);
    MUSTER_ASSIGN_OR_RETURN(TeamRun run, Simulate(shape, solver));
    runs_.AddRow({figure, series, x, static_cast<double>(number_ + 1), static_cast<double>(shape.agents),
                  static_cast<double>(shape.tasks), run.reward, static_cast<double>(run.traffic.messages),
                  static_cast<double>(run.traffic.bytes), static_cast<double>(run.traffic.nccc)});
    const size_t plays = kContenders * input_.settings.at("agents").size() + kThresholds.size() +
                         (kThresholds.size() + 1) * input_.settings.at("loads").size() +
                         kFunctionalPercents.size() * (1 + input_.settings.at("rates").size() + kRetainLimits.size());
    input_.on_progress(++played_, plays * input_.Count("runs"));
    run.reward /= static_cast<double>(shape.steps);
    return run;
  }

  void Note(const std::string& measure, double value, std::optional<double> paper = std::nullopt) {
    const size_t place = std::ranges::find(claims_, measure, &Claim::measure) - claims_.begin();
    if (place == claims_.size()) {
      claims_.push_back({measure, paper});
      claimed_.emplace_back();
    }
    claimed_[place].Add(measure, 0, value);
  }

  absl::Status CompareSolvers(double agents) {
    const std::array<std::pair<const char*, SolverChoice>, kContenders> contenders = {
        {{"T = 0", PapersTokens(0)},
         {"T = 0.5", PapersTokens(0.5)},
         {"la-dcop", {"la-dcop"}},
         {"dsa", {"dsa", {{"activation", 0.5}}}},
         {"greedy", {"greedy"}}}};
    std::map<std::string, double> reward;
    std::map<std::string, double> messages;
    for (const auto& [name, solver] : contenders) {
      MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("1", name, agents, Shape(input_.Count("tasks"), agents), solver));
      reward_.Add(name, agents, reward[name] = run.reward);
      messages_.Add(name, agents, messages[name] = static_cast<double>(run.traffic.messages));
    }
    for (const char* other : {"T = 0", "dsa", "greedy"}) {
      Note(absl::StrCat("Reward, T = 0.5 / ", other), reward["T = 0.5"] / reward[other]);
    }
    Note("Reward, la-dcop / greedy", reward["la-dcop"] / reward["greedy"]);
    Note("Messages, dsa / T = 0.5", messages["dsa"] / messages["T = 0.5"], 1e6);
    Note("Messages, greedy / T = 0.5", messages["greedy"] / messages["T = 0.5"], 1e4);
    return absl::OkStatus();
  }

  absl::Status CheckTheory() {
    const TeamShape shape = StudyShape(1);
    const TeamLoad load = LoadOf(shape);
    std::vector<double> predicted;
    std::vector<double> measured;
    for (const double threshold : kThresholds) {
      MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("2a", "measured", threshold, shape, PapersTokens(threshold)));
      const auto tasks = static_cast<double>(shape.tasks);
      theory_.Add("predicted", threshold, predicted.emplace_back(load.ExpectedUtility(threshold) / tasks));
      theory_.Add("measured", threshold, measured.emplace_back(run.reward / tasks));
    }
    Note("Correlation of predicted and measured reward", Correlation(predicted, measured), 0.9679);
    return absl::OkStatus();
  }

  absl::Status VaryThreshold(double load) {
    const TeamShape shape = StudyShape(load);
    const std::string series = absl::StrCat("load ", load);
    double best = 0;
    for (const double threshold : kThresholds) {
      MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("2b", series, threshold, shape, PapersTokens(threshold)));
      loads_.Add(series, threshold, run.reward / static_cast<double>(shape.tasks));
      best = std::max(best, run.reward);
    }
    MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("2b", series, kComputed, shape, PapersTokens(kComputed)));
    Note(absl::StrCat("Computed threshold at ", series), LoadOf(shape).BestThreshold());
    Note(absl::StrCat("Reward, computed / best fixed threshold at ", series), run.reward / best);
    return absl::OkStatus();
  }

  absl::Status VaryTurnover(double percent) {
    TeamShape shape = StudyShape(1);
    shape.functional = percent / 100;
    std::vector<double> rates = input_.settings.at("rates");
    rates.insert(rates.begin(), 0);
    double still = 0;
    for (const double rate : rates) {
      shape.turnover = rate;
      const std::string series = absl::StrCat("turnover ", rate);
      MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("3a", series, percent, shape, PapersTokens(kComputed)));
      turnover_.Add(series, percent, run.reward / static_cast<double>(shape.agents));
      if (rate == 0) still = run.reward;
      if (rate == 0.01 && percent == 50) {
        Note("% of reward lost to 1% turnover, with 50% functional", 100 * (1 - run.reward / still), 10);
      }
    }
    return absl::OkStatus();
  }

  absl::Status VaryRetention(double percent) {
    TeamShape shape = StudyShape(input_.Number("group-load"));
    shape.functional = percent / 100;
    shape.grouped = 0.6;
    std::vector<double> rewards;
    for (const double limit : kRetainLimits) {
      SolverChoice solver = PapersTokens(0);
      solver.parameters["retain"] = limit;
      const std::string series = absl::StrCat("retain ", limit);
      MUSTER_ASSIGN_OR_RETURN(const TeamRun run, Play("3b", series, percent, shape, solver));
      retention_.Add(series, percent, rewards.emplace_back(run.reward / static_cast<double>(shape.agents)));
    }
    Note("Reward, retain 1 / retain 0", rewards[1] / rewards[0]);
    Note("Reward, retain 5 / retain 1", rewards[2] / rewards[1]);
    return absl::OkStatus();
  }

  const ExperimentInput& input_;
  size_t number_ = 0;
  uint64_t played_ = 0;
  CsvWriter runs_{{"figure", "series", "x", "run", "agents", "tasks", "reward", "messages", "bytes", "nccc"}};
  Samples reward_;
  Samples messages_;
  Samples theory_;
  Samples loads_;
  Samples turnover_;
  Samples retention_;
  std::vector<Claim> claims_;
  std::vector<Samples> claimed_;  // By claim.
};

absl::StatusOr<Findings> RunLaDcopStudy(const ExperimentInput& input) {
  LaDcopStudy study(input);
  for (size_t number = 0; number < input.Count("runs"); ++number) MUSTER_RETURN_IF_ERROR(study.Run(number));
  return std::move(study).Finish();
}

}  // namespace

double Correlation(std::span<const double> a, std::span<const double> b) {
  const auto covariance = [](std::span<const double> x, std::span<const double> y) {
    const auto count = static_cast<double>(x.size());
    const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
    const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) sum += (x[i] - mean_x) * (y[i] - mean_y);
    return sum;
  };
  return covariance(a, b) / std::sqrt(covariance(a, a) * covariance(b, b));
}

}  // namespace capacity

ExperimentType LaDcopExperiment() {
  return {
      .name = "la-dcop",
      .help = "LA-DCOP against DSA and greedy; its thresholds, turnover of tasks and potential tokens",
      .settings = {{"runs", {6}, 1, 1000, true, false, "For each point; the paper has 20"},
                   {"steps", {1000}, 1, 1e6, true, false, "Of a run; a token moves once in each"},
                   {"tasks", {2000}, 1, 20'000, true, false, "When the team's size varies"},
                   {"agents", {250, 500, 1000, 2000}, 1, 20'000, true, true, "The team's sizes"},
                   {"study-tasks", {500}, 1, 20'000, true, false, "Tasks in the other figures"},
                   {"candidates", {50}, 1, 2000, true, false, "Agents that a task is offered to; the paper has all"},
                   {"turnover", {0.001}, 0, 1, false, false, "The share of tasks that is replaced in each step"},
                   {"loads", {0.2, 0.5, 2}, 0.05, 100, false, true, "Tasks per agent, when the threshold varies"},
                   {"rates", {0.001, 0.01, 0.05}, 1e-6, 1, false, true, "Turnovers to compare with none"},
                   {"group-load", {2}, 0.05, 100, false, false, "Tasks per agent, when 60% of them are in groups"}},
      .run = &capacity::RunLaDcopStudy};
}

}  // namespace muster
