// The dispatch model's `auto` beside PyVRP and VROOM, each on one thread and with the same time limits. route_peers.py
// runs those two; one that is not installed is left out. Muster's rules check and price every solver's routes.
//
//   MUSTER_PYTHON  the Python that has PyVRP; by default python3. VROOM is found on the PATH.
//   MUSTER_PLOT    where to write the plot of cost against time; by default nowhere
#include <fstream>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/peer_process.h"
#include "benchmarks/workdays.h"
#include "google/protobuf/struct.pb.h"
#include "report/plot.h"
#include "report/table.h"
#include "solvers/base/status.h"
#include "solvers/run.h"

namespace muster {
namespace route_peers {
namespace {

struct Attempt {
  double cost = 0;
  double seconds = 0;
};
// Empty if the solver is not installed, or did not serve every job.
using Result = absl::StatusOr<std::optional<Attempt>>;

Result RunAuto(ProblemSpec problem, double limit) {
  const absl::Time began = absl::Now();
  const auto elapsed = [began] { return absl::ToDoubleSeconds(absl::Now() - began); };
  MUSTER_ASSIGN_OR_RETURN(const RunResult result,
                          RunToEnd(std::move(problem), {.time_used = [&] { return elapsed() / limit; }}));
  return result.counts.unassigned == 0 ? std::optional(Attempt{result.objective, elapsed()}) : std::nullopt;
}

Result RunOther(const std::string& peer, ProblemSpec problem, double limit) {
  google::protobuf::Struct answer;
  MUSTER_RETURN_IF_ERROR(
      RunPeer(absl::StrCat(FromEnvironment("MUSTER_PYTHON", "python3"), " '" MUSTER_ROUTE_PEERS "' ", peer, " ", limit),
              problem, answer));
  auto& fields = *answer.mutable_fields();
  for (const auto& [agent, stops] : fields["routes"].struct_value().fields()) {
    RouteSpec& route = problem.routes.emplace_back(RouteSpec{agent});
    for (const google::protobuf::Value& stop : stops.list_value().values()) route.stops.push_back(stop.string_value());
  }
  // No step is made, so the plan is the peer's, less any stop that it cannot make.
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(problem)));
  if (engine->world().Count().unassigned > 0) return std::nullopt;
  return Attempt{engine->world().Objective(), fields["seconds"].number_value()};
}

struct Trial {
  const char* name;
  WorkdayMaker::Options options;
  std::array<double, 3> limits;
};

// Adds a row for each limit, and returns the plot. `verdict` says if `auto` was behind.
absl::StatusOr<Plot> Compare(const Trial& trial, Table& table, absl::Status& verdict) {
  ProblemSpec problem = WorkdayMaker(trial.options).MakeProblem();
  ReplaceCoordinatesByMatrix(problem);
  Plot plot{.title = trial.name,
            .x_label = "seconds",
            .y_label = "% above the best found",
            .log_x = true,
            .series = {{"auto"}, {"PyVRP"}, {"VROOM"}}};
  double best = HUGE_VAL;
  for (const double limit : trial.limits) {
    std::vector<std::string> row = {trial.name, absl::StrCat(limit)};
    double ours = HUGE_VAL;
    for (Plot::Series& series : plot.series) {
      const bool is_ours = series.name == "auto";
      MUSTER_ASSIGN_OR_RETURN(const std::optional<Attempt> attempt,
                              is_ours ? RunAuto(problem, limit) : RunOther(series.name, problem, limit));
      row.push_back(attempt ? absl::StrFormat("%.0f in %.1f s", attempt->cost, attempt->seconds) : "-");
      if (!attempt) continue;
      if (is_ours) ours = attempt->cost;
      if (attempt->cost < ours && attempt->seconds <= 1.1 * limit)
        verdict = absl::OutOfRangeError("auto was behind at equal time");
      best = std::min(best, attempt->cost);
      series.points.push_back({attempt->seconds, {.median = attempt->cost, .count = 1}});
    }
    table.AddRow(row);
  }
  std::erase_if(plot.series, [](const Plot::Series& series) { return series.points.empty(); });
  for (Plot::Series& series : plot.series) {
    std::ranges::sort(series.points, {}, &Plot::Point::x);
    for (Plot::Point& point : series.points) point.y.median = 100 * (point.y.median / best - 1);
  }
  return plot;
}

absl::Status Run(std::ostream& out) {
  constexpr size_t kOneDepot = 1000;
  const std::array<Trial, 4> trials = {
      {{"200 jobs", {.jobs = 200}, {0.3, 1, 10}},
       {"1,000 jobs", {.jobs = 1000, .jobs_per_depot = kOneDepot}, {1, 5, 20}},
       {"100 shipments", {.jobs = 100, .has_drop_offs = true}, {0.3, 1, 10}},
       {"400 shipments", {.jobs = 400, .has_drop_offs = true, .jobs_per_depot = kOneDepot}, {1, 5, 20}}}};
  Table table({{"problem"},
               {"limit, s", Table::kRight},
               {"auto", Table::kRight},
               {"PyVRP", Table::kRight},
               {"VROOM", Table::kRight}});
  std::vector<Plot> plots;
  absl::Status verdict;
  for (const Trial& trial : trials) {
    MUSTER_ASSIGN_OR_RETURN(plots.emplace_back(), Compare(trial, table, verdict));
  }
  out << table.ToString() << "A dash: the solver is not installed, or did not serve every job.\n";
  const std::string path = FromEnvironment("MUSTER_PLOT", "");
  if (!path.empty() &&
      !(std::ofstream(path) << PlotsToSvg("Driving time against solving time, on one thread", plots)).flush()) {
    return absl::UnavailableError(absl::StrCat(path, ": cannot be written"));
  }
  return verdict;
}

}  // namespace
}  // namespace route_peers

Benchmark RoutePeersBenchmark() {
  return {"route-peers", "Routes are cheaper than those of PyVRP and VROOM at equal time", &route_peers::Run};
}

}  // namespace muster
