// The service without storage: how soon a subscriber hears of a change, how two cores are used, and the memory it
// takes.
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/cities.h"
#include "benchmarks/service/latency.h"
#include "benchmarks/service/load.h"
#include "benchmarks/service/server_process.h"
#include "client/client.h"
#include "report/quantile.h"
#include "report/table.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// One that will search for hours.
absl::Status CreateSearcher(const Client& client) {
  ProblemSpec problem = CityMaker(Model::kDeadline, 5000).MakeProblem();
  problem.config.solver.parameters["effort"] = 1e6;
  return CreateFrom(client, "searcher", problem);
}

// For the kinds of change that CityMaker makes.
std::string ChangeRequest(const std::string& instance, const Batch& batch, Model model) {
  v1::ApplyChangesRequest request;
  request.set_instance(instance);
  for (const Change& change : batch.changes) {
    v1::Change& out = *request.add_changes();
    if (const auto* removal = std::get_if<RemoveTask>(&change)) out.mutable_remove_task()->set_id(removal->id);
    if (const auto* addition = std::get_if<AddTask>(&change))
      WriteTask(addition->task, {model}, *out.mutable_add_task()->mutable_task());
    if (const auto* move = std::get_if<UpdateAgent>(&change)) {
      v1::Agent& agent = *out.mutable_update_agent()->mutable_agent();
      agent.set_id(move->agent.id);
      agent.mutable_location()->set_x(move->agent.location->x);
      agent.mutable_location()->set_y(move->agent.location->y);
    }
  }
  return request.SerializeAsString();
}

absl::Status RunLatency(std::ostream& out) {
  Table table({{"model"},
               {"beside"},
               {"empty call us", Table::kRight},
               {"median, times that", Table::kRight},
               {"99th percentile", Table::kRight}});
  absl::Status verdict;
  for (const Model model : kPaperModels) {
    MUSTER_ASSIGN_OR_RETURN(const auto server, ServerProcess::Start({"--in-memory"}));
    const Client client({.address = server->address()});
    CityMaker maker(model, 5000);
    MUSTER_RETURN_IF_ERROR(CreateFrom(client, "city", maker.MakeProblem()));
    absl::SleepFor(absl::Seconds(5));  // The first search of the whole problem is no part of a change.
    uint64_t revision = 1;
    for (const bool has_neighbour : {false, true}) {
      if (has_neighbour) MUSTER_RETURN_IF_ERROR(CreateSearcher(client));
      const auto next_request = [&] { return ChangeRequest("city", maker.MakeChange(), model); };
      MUSTER_ASSIGN_OR_RETURN(const Latency latency, MeasureLatency(server->address(), 1000, next_request, revision));
      if (latency.median > 3 || latency.percentile_99 > 20) verdict = absl::OutOfRangeError("a target was missed");
      table.AddRow({std::string(ModelName(model)), has_neighbour ? "a search" : "nothing",
                    absl::StrFormat("%.0f", latency.empty_call_microseconds), absl::StrFormat("%.1f", latency.median),
                    absl::StrFormat("%.1f", latency.percentile_99)});
    }
  }
  out << table.ToString();
  return verdict;
}

constexpr int kLargeBatch = 500;
constexpr absl::Duration kRoundLength = absl::Seconds(1);

Batch LargeBatch(CityMaker& maker) {
  Batch batch;
  for (int i = 0; i < kLargeBatch; ++i)
    std::ranges::move(maker.MakeChange().changes, std::back_inserter(batch.changes));
  return batch;
}

// Changes a second at that many instances. The requests are large and made beforehand, so that the work is the
// instances' and not the load's.
absl::StatusOr<double> ChangeRate(const std::string& address, std::span<const std::vector<std::string>> requests,
                                  std::span<size_t> sent) {
  constexpr size_t kCallersEach = 2;
  Load load(address);
  load.Connect();
  for (size_t caller = 0; caller < kCallersEach * requests.size(); ++caller) {
    load.AddCaller(MethodPath("ApplyChanges"),
                   [&own = requests[caller / kCallersEach], &count = sent[caller / kCallersEach]] {
                     return own[count++ % own.size()];
                   });
  }
  const absl::Time began = absl::Now();
  MUSTER_RETURN_IF_ERROR(load.Run(kRoundLength));
  MUSTER_RETURN_IF_ERROR(load.StopCallers());
  return kLargeBatch * static_cast<double>(load.answered()) / absl::ToDoubleSeconds(absl::Now() - began);
}

absl::Status RunTwoInstances(std::ostream& out) {
  MUSTER_ASSIGN_OR_RETURN(const auto server, ServerProcess::Start({"--in-memory", "--threads=2"}));
  const Client client({.address = server->address()});
  std::array<std::vector<std::string>, 2> requests;
  std::array<size_t, 2> sent{};
  for (size_t city = 0; city < requests.size(); ++city) {
    CityMaker maker(Model::kDeadline, 5000);
    ProblemSpec problem = maker.MakeProblem();
    problem.config.solver.parameters["effort"] = 0;  // Or the instance that rests would not.
    MUSTER_RETURN_IF_ERROR(CreateFrom(client, absl::StrCat(city), problem));
    for (int i = 0; i < 200; ++i)
      requests[city].push_back(ChangeRequest(absl::StrCat(city), LargeBatch(maker), Model::kDeadline));
  }
  std::vector<double> ratios;
  std::vector<double> rates;
  for (int round = 0; round < 7; ++round) {
    MUSTER_ASSIGN_OR_RETURN(const double one, ChangeRate(server->address(), std::span(requests).first(1), sent));
    MUSTER_ASSIGN_OR_RETURN(const double two, ChangeRate(server->address(), requests, sent));
    rates.push_back(one);
    ratios.push_back(two / one);
  }
  const double ratio = *Quantile(ratios, 0.5);
  out << absl::StrFormat("%.0f changes a second with one instance, and %.2f times that with two (%.2f to %.2f).\n",
                         *Quantile(rates, 0.5), ratio, std::ranges::min(ratios), std::ranges::max(ratios));
  return ratio >= 1.7 ? absl::OkStatus() : absl::OutOfRangeError("the ratio is below 1.7");
}

absl::Status RunMemory(std::ostream& out) {
  Table table({{"model"}, {"first allocation, s", Table::kRight}, {"MB five seconds later", Table::kRight}});
  absl::Status verdict;
  for (const Model model : kPaperModels) {
    MUSTER_ASSIGN_OR_RETURN(const auto server, ServerProcess::Start({}));
    const ProblemSpec problem = CityMaker(model, 100'000, 10'000).MakeProblem();
    const absl::Time began = absl::Now();
    MUSTER_RETURN_IF_ERROR(
        CreateFrom(Client({.address = server->address(), .timeout = absl::Minutes(5)}), "city", problem));
    const double seconds = absl::ToDoubleSeconds(absl::Now() - began);
    absl::SleepFor(absl::Seconds(5));
    const double megabytes = server->ResidentMegabytes();
    table.AddRow({std::string(ModelName(model)), absl::StrFormat("%.1f", seconds), absl::StrFormat("%.0f", megabytes)});
    if (megabytes > 500) verdict = absl::OutOfRangeError("the server took over 500 MB");
  }
  out << table.ToString();
  return verdict;
}

}  // namespace

Benchmark LatencyBenchmark() {
  return {"latency", "From a call to its subscriber: median 3 empty calls, 99th percentile 20", &RunLatency};
}

Benchmark TwoInstancesBenchmark() {
  return {"two-instances", "Two busy instances do at least 1.7 times the work of one", &RunTwoInstances};
}

Benchmark MemoryBenchmark() { return {"memory", "10,000 agents and 100,000 located tasks fit in 500 MB", &RunMemory}; }

}  // namespace muster
