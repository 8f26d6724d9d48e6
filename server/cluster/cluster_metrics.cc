#include "server/cluster/cluster_metrics.h"

namespace muster {
namespace {

prometheus::Gauge& AddGauge(prometheus::Registry& registry, const char* name, const char* help) {
  return prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add({});
}

prometheus::Counter& AddCounter(prometheus::Registry& registry, const char* name, const char* help) {
  return prometheus::BuildCounter().Name(name).Help(help).Register(registry).Add({});
}

}  // namespace

ClusterMetrics::ClusterMetrics(prometheus::Registry& registry)
    : replicas(AddGauge(registry, "muster_cluster_replicas", "Replicas with a lease; 0 while this one has none.")),
      owned_instances(AddGauge(registry, "muster_cluster_owned_instances", "Instances that this replica owns.")),
      forwarded_calls(AddCounter(registry, "muster_cluster_forwarded_calls_total", "Calls made to other replicas.")),
      takeovers(AddCounter(registry, "muster_cluster_takeovers_total", "Instances taken up from the database.")),
      handovers(AddCounter(registry, "muster_cluster_handovers_total", "Instances given away to even the load.")),
      lease_losses(AddCounter(registry, "muster_cluster_lease_losses_total", "Times that the lease ran out.")) {}

}  // namespace muster
