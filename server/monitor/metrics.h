#pragma once

#include <array>
#include <string>

#include "absl/status/status.h"
#include "prometheus/counter.h"
#include "prometheus/family.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "solvers/model/config.h"

namespace muster {

class Directory;

// The server's Prometheus metrics. Thread-safe.
//
// An instance's series are read from its latest allocation at each scrape, so they cost nothing in between, and go when
// the instance goes.
class Metrics {
 public:
  Metrics();

  void CountRpc(const char* method, absl::StatusCode code);
  void ObserveLatency(Model model, double seconds);

  // In the text exposition format.
  std::string Scrape(const Directory& directory) const;

 private:
  prometheus::Registry registry_;
  prometheus::Family<prometheus::Counter>& rpcs_;
  std::array<prometheus::Histogram*, kAllModels.size()> latencies_{};
};

}  // namespace muster
