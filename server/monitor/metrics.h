#pragma once

#include <array>
#include <string>

#include "absl/status/status.h"
#include "prometheus/counter.h"
#include "prometheus/family.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "solvers/problem/config.h"

namespace muster {

class Directory;

// The server's Prometheus metrics. Thread-safe.
//
// An instance's series are read from its latest allocation at each scrape, so they cost nothing in between, and go when
// the instance goes.
class Metrics {
 public:
  explicit Metrics(size_t max_instance_series);

  // For the series of other parts.
  prometheus::Registry& registry() { return registry_; }

  void CountRpc(const char* method, absl::StatusCode code);
  void ObserveLatency(Model model, double seconds);
  void ObserveCommit(bool succeeded, double seconds);

  // In the text exposition format, with the series of the instances whose names have the prefix.
  std::string Scrape(const Directory& directory, const std::string& prefix) const;

 private:
  const size_t max_instance_series_;
  prometheus::Registry registry_;
  prometheus::Family<prometheus::Counter>& rpcs_;
  std::array<prometheus::Histogram*, kAllModels.size()> latencies_{};
  prometheus::Histogram* commits_ = nullptr;
  prometheus::Counter* failed_commits_ = nullptr;
};

}  // namespace muster
