// `auto` on two coalition problems, side by side with an exact solver. The environment may name others of each:
//
//   MUSTER_PEER           a shell command that, given a problem file, prints JSON with the optimum as `objective` and
//                         `bound`, and its solver's time as `stats.solveSeconds`; by default highs_peer.py
//   MUSTER_SMALL_PROBLEM  a file of random tables; by default the BnB Fast-Max-Sum paper's graph of 500 tasks
//   MUSTER_LARGE_PROBLEM  the same with 5,000
//
// Times are by the wall clock, as the peer's are. Neither side counts reading the file; ours counts building the world.
#include <chrono>
#include <cmath>
#include <fstream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/peer_process.h"
#include "experiments/fms/graphs.h"
#include "google/protobuf/struct.pb.h"
#include "report/quantile.h"
#include "report/table.h"
#include "server/codec/read_specs.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace coalition_peer {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kNearOptimum = 0.9999;
constexpr uint64_t kSeeds = 9;
constexpr int kChanges = 400;

double SecondsSince(Clock::time_point then) { return std::chrono::duration<double>(Clock::now() - then).count(); }

absl::StatusOr<ProblemSpec> LoadOrMake(const char* variable, size_t tasks) {
  const std::string path = FromEnvironment(variable, "");
  if (path.empty()) return fms::GraphMaker({.tasks = tasks}, 2).MakeProblem();
  std::ostringstream text;
  if (!(text << std::ifstream(path).rdbuf())) return absl::NotFoundError(absl::StrCat(path, ": cannot be read"));
  v1::Problem file;
  MUSTER_RETURN_IF_ERROR(ParseJson(text.str(), path, file));
  return ReadProblem(file);
}

struct PeerResult {
  double optimum = 0;
  double seconds = 0;
};

absl::StatusOr<PeerResult> AskPeer(const std::string& command, ProblemSpec problem) {
  // These are worth nothing, and a peer may take them for tasks that derive their candidates.
  std::erase_if(problem.tasks, [](const TaskSpec& task) { return task.candidates.empty() && !task.demand.value; });
  google::protobuf::Struct result;
  MUSTER_RETURN_IF_ERROR(RunPeer(command, problem, result));
  auto& fields = *result.mutable_fields();
  const double optimum = fields["objective"].number_value();
  const double seconds = (*fields["stats"].mutable_struct_value()->mutable_fields())["solveSeconds"].number_value();
  if (!(seconds > 0 && optimum > 0 && std::abs(fields["bound"].number_value() - optimum) <= 1e-6 * optimum)) {
    return absl::FailedPreconditionError(absl::StrCat(command, ": gave no proven optimum, or no time"));
  }
  return PeerResult{optimum, seconds};
}

class Comparison {
 public:
  explicit Comparison(std::string peer) : peer_(std::move(peer)) {}

  // The median over the seeds.
  absl::Status FromCold(ProblemSpec problem, double target) {
    MUSTER_ASSIGN_OR_RETURN(const PeerResult theirs, AskPeer(peer_, problem));
    std::vector<double> times;
    for (uint64_t seed = 0; seed < kSeeds; ++seed) {
      problem.config.solver = {.name = "auto", .seed = seed};
      ProblemSpec copy = problem;
      const Clock::time_point began = Clock::now();
      MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(copy)));
      const auto is_near = [&] { return engine->world().Objective() >= kNearOptimum * theirs.optimum; };
      for (Budget budget; !engine->idle() && !is_near();) engine->Step(budget);
      times.push_back(is_near() ? SecondsSince(began) : HUGE_VAL);
    }
    Record(absl::StrCat("cold to 99.99%, ", problem.tasks.size(), " tasks"), times, theirs, target);
    return absl::OkStatus();
  }

  // From Engine::Apply until the repair's difference is taken. The peer solves the problem that the changes leave.
  absl::Status AfterChanges(ProblemSpec problem, double target) {
    problem.config.solver = {.name = "auto"};
    fms::GraphMaker maker({.tasks = problem.tasks.size()}, 1);
    MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(problem)));
    std::vector<double> times;
    for (int change = 0; change < kChanges; ++change) {
      engine->Settle();
      engine->world().TakeDifference();
      Batch batch{{maker.MakeChange(engine->world().problem())}};
      const Clock::time_point began = Clock::now();
      MUSTER_RETURN_IF_ERROR(engine->Apply(std::move(batch)));
      for (Budget budget; engine->repairing();) engine->Step(budget);
      engine->world().TakeDifference();
      times.push_back(SecondsSince(began));
      MUSTER_RETURN_IF_ERROR(engine->fault());
    }
    MUSTER_ASSIGN_OR_RETURN(const PeerResult theirs, AskPeer(peer_, engine->world().Describe()));
    const double share = engine->world().Objective() / theirs.optimum;
    Record(absl::StrFormat("one change (the last repair has %.3f%% of the optimum)", 100 * share), times, theirs,
           target);
    return absl::OkStatus();
  }

  absl::Status Report(std::ostream& out) const {
    out << table_.ToString();
    return verdict_;
  }

 private:
  void Record(const std::string& what, const std::vector<double>& times, const PeerResult& theirs, double target) {
    const double ours = Quantile(times, 0.5).value_or(HUGE_VAL);
    table_.AddRow({what, absl::StrFormat("%.3f", 1e3 * ours), absl::StrFormat("%.0f", 1e3 * theirs.seconds),
                   absl::StrFormat("%.0f", theirs.seconds / ours), absl::StrFormat("%.0f", target)});
    if (!(theirs.seconds >= target * ours)) verdict_.Update(absl::OutOfRangeError(absl::StrCat(what, ": too slow")));
  }

  std::string peer_;
  Table table_{{{""},
                {"auto, median ms", Table::kRight},
                {"peer, ms", Table::kRight},
                {"times faster", Table::kRight},
                {"target", Table::kRight}}};
  absl::Status verdict_;
};

absl::Status Run(std::ostream& out) {
  MUSTER_ASSIGN_OR_RETURN(const ProblemSpec small, LoadOrMake("MUSTER_SMALL_PROBLEM", 500));
  MUSTER_ASSIGN_OR_RETURN(const ProblemSpec large, LoadOrMake("MUSTER_LARGE_PROBLEM", 5000));
  Comparison comparison(FromEnvironment("MUSTER_PEER", "/usr/bin/python3 '" MUSTER_HIGHS_PEER "'"));
  MUSTER_RETURN_IF_ERROR(comparison.FromCold(small, 10));
  MUSTER_RETURN_IF_ERROR(comparison.FromCold(large, 20));
  MUSTER_RETURN_IF_ERROR(comparison.AfterChanges(large, 10'000));
  return comparison.Report(out);
}

}  // namespace
}  // namespace coalition_peer

Benchmark CoalitionPeerBenchmark() {
  return {"coalition-peer", "auto is 10 and 20 times faster than an exact solver from cold, and 10,000 after a change",
          &coalition_peer::Run};
}

}  // namespace muster
