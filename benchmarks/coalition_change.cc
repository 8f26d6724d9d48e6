// What one change costs `bnb-fms` in a problem of 5,000 tasks and in one of 50,000: from Engine::Apply until the
// difference has been taken. The two problems take turns, so that the machine's noise falls on both alike.
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "experiments/experiment.h"
#include "experiments/fms/graphs.h"
#include "report/quantile.h"
#include "report/table.h"
#include "report/text.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace coalition_change {
namespace {

constexpr std::array<size_t, 2> kTasks = {5'000, 50'000};
constexpr size_t kChanges = 400;
constexpr double kGreatestRatio = 2;

struct Workload {
  ProblemSpec problem;
  std::function<Change(const Problem&)> next_change;
};

Workload Graph(const fms::GraphShape& shape) {
  fms::GraphMaker maker(shape, 1);
  ProblemSpec problem = maker.MakeProblem();
  return {std::move(problem), [maker](const Problem& now) mutable { return maker.MakeChange(now); }};
}

// Tasks for teams of two, each with about 8 agents in range. A change moves an agent to anywhere.
Workload City(size_t tasks) {
  const double side = 100 * std::sqrt(static_cast<double>(tasks));
  const auto anywhere = [side](Random& random) { return Location{random.Uniform(0, side), random.Uniform(0, side)}; };
  Random random(1);
  ProblemSpec problem{.config = {.model = Model::kCoalition}};
  for (size_t i = 0; i < tasks; ++i) {
    problem.agents.push_back({.id = absl::StrCat("a", i), .location = anywhere(random)});
    problem.tasks.push_back({.id = absl::StrCat("t", i),
                             .location = anywhere(random),
                             .demand = {.value = random.Uniform(10, 30), .min_team = 2, .range = 160}});
  }
  return {std::move(problem), [=](const Problem&) mutable -> Change {
            return UpdateAgent{{.id = absl::StrCat("a", random.Below(tasks)), .location = anywhere(random)},
                               {AgentField::kLocation}};
          }};
}

struct Family {
  const char* name;
  Workload (*make)(size_t tasks);
};
constexpr std::array<Family, 3> kFamilies = {{
    {"random tables", [](size_t tasks) { return Graph({.tasks = tasks}); }},
    {"superadditive tables",
     [](size_t tasks) { return Graph({.tasks = tasks, .density = 5, .values = fms::Values::kSuperadditive}); }},
    {"derived teams", &City},
}};

class LiveProblem {
 public:
  absl::Status Start(Workload workload) {
    next_change_ = std::move(workload.next_change);
    workload.problem.config.solver.name = "bnb-fms";
    const double began = ProcessCpuSeconds();
    MUSTER_ASSIGN_OR_RETURN(engine_, Engine::Create(std::move(workload.problem)));
    MUSTER_RETURN_IF_ERROR(Answer());
    first_seconds_ = ProcessCpuSeconds() - began;
    return absl::OkStatus();
  }

  absl::Status MeasureChange() {
    Batch batch{{next_change_(engine_->world().problem())}};
    const uint64_t sent = engine_->traffic().messages;
    const double began = ProcessCpuSeconds();
    MUSTER_RETURN_IF_ERROR(engine_->Apply(std::move(batch)));
    MUSTER_RETURN_IF_ERROR(Answer());
    microseconds_.push_back(1e6 * (ProcessCpuSeconds() - began));
    messages_.push_back(static_cast<double>(engine_->traffic().messages - sent));
    return absl::OkStatus();
  }

  double first_seconds() const { return first_seconds_; }
  double Messages(double quantile) const { return Quantile(messages_, quantile).value_or(0); }
  double Microseconds(double quantile) const { return Quantile(microseconds_, quantile).value_or(0); }

 private:
  absl::Status Answer() {
    engine_->Settle();
    engine_->world().TakeDifference();
    return engine_->fault();
  }

  std::unique_ptr<Engine> engine_;
  std::function<Change(const Problem&)> next_change_;
  double first_seconds_ = 0;
  std::vector<double> messages_;
  std::vector<double> microseconds_;
};

absl::Status Run(std::ostream& out) {
  Table table({{"problem"},
               {"tasks", Table::kRight},
               {"first solve, s", Table::kRight},
               {"median messages", Table::kRight},
               {"median CPU us", Table::kRight},
               {"p99 messages", Table::kRight},
               {"p99 CPU us", Table::kRight}});
  const auto fixed = [](double number, int decimals) { return absl::StrFormat("%.*f", decimals, number); };
  absl::Status verdict;
  for (const Family& family : kFamilies) {
    std::array<LiveProblem, kTasks.size()> live;
    for (size_t i = 0; i < live.size(); ++i) MUSTER_RETURN_IF_ERROR(live[i].Start(family.make(kTasks[i])));
    for (size_t change = 0; change < kChanges; ++change) {
      for (LiveProblem& problem : live) MUSTER_RETURN_IF_ERROR(problem.MeasureChange());
    }
    for (size_t i = 0; i < live.size(); ++i) {
      table.AddRow({family.name, FormatCount(kTasks[i]), fixed(live[i].first_seconds(), 2),
                    fixed(live[i].Messages(0.5), 0), fixed(live[i].Microseconds(0.5), 0),
                    fixed(live[i].Messages(0.99), 0), fixed(live[i].Microseconds(0.99), 0)});
    }
    const double messages = live[1].Messages(0.5) / live[0].Messages(0.5);
    const double time = live[1].Microseconds(0.5) / live[0].Microseconds(0.5);
    table.AddRow({"", "ratio", "", fixed(messages, 2), fixed(time, 2)});
    if (!(messages <= kGreatestRatio && time <= kGreatestRatio)) {
      verdict.Update(absl::FailedPreconditionError(absl::StrCat(family.name, ": a ratio is above ", kGreatestRatio)));
    }
  }
  out << table.ToString();
  return verdict;
}

}  // namespace
}  // namespace coalition_change

Benchmark CoalitionChangeBenchmark() {
  return {.name = "coalition-change",
          .help = "One change with bnb-fms at 50,000 tasks costs at most twice what it does at 5,000",
          .run = &coalition_change::Run};
}

}  // namespace muster
