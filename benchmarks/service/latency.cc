#include "benchmarks/service/latency.h"

#include "absl/time/clock.h"
#include "benchmarks/service/load.h"
#include "report/quantile.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"

namespace muster {

absl::Status CreateFrom(const Client& client, const std::string& name, const ProblemSpec& problem) {
  v1::CreateInstanceRequest request;
  request.set_instance(name);
  WriteProblem(problem, *request.mutable_problem());
  MUSTER_RETURN_IF_ERROR(client.CreateInstance(request).status());
  v1::GetAllocationRequest first;
  first.set_instance(name);
  return client.GetAllocation(first).status();
}

absl::StatusOr<Latency> MeasureLatency(const std::string& address, int count,
                                       const std::function<std::string()>& next_request, uint64_t& revision) {
  constexpr absl::Duration kRest = absl::Milliseconds(1);
  Load load(address);
  load.Connect();
  uint64_t seen = 0;
  load.AddSubscriber("city", [&seen](const v1::WatchAllocationResponse& update) { seen = update.revision(); });
  MUSTER_RETURN_IF_ERROR(load.RunUntil([&] { return seen >= revision; }));
  std::vector<double> empty;
  std::vector<double> changes;
  for (int i = 0; i < count; ++i) {
    const uint64_t answered = load.answered();
    const std::string request = next_request();
    absl::Time began = absl::Now();
    load.Call(kEmptyMethod, "");
    MUSTER_RETURN_IF_ERROR(load.RunUntil([&] { return load.answered() > answered; }));
    empty.push_back(absl::ToDoubleMicroseconds(absl::Now() - began));
    MUSTER_RETURN_IF_ERROR(load.Run(kRest));
    ++revision;
    began = absl::Now();
    load.Call(MethodPath("ApplyChanges"), request);
    MUSTER_RETURN_IF_ERROR(load.RunUntil([&] { return seen >= revision; }));
    changes.push_back(absl::ToDoubleMicroseconds(absl::Now() - began));
    MUSTER_RETURN_IF_ERROR(load.RunUntil([&] { return load.answered() > answered + 1; }));
    MUSTER_RETURN_IF_ERROR(load.Run(kRest));
  }
  const double unit = *Quantile(empty, 0.5);
  return Latency{unit, *Quantile(changes, 0.5) / unit, *Quantile(changes, 0.99) / unit};
}

}  // namespace muster
