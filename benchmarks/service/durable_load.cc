// 64 writers report positions to 100 stored instances, which 1,000 subscribers watch; one of those never reads.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "benchmarks/benchmark.h"
#include "benchmarks/service/load.h"
#include "benchmarks/service/server_process.h"
#include "client/client.h"
#include "report/table.h"
#include "solvers/base/random.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr int kWriters = 64;
constexpr int kInstances = 100;
constexpr int kSubscribers = 1000;
constexpr int kFleet = 20;
constexpr int kWriterConnections = 4;
constexpr int kSubscriberConnections = 8;
constexpr int kPeriods = 6;
constexpr absl::Duration kPeriod = absl::Seconds(5);
constexpr absl::Duration kEmptyPeriod = absl::Seconds(2);

void PlaceAtRandom(Random& random, v1::Location& location) {
  location.set_x(random.Uniform(0, 1000));
  location.set_y(random.Uniform(0, 1000));
}

// Every agent is on its way to a task, so each report changes the allocation.
absl::Status CreateCities(const std::string& address, Random& random) {
  const Client client({.address = address});
  for (int city = 0; city < kInstances; ++city) {
    v1::CreateInstanceRequest request;
    request.set_instance(absl::StrCat(city));
    v1::Problem& problem = *request.mutable_problem();
    problem.mutable_config()->set_model(v1::MODEL_DEADLINE);
    problem.mutable_config()->set_solver("d-cts");
    for (int i = 0; i < kFleet; ++i) {
      problem.add_agents()->set_id(absl::StrCat("engine-", i));
      PlaceAtRandom(random, *problem.mutable_agents(i)->mutable_location());
      v1::Task& task = *problem.add_tasks();
      task.set_id(absl::StrCat("fire-", i));
      task.set_workload(100);
      task.set_deadline(10'000);
      PlaceAtRandom(random, *task.mutable_location());
    }
    MUSTER_RETURN_IF_ERROR(client.CreateInstance(request).status());
  }
  return absl::OkStatus();
}

std::string PositionReport(Random& random) {
  v1::UpdateAgentRequest request;
  request.set_instance(absl::StrCat(random.Below(kInstances)));
  request.set_request_id(absl::StrCat(absl::Hex(random.Bits())));
  request.mutable_agent()->set_id(absl::StrCat("engine-", random.Below(kFleet)));
  PlaceAtRandom(random, *request.mutable_agent()->mutable_location());
  return request.SerializeAsString();
}

// Answers per second while that many callers call for that long.
absl::StatusOr<double> CallRate(Load& load, const std::string& method, const Load::Requests& requests,
                                absl::Duration duration) {
  for (int writer = 0; writer < kWriters; ++writer) {
    if (writer % (kWriters / kWriterConnections) == 0) load.Connect();
    load.AddCaller(method, requests);
  }
  const uint64_t before = load.answered();
  MUSTER_RETURN_IF_ERROR(load.Run(duration));
  const double rate = static_cast<double>(load.answered() - before) / absl::ToDoubleSeconds(duration);
  MUSTER_RETURN_IF_ERROR(load.StopCallers());
  return rate;
}

// Who an instance's ten subscribers are.
enum class Audience {
  kCrews,         // A control room that follows all of it, and nine crews that each follow their own agent.
  kControlRooms,  // All ten follow all of it, so that each write makes ten messages.
};

template <Audience kAudience>
absl::Status RunDurableLoad(std::ostream& out) {
  // Memory can be flat only once the ids and updates that are kept have reached their limits. These are reached in the
  // first period.
  MUSTER_ASSIGN_OR_RETURN(const auto server,
                          ServerProcess::Start({"--max-request-ids=100", "--max-history-updates=100"}));
  Random random(1);
  MUSTER_RETURN_IF_ERROR(CreateCities(server->address(), random));
  Load load(server->address());
  uint64_t updates = 0;
  uint64_t snapshots = 0;
  for (int i = 0; i < kSubscribers; ++i) {
    if (i % (kSubscribers / kSubscriberConnections) == 0) load.Connect();
    const auto count = [&](const v1::WatchAllocationResponse& update) { ++(update.snapshot() ? snapshots : updates); };
    load.AddSubscriber(absl::StrCat(i % kInstances), i == 0 ? Load::OnUpdate() : count,
                       kAudience == Audience::kCrews && i >= kInstances ? absl::StrCat("engine-", i / kInstances) : "");
  }
  MUSTER_RETURN_IF_ERROR(load.Run(absl::Seconds(1)));
  snapshots = 0;

  Table table({{"period"},
               {"empty calls/s", Table::kRight},
               {"durable writes/s", Table::kRight},
               {"ratio", Table::kRight},
               {"updates read/s", Table::kRight},
               {"server MB", Table::kRight},
               {"disk MB", Table::kRight}});
  std::vector<double> ratios;
  std::vector<double> megabytes;
  for (int period = 1; period <= kPeriods; ++period) {
    updates = 0;
    MUSTER_ASSIGN_OR_RETURN(const double durable, CallRate(
                                                      load, MethodPath("UpdateAgent"),
                                                      [&random] { return PositionReport(random); }, kPeriod));
    const double update_rate = static_cast<double>(updates) / absl::ToDoubleSeconds(kPeriod);
    MUSTER_RETURN_IF_ERROR(load.Run(absl::Milliseconds(200)));
    MUSTER_ASSIGN_OR_RETURN(const double empty, CallRate(
                                                    load, kEmptyMethod, [] { return std::string(); }, kEmptyPeriod));
    ratios.push_back(durable / empty);
    megabytes.push_back(server->ResidentMegabytes());
    table.AddRow({absl::StrCat(period), absl::StrFormat("%.0f", empty), absl::StrFormat("%.0f", durable),
                  absl::StrFormat("%.2f", ratios.back()), absl::StrFormat("%.0f", update_rate),
                  absl::StrFormat("%.1f", megabytes.back()), absl::StrFormat("%.1f", server->DiskMegabytes())});
  }
  std::ranges::sort(ratios);
  const double ratio = (ratios[kPeriods / 2 - 1] + ratios[kPeriods / 2]) / 2;
  const double growth = megabytes.back() / megabytes[kPeriods / 2 - 1];
  out << table.ToString()
      << absl::StrFormat(
             "Median ratio %.2f (target 0.25); memory at the end %.2f times that halfway (target 1.10); %d "
             "snapshots for subscribers that fell behind.\n",
             ratio, growth, snapshots);
  return ratio >= 0.25 && growth <= 1.1 ? absl::OkStatus() : absl::OutOfRangeError("a target was missed");
}

}  // namespace

Benchmark DurableLoadBenchmark() {
  return {"durable-load", "Durable writes against empty calls, and memory, with 100 control rooms and 900 crews",
          &RunDurableLoad<Audience::kCrews>};
}

Benchmark DurableFanOutBenchmark() {
  return {"durable-fan-out", "The same with 1,000 control rooms", &RunDurableLoad<Audience::kControlRooms>};
}

}  // namespace muster
