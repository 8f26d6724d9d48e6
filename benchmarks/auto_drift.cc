// What a thousand changes leave of `auto`'s quality. The growth model has a benchmark of its own: its quality shows
// only once the clock has run.
#include <algorithm>
#include <functional>
#include <memory>

#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/cities.h"
#include "benchmarks/improve.h"
#include "benchmarks/turnover.h"
#include "report/table.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace auto_drift {
namespace {

constexpr int kChanges = 1000;
// A small problem's objective is coarse, and one solve differs from the next, so the mean of these is judged too.
constexpr int kComparisons = 5;
// What a solve from nothing gets, unless it goes idle before.
constexpr double kColdSeconds = 5;

struct Case {
  const char* name;
  ProblemSpec problem;
  std::function<Batch()> next_change;
};

Case City(const char* name, Model model) {
  CityMaker maker(model, 1000);
  ProblemSpec problem = maker.MakeProblem();
  return {name, std::move(problem), [maker]() mutable { return maker.MakeChange(); }};
}

Case WithTurnover(const char* name, const ProblemSpec& problem) {
  return {name, problem, [turnover = Turnover(problem)]() mutable { return turnover.MakeChange(); }};
}

absl::StatusOr<double> PercentBehindFreshSolve(const World& live) {
  MUSTER_ASSIGN_OR_RETURN(const auto fresh, Engine::Create(live.Describe()));
  Improve(*fresh, kColdSeconds);
  return 100 * (1 - live.Objective() / fresh->world().Objective());
}

// Adds a row, and says whether the target holds.
absl::StatusOr<bool> Measure(const Case& made, Table& table) {
  MUSTER_ASSIGN_OR_RETURN(const auto engine, Engine::Create(made.problem));
  Improve(*engine, kColdSeconds);
  const uint64_t moved = engine->reassignments();
  double last = 0;
  double mean = 0;
  double worst = -HUGE_VAL;
  for (int change = 1; change <= kChanges; ++change) {
    MUSTER_RETURN_IF_ERROR(engine->Apply(made.next_change()));
    engine->Settle();
    engine->world().TakeDifference();
    if (change % (kChanges / kComparisons) != 0) continue;
    MUSTER_ASSIGN_OR_RETURN(last, PercentBehindFreshSolve(engine->world()));
    mean += last / kComparisons;
    worst = std::max(worst, last);
  }
  MUSTER_RETURN_IF_ERROR(engine->fault());
  const auto fixed = [](double number) { return absl::StrFormat("%.2f", number); };
  table.AddRow({made.name, fixed(last), fixed(mean), fixed(worst),
                fixed(static_cast<double>(engine->reassignments() - moved) / kChanges)});
  return std::max(last, mean) <= (made.problem.config.model == Model::kDeadline ? 2 : 0.5);
}

absl::Status Run(std::ostream& out) {
  Table table({{"problem"},
               {"% behind at the end", Table::kRight},
               {"mean on the way", Table::kRight},
               {"worst", Table::kRight},
               {"reassignments a change", Table::kRight}});
  absl::Status verdict;
  for (const Case& made :
       {City("deadline, city", Model::kDeadline), WithTurnover("deadline, long routes", LongRoutes()),
        City("coalition, city", Model::kCoalition), WithTurnover("coalition, synergy", Synergies()),
        City("capacity, city", Model::kCapacity), WithTurnover("capacity, groups", GroupedTasks())}) {
    MUSTER_ASSIGN_OR_RETURN(const bool holds, Measure(made, table));
    if (!holds) verdict = absl::OutOfRangeError("a live instance fell behind");
  }
  out << table.ToString();
  return verdict;
}

}  // namespace
}  // namespace auto_drift

Benchmark AutoDriftBenchmark() {
  return {"auto-drift", "After 1,000 changes, auto is within 0.5% (deadline: 2%) of a fresh solve", &auto_drift::Run};
}

}  // namespace muster
