#include "experiments/fms/bnb_fms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "experiments/fms/graphs.h"
#include "solvers/base/status.h"
#include "solvers/coalition/fms/domain_pruner.h"
#include "solvers/engine.h"

namespace muster {
namespace fms {
namespace {

constexpr std::array kTopologies = {Topology::kRandom, Topology::kTree, Topology::kScaleFree};
constexpr std::array kTopologyNames = {"random", "tree", "scale-free"};

struct Case {
  GraphShape shape;
  size_t number = 0;
  uint64_t seed = 0;

  const char* graph() const { return kTopologyNames[static_cast<size_t>(shape.topology)]; }
};

struct Run {
  double utility = 0;
  double messages = 0;
  double checks = 0;
  double cpu_seconds = 0;
  double first_messages = 0;  // Before any change.
};

double PercentPruned(const GraphShape& shape, uint64_t seed) {
  World world({.model = Model::kCoalition});
  world.Apply(ToBatch(GraphMaker(shape, seed).MakeProblem()));
  Meter meter;
  nodes::Links links(world.problem(), seed);
  DomainPruner pruner(world, links, meter);
  links.Notice();
  pruner.Notice();
  for (Budget unlimited; pruner.Step(unlimited);) {
  }
  const auto is_pruned = [&pruner](LinkIndex link) { return pruner.verdict(link) == Verdict::kPruned; };
  return 100.0 * static_cast<double>(std::ranges::count_if(links.added(), is_pruned)) /
         static_cast<double>(links.added().size());
}

class Comparison {
 public:
  explicit Comparison(const ExperimentInput& input) : input_(input), max_sum_({{"recruit", input.Number("recruit")}}) {}

  absl::Status Compare(const Case& problem) {
    MUSTER_RETURN_IF_ERROR(CompareSolutions(problem));
    return problem.shape.topology == Topology::kRandom ? CompareUnderChange(problem) : absl::OkStatus();
  }

  Findings Finish() && {
    const auto percent_of = [](const char* title, const char* x, const char* whole, std::optional<double> paper) {
      Plot plot{.title = title, .x_label = x, .y_label = whole};
      if (paper) plot.reference = Plot::Reference{absl::StrFormat("paper: %g", *paper), *paper};
      return plot;
    };
    return {.title = "BnB Fast-Max-Sum (Macarthur, Stranders, Ramchurn and Jennings 2011)",
            .setup = absl::StrFormat("%d problems for each graph, size and density. Plots by tasks, and the figures at "
                                     "the end, are for random graphs of density %g. sdpop fitted %d of %d problems.",
                                     input_.Count("problems"), input_.Number("densities"), fitted_, solved_),
            .claims = {{"More utility than dsa, %", 15, claims_["dsa"].Overall()},
                       {"More utility than opga, %", 23, claims_["opga"].Overall()},
                       {"More utility than fms, %", 0, claims_["fms"].Overall()},
                       {"Less time than fms, %", 31, claims_["time"].Overall()},
                       {"Fewer checks than fms, %", std::nullopt, claims_["checks"].Overall()},
                       {"Fewer messages than fms, %", 30, claims_["messages"].Overall()},
                       {"The same, for the changes alone, %", std::nullopt, claims_["changes"].Overall()},
                       {"Fewer messages than fms by bnb-ms, %", 23, claims_["bnb-ms"].Overall()},
                       {"States pruned, random values, %", std::nullopt, claims_["random"].Overall()},
                       {"States pruned, superadditive values, %", std::nullopt, claims_["superadditive"].Overall()}},
            .plots = {gain_.Plotted(percent_of("Utility of bnb-fms", "tasks", "% more than", std::nullopt)),
                      effort_.Plotted(percent_of("Effort of bnb-fms", "tasks", "% of fms's", 69)),
                      pruned_.Plotted(percent_of("States pruned", "tasks", "% of all", std::nullopt)),
                      messages_.Plotted(percent_of("Messages under change", "tasks", "% of fms's", 70)),
                      gain_by_graph_.Plotted(percent_of("Utility by graph", "density", "% more than dsa", 15)),
                      time_by_graph_.Plotted(percent_of("CPU time by graph", "density", "% of fms's", 69)),
                      messages_by_density_.Plotted(percent_of("Messages by density", "density", "% of fms's", 70)),
                      shortfall_.Plotted(percent_of("Where sdpop fits", "tasks", "% below the optimum", std::nullopt))},
            .runs = std::move(runs_)};
  }

 private:
  // The paper's plots are of these.
  bool IsPlotted(const Case& problem) const {
    return problem.shape.topology == Topology::kRandom && problem.shape.density == input_.Count("densities");
  }

  // Solves the problem, and then each of `steps` batches of changes.
  absl::StatusOr<Run> Solve(const Case& problem, const std::string& label, SolverChoice solver, size_t steps = 0) {
    GraphMaker maker(problem.shape, problem.seed);
    ProblemSpec spec = maker.MakeProblem();
    solver.seed = problem.seed;
    spec.config.solver = std::move(solver);
    MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(spec)));
    Random arrivals(Mix(problem.seed, steps));
    Run run;
    for (size_t step = 0; step <= steps; ++step) {
      for (int left = step == 0 ? 0 : arrivals.Poisson(input_.Number("changes")); left > 0; --left) {
        MUSTER_RETURN_IF_ERROR(engine->Apply({{maker.MakeChange(engine->world().problem())}}));
      }
      const double began = ProcessCpuSeconds();
      engine->Settle();
      run.cpu_seconds += ProcessCpuSeconds() - began;
      MUSTER_RETURN_IF_ERROR(engine->fault());
      run.messages = static_cast<double>(engine->traffic().messages);
      if (step == 0) run.first_messages = run.messages;
    }
    run.utility = engine->world().Objective();
    run.checks = static_cast<double>(engine->traffic().checks);
    runs_.AddRow({problem.graph(), static_cast<double>(problem.shape.density), static_cast<double>(problem.shape.tasks),
                  static_cast<double>(problem.number + 1), static_cast<double>(steps), label, run.utility, run.messages,
                  static_cast<double>(engine->traffic().bytes), run.checks, run.cpu_seconds});
    return run;
  }

  absl::Status CompareSolutions(const Case& problem) {
    MUSTER_ASSIGN_OR_RETURN(const Run dsa, Solve(problem, "dsa", {"dsa"}));
    MUSTER_ASSIGN_OR_RETURN(const Run opga, Solve(problem, "opga", {"opga", {{"view", input_.Number("view")}}}));
    MUSTER_ASSIGN_OR_RETURN(const Run fms, Solve(problem, "fms", {"fms", max_sum_}));
    MUSTER_ASSIGN_OR_RETURN(const Run bnb, Solve(problem, "bnb-fms", {"bnb-fms", max_sum_}));
    const absl::StatusOr<Run> exact =
        Solve(problem, "sdpop", {"sdpop", {{"memory_limit_mb", input_.Number("sdpop-mb")}}});
    if (!exact.ok() && !absl::IsResourceExhausted(exact.status())) return exact.status();
    ++solved_;
    fitted_ += exact.ok() ? 1 : 0;

    const auto tasks = static_cast<double>(problem.shape.tasks);
    const auto density = static_cast<double>(problem.shape.density);
    gain_by_graph_.Add(problem.graph(), density, 100 * (bnb.utility / dsa.utility - 1));
    time_by_graph_.Add(problem.graph(), density, 100 * bnb.cpu_seconds / fms.cpu_seconds);
    for (const auto& [name, run] : {std::pair("dsa", dsa), {"opga", opga}, {"bnb-fms", bnb}}) {
      if (exact.ok()) shortfall_.Add(name, tasks, Cleaned(100 * (1 - run.utility / exact->utility)));
    }
    if (!IsPlotted(problem)) return absl::OkStatus();

    for (const auto& [name, run] : {std::pair("dsa", dsa), {"opga", opga}, {"fms", fms}}) {
      const double gain = Cleaned(100 * (bnb.utility / run.utility - 1));
      gain_.Add(name, tasks, gain);
      claims_[name].Add(name, 0, gain);
    }
    effort_.Add("CPU time", tasks, Saving("time", bnb.cpu_seconds, fms.cpu_seconds));
    effort_.Add("checks", tasks, Saving("checks", bnb.checks, fms.checks));
    for (const auto& [name, values] :
         {std::pair("random", Values::kRandom), {"superadditive", Values::kSuperadditive}}) {
      GraphShape shape = problem.shape;
      shape.values = values;
      const double pruned = PercentPruned(shape, problem.seed);
      pruned_.Add(std::string(name) + " values", tasks, pruned);
      claims_[name].Add(name, 0, pruned);
    }
    return absl::OkStatus();
  }

  absl::Status CompareUnderChange(const Case& problem) {
    const size_t steps = input_.Count("steps");
    Parameters restarting = max_sum_;
    restarting["restart_pruning"] = 1;
    MUSTER_ASSIGN_OR_RETURN(const Run fms, Solve(problem, "fms", {"fms", max_sum_}, steps));
    MUSTER_ASSIGN_OR_RETURN(const Run bnb, Solve(problem, "bnb-fms", {"bnb-fms", max_sum_}, steps));
    MUSTER_ASSIGN_OR_RETURN(const Run restarted, Solve(problem, "bnb-ms", {"bnb-fms", restarting}, steps));
    const auto density = static_cast<double>(problem.shape.density);
    messages_by_density_.Add("bnb-fms", density, 100 * bnb.messages / fms.messages);
    messages_by_density_.Add("bnb-ms", density, 100 * restarted.messages / fms.messages);
    if (!IsPlotted(problem)) return absl::OkStatus();
    const auto tasks = static_cast<double>(problem.shape.tasks);
    messages_.Add("bnb-fms", tasks, Saving("messages", bnb.messages, fms.messages));
    messages_.Add("bnb-ms", tasks, Saving("bnb-ms", restarted.messages, fms.messages));
    Saving("changes", bnb.messages - bnb.first_messages, fms.messages - fms.first_messages);
    return absl::OkStatus();
  }

  // Adds to a claim the percentage by which `cost` is below `baseline`, and returns it as a percentage of that.
  double Saving(const std::string& claim, double cost, double baseline) {
    const double percent = 100 * cost / baseline;
    claims_[claim].Add(claim, 0, 100 - percent);
    return percent;
  }

  // Equal utilities that were summed in different orders differ by rounding.
  static double Cleaned(double percent) { return std::abs(percent) < 1e-10 ? 0 : percent; }

  const ExperimentInput& input_;
  const Parameters max_sum_;
  CsvWriter runs_{{"graph", "density", "tasks", "problem", "steps", "solver", "utility", "messages", "bytes", "checks",
                   "cpu_seconds"}};
  std::map<std::string, Samples> claims_;
  Samples gain_;
  Samples effort_;
  Samples pruned_;
  Samples messages_;
  Samples gain_by_graph_;
  Samples time_by_graph_;
  Samples messages_by_density_;
  Samples shortfall_;
  size_t solved_ = 0;
  size_t fitted_ = 0;
};

absl::StatusOr<Findings> RunBnbFmsExperiment(const ExperimentInput& input) {
  constexpr size_t kTreeDensity = 2;
  std::vector<GraphShape> shapes;
  uint64_t work = 0;
  for (const Topology topology : kTopologies) {
    const bool is_tree = topology == Topology::kTree;
    for (const double density : is_tree ? std::vector<double>{kTreeDensity} : input.settings.at("densities")) {
      for (const double tasks : input.settings.at("tasks")) {
        shapes.push_back({static_cast<size_t>(tasks), static_cast<size_t>(density), topology});
        work += shapes.back().tasks * input.Count("problems");
      }
    }
  }
  Comparison comparison(input);
  uint64_t done = 0;
  for (size_t number = 0; number < input.Count("problems"); ++number) {
    for (const GraphShape& shape : shapes) {
      MUSTER_RETURN_IF_ERROR(comparison.Compare({shape, number, Mix(Mix(input.seed, number), shape.tasks)}));
      input.on_progress(done += shape.tasks, work);
    }
  }
  return std::move(comparison).Finish();
}

}  // namespace
}  // namespace fms

ExperimentType BnbFmsExperiment() {
  return {
      .name = "bnb-fms",
      .help = "BnB Fast-Max-Sum against FMS, DSA, OPGA and SDPOP, on random graphs that change",
      .settings = {{"problems", {20}, 1, 10'000, true, false, "For each graph, size and density; the paper has 200"},
                   {"tasks", {50, 100, 200, 300, 400, 500}, 32, 100'000, true, true, "With half as many agents"},
                   {"densities", {3, 4, 5}, 3, 8, true, true, "The mean number of links at a node"},
                   {"steps", {10}, 1, 10'000, true, false, "How many batches of changes a problem gets"},
                   {"changes", {4}, 0.1, 100, false, false, "The mean of a batch's Poisson number of changes"},
                   {"view", {16}, 1, 1000, true, false, "How many tasks an agent of OPGA follows"},
                   {"recruit", {0}, 0, 1, true, false, "1 adds the recruiting stage, which the paper has not"},
                   {"sdpop-mb", {8}, 1, 4096, true, false, "The memory beyond which SDPOP is left out"}},
      .run = &fms::RunBnbFmsExperiment};
}

}  // namespace muster
