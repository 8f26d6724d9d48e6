// The dispatch model's `auto` under a stream of new jobs: how good the plan stays, and how steady its orders.
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/workdays.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace {

constexpr size_t kStreamedJobs = 1000;

absl::Status AddJob(Engine& engine, TaskSpec job) {
  Batch batch;
  batch.changes.emplace_back(AddTask{std::move(job)});
  return engine.Apply(std::move(batch));
}

absl::Status CheckAllServed(const Engine& engine) {
  MUSTER_RETURN_IF_ERROR(engine.fault());
  return engine.world().Count().unassigned == 0 ? absl::OkStatus() : absl::OutOfRangeError("a job was left out");
}

absl::Status RunDispatchStream(std::ostream& out) {
  constexpr absl::Duration kGap = absl::Milliseconds(50);
  ProblemSpec problem = WorkdayMaker({.jobs = kStreamedJobs}).MakeProblem();
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> fresh, Engine::Create(problem));
  fresh->Settle();
  MUSTER_RETURN_IF_ERROR(CheckAllServed(*fresh));

  const std::vector<TaskSpec> jobs = std::exchange(problem.tasks, {});
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> live, Engine::Create(std::move(problem)));
  for (const TaskSpec& job : jobs) {
    const absl::Time next = absl::Now() + kGap;
    MUSTER_RETURN_IF_ERROR(AddJob(*live, job));
    while (live->repairing() || (!live->idle() && absl::Now() < next)) {
      Budget budget(20'000);
      live->Step(budget);
    }
    live->world().TakeDifference();
  }
  const double at_once = live->world().Objective() / fresh->world().Objective();
  live->Settle();
  MUSTER_RETURN_IF_ERROR(CheckAllServed(*live));
  const double at_rest = live->world().Objective() / fresh->world().Objective();
  out << absl::StrFormat("Against a fresh solve: %+.1f%% 50 ms after the last job, and %+.1f%% once idle.\n",
                         100 * (at_once - 1), 100 * (at_rest - 1));
  return at_rest <= 1.03 ? absl::OkStatus() : absl::OutOfRangeError("the plan is over 3% worse");
}

// How many agents' next stops a new job changes, once the solver is idle again.
absl::StatusOr<double> MeanTurns(Costs costs) {
  constexpr int kNewJobs = 120;
  WorkdayMaker maker({.jobs = kStreamedJobs});
  ProblemSpec problem = maker.MakeProblem();
  problem.config.costs = costs;
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(problem)));
  const auto next_stops = [&engine] {
    engine->Settle();
    std::vector<TaskIndex> tasks;
    for (const AgentIndex agent : engine->world().problem().agents)
      tasks.push_back(engine->world().allocation().current(agent));
    return tasks;
  };
  double turns = 0;
  std::vector<TaskIndex> before = next_stops();
  for (int i = 0; i < kNewJobs; ++i) {
    MUSTER_RETURN_IF_ERROR(AddJob(*engine, maker.MakeJob()));
    const std::vector<TaskIndex> after = next_stops();
    for (size_t agent = 0; agent < after.size(); ++agent) turns += after[agent] != before[agent] ? 1 : 0;
    before = after;
  }
  MUSTER_RETURN_IF_ERROR(engine->fault());
  return turns / kNewJobs;
}

absl::Status RunDispatchSteadiness(std::ostream& out) {
  MUSTER_ASSIGN_OR_RETURN(const double by_driving, MeanTurns({.travel = 1, .wait = 0}));
  MUSTER_ASSIGN_OR_RETURN(const double by_default, MeanTurns({}));
  out << absl::StrFormat(
      "Next stops changed by a new job: %.2f where only driving costs, and %.2f with the default costs.\n", by_driving,
      by_default);
  return std::max(by_driving, by_default) <= 2 ? absl::OkStatus()
                                               : absl::OutOfRangeError("a job changes more than two");
}

}  // namespace

Benchmark DispatchStreamBenchmark() {
  return {"dispatch-stream", "1,000 jobs that come 50 ms apart end within 3% of a fresh solve", &RunDispatchStream};
}

Benchmark DispatchSteadinessBenchmark() {
  return {"dispatch-steadiness", "A new job in a plan of 1,000 changes at most two next stops on average",
          &RunDispatchSteadiness};
}

}  // namespace muster
