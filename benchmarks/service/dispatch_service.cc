// The service with a dispatch problem: how soon a subscriber hears of a new job, and the memory that a large day takes.
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/service/latency.h"
#include "benchmarks/service/server_process.h"
#include "benchmarks/workdays.h"
#include "report/table.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

absl::StatusOr<Latency> NewJobLatency(size_t jobs) {
  constexpr int kNewJobs = 200;
  MUSTER_ASSIGN_OR_RETURN(const auto server, ServerProcess::Start({"--in-memory"}));
  WorkdayMaker maker({.jobs = jobs});
  MUSTER_RETURN_IF_ERROR(CreateFrom(Client({.address = server->address()}), "city", maker.MakeProblem()));
  absl::SleepFor(absl::Seconds(10));  // The first search of the whole problem is no part of a change.
  const auto add_job = [&maker] {
    v1::ApplyChangesRequest request;
    request.set_instance("city");
    WriteTask(maker.MakeJob(), {Model::kDispatch}, *request.add_changes()->mutable_add_task()->mutable_task());
    return request.SerializeAsString();
  };
  uint64_t revision = 1;
  return MeasureLatency(server->address(), kNewJobs, add_job, revision);
}

absl::Status RunDispatchLatency(std::ostream& out) {
  MUSTER_ASSIGN_OR_RETURN(const Latency small, NewJobLatency(1000));
  MUSTER_ASSIGN_OR_RETURN(const Latency large, NewJobLatency(10'000));
  Table table({{"jobs", Table::kRight},
               {"empty call us", Table::kRight},
               {"median, times that", Table::kRight},
               {"99th percentile", Table::kRight}});
  for (const auto& [jobs, latency] : {std::pair("1,000", small), std::pair("10,000", large)}) {
    table.AddRow({jobs, absl::StrFormat("%.0f", latency.empty_call_microseconds),
                  absl::StrFormat("%.1f", latency.median), absl::StrFormat("%.1f", latency.percentile_99)});
  }
  out << table.ToString();
  return small.median <= 3 && large.median <= 2 * small.median ? absl::OkStatus()
                                                               : absl::OutOfRangeError("a target was missed");
}

absl::StatusOr<double> PeakMegabytes(const ProblemSpec& problem) {
  MUSTER_ASSIGN_OR_RETURN(const auto server, ServerProcess::Start({}));
  MUSTER_RETURN_IF_ERROR(
      CreateFrom(Client({.address = server->address(), .timeout = absl::Minutes(5)}), "city", problem));
  absl::SleepFor(absl::Seconds(5));
  return server->PeakMegabytes();
}

absl::Status RunDispatchMemory(std::ostream& out) {
  MUSTER_ASSIGN_OR_RETURN(const double bare, PeakMegabytes(WorkdayMaker({.jobs = 10}).MakeProblem()));
  ProblemSpec listed = WorkdayMaker({.jobs = 1991}).MakeProblem();  // And nine depots.
  ReplaceCoordinatesByMatrix(listed);
  MUSTER_ASSIGN_OR_RETURN(const double with_matrix, PeakMegabytes(listed));
  MUSTER_ASSIGN_OR_RETURN(const double located, PeakMegabytes(WorkdayMaker({.jobs = 10'000}).MakeProblem()));
  out << absl::StrFormat(
      "The server's peak: %.0f MB with 10 jobs, %.0f MB with a matrix of 2,000 places and a job at each, and\n%.0f MB "
      "with 1,000 agents and 10,000 located jobs.\n",
      bare, with_matrix, located);
  return with_matrix - bare < 100 && located < 300 ? absl::OkStatus() : absl::OutOfRangeError("a target was missed");
}

}  // namespace

Benchmark DispatchLatencyBenchmark() {
  return {"dispatch-latency", "A new job reaches a subscriber in 3 empty calls, and twice that at ten times the size",
          &RunDispatchLatency};
}

Benchmark DispatchMemoryBenchmark() {
  return {"dispatch-memory", "A matrix of 2,000 places takes under 100 MB, and 10,000 located jobs fit in 300 MB",
          &RunDispatchMemory};
}

}  // namespace muster
