#pragma once

#include "prometheus/counter.h"
#include "prometheus/gauge.h"
#include "prometheus/registry.h"

namespace muster {

// Thread-safe.
struct ClusterMetrics {
  explicit ClusterMetrics(prometheus::Registry& registry);

  prometheus::Gauge& replicas;
  prometheus::Gauge& owned_instances;
  prometheus::Counter& forwarded_calls;
  prometheus::Counter& takeovers;
  prometheus::Counter& handovers;
  prometheus::Counter& lease_losses;
};

}  // namespace muster
