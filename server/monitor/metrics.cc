#include "server/monitor/metrics.h"

#include <optional>
#include <vector>

#include "prometheus/metric_family.h"
#include "prometheus/text_serializer.h"
#include "server/live/directory.h"

namespace muster {
namespace {

using prometheus::MetricType;

struct Reading {
  v1::Allocation allocation;
  int64_t subscribers = 0;
};

struct InstanceSeries {
  const char* name;
  const char* help;
  MetricType type;
  std::optional<double> (*read)(const Reading&);
};

template <auto kPart, auto kField>
std::optional<double> Read(const Reading& reading) {
  return static_cast<double>(((reading.allocation.*kPart)().*kField)());
}

template <auto kField>
constexpr auto kStat = &Read<&v1::Allocation::stats, kField>;
template <auto kField>
constexpr auto kCount = &Read<&v1::Allocation::counts, kField>;

constexpr auto kInstanceSeries = std::to_array<InstanceSeries>({
    {"muster_messages_total", "Messages between the solver's nodes.", MetricType::Counter, kStat<&v1::Stats::messages>},
    {"muster_message_bytes_total", "Size of the messages between the solver's nodes.", MetricType::Counter,
     kStat<&v1::Stats::bytes>},
    {"muster_nccc_total", "Non-concurrent constraint checks.", MetricType::Counter, kStat<&v1::Stats::nccc>},
    {"muster_solve_seconds_total", "Time spent solving.", MetricType::Counter, kStat<&v1::Stats::solve_seconds>},
    {"muster_reassignments_total", "Times that an agent was taken off an open task.", MetricType::Counter,
     kStat<&v1::Stats::reassignments>},
    {"muster_tasks_completed_total", "Tasks that were completed.", MetricType::Counter, kCount<&v1::Counts::completed>},
    {"muster_tasks_expired_total", "Tasks that ended without being completed.", MetricType::Counter,
     kCount<&v1::Counts::expired>},
    {"muster_agents", "Agents.", MetricType::Gauge, kCount<&v1::Counts::agents>},
    {"muster_tasks", "Open tasks, released or not.", MetricType::Gauge, kCount<&v1::Counts::tasks>},
    {"muster_unassigned_tasks", "Open, released tasks with no agent.", MetricType::Gauge,
     kCount<&v1::Counts::unassigned>},
    {"muster_uncontainable_tasks", "Growing tasks that the whole fleet could not finish.", MetricType::Gauge,
     [](const Reading& r) { return std::optional(static_cast<double>(r.allocation.uncontainable_size())); }},
    {"muster_objective", "Objective of the latest allocation.", MetricType::Gauge,
     [](const Reading& r) { return std::optional(r.allocation.objective()); }},
    {"muster_bound", "Proven bound on the objective, where the solver has one.", MetricType::Gauge,
     [](const Reading& r) { return r.allocation.has_bound() ? std::optional(r.allocation.bound()) : std::nullopt; }},
    {"muster_solver_stopped", "1 while the solver has stopped with a fault.", MetricType::Gauge,
     [](const Reading& r) { return std::optional(r.allocation.has_fault() ? 1.0 : 0.0); }},
    {"muster_subscribers", "Open WatchAllocation streams.", MetricType::Gauge,
     [](const Reading& r) { return std::optional(static_cast<double>(r.subscribers)); }},
});

prometheus::ClientMetric Sample(double value) {
  prometheus::ClientMetric sample;
  sample.counter.value = sample.gauge.value = value;
  return sample;
}

}  // namespace

Metrics::Metrics(size_t max_instance_series)
    : max_instance_series_(max_instance_series),
      rpcs_(prometheus::BuildCounter()
                .Name("muster_rpcs_total")
                .Help("Finished RPCs, by method and status code.")
                .Register(registry_)) {
  auto& latency = prometheus::BuildHistogram()
                      .Name("muster_allocation_latency_seconds")
                      .Help("Time from the arrival of a change to the allocation that answers it.")
                      .Register(registry_);
  const prometheus::Histogram::BucketBoundaries bounds = {25e-6, 50e-6, 1e-4, 25e-5, 5e-4, 1e-3, 25e-4, 5e-3, 0.01,
                                                          0.025, 0.05,  0.1,  0.25,  0.5,  1,    2.5,   10};
  for (const Model model : kAllModels) {
    latencies_[static_cast<size_t>(model)] = &latency.Add({{"model", std::string(ModelName(model))}}, bounds);
  }
  commits_ = &prometheus::BuildHistogram()
                  .Name("muster_store_commit_seconds")
                  .Help("Time that a commit to the store took.")
                  .Register(registry_)
                  .Add({}, bounds);
  failed_commits_ = &prometheus::BuildCounter()
                         .Name("muster_store_failures_total")
                         .Help("Commits to the store that failed.")
                         .Register(registry_)
                         .Add({});
}

void Metrics::ObserveCommit(bool succeeded, double seconds) {
  commits_->Observe(seconds);
  if (!succeeded) failed_commits_->Increment();
}

void Metrics::CountRpc(const char* method, absl::StatusCode code) {
  rpcs_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
}

void Metrics::ObserveLatency(Model model, double seconds) { latencies_[static_cast<size_t>(model)]->Observe(seconds); }

std::string Metrics::Scrape(const Directory& directory, const std::string& prefix) const {
  std::vector<std::shared_ptr<Instance>> instances = directory.All();
  std::erase_if(instances, [&prefix](const auto& instance) { return !instance->name().starts_with(prefix); });
  const size_t shown = std::min(instances.size(), max_instance_series_ / kInstanceSeries.size());
  std::vector<prometheus::MetricFamily> families = registry_.Collect();
  families.push_back(
      {"muster_instances", "Instances.", MetricType::Gauge, {Sample(static_cast<double>(instances.size()))}});
  families.push_back({"muster_instances_without_series",
                      "Instances left out by the limit max-metric-series.",
                      MetricType::Gauge,
                      {Sample(static_cast<double>(instances.size() - shown))}});
  instances.resize(shown);
  const size_t first = families.size();
  for (const InstanceSeries& series : kInstanceSeries) families.push_back({series.name, series.help, series.type, {}});
  for (const std::shared_ptr<Instance>& instance : instances) {
    const Reading reading{instance->feed().Summary(), instance->subscribers()};
    for (size_t i = 0; i < kInstanceSeries.size(); ++i) {
      const std::optional<double> value = kInstanceSeries[i].read(reading);
      if (!value) continue;
      // Prometheus itself sets the label "instance", to the address that it scraped.
      families[first + i].metric.emplace_back(Sample(*value)).label = {{"instance_name", instance->name()}};
    }
  }
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace muster
