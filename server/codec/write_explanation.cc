#include "server/codec/write_explanation.h"

namespace muster {
namespace {

// The two enums are in the same order.
constexpr v1::Reason WireReason(Reason reason) { return static_cast<v1::Reason>(static_cast<int>(reason) + 1); }
static_assert(WireReason(Reason::kBusy) == v1::REASON_BUSY && WireReason(Reason::kPredecessor) == v1::Reason_MAX);

void WritePairing(const Pairing& pairing, v1::Pairing& out) {
  out.set_agent(pairing.agent);
  out.set_task(pairing.task);
  for (const Reason obstacle : pairing.obstacles) out.add_obstacles(WireReason(obstacle));
  if (pairing.arrival) out.set_arrival(static_cast<double>(*pairing.arrival));
  out.set_late_by(static_cast<double>(pairing.late_by));
  if (pairing.value) out.set_value(*pairing.value);
  if (pairing.cost) out.set_cost(*pairing.cost);
  out.mutable_busy_with()->Add(pairing.busy_with.begin(), pairing.busy_with.end());
}

}  // namespace

void WriteExplanation(const Explanation& explanation, v1::Explanation& out) {
  out.set_reason(WireReason(explanation.reason));
  out.set_summary(explanation.summary);
  for (const Pairing& pairing : explanation.assigned) WritePairing(pairing, *out.add_assigned());
  for (const Pairing& pairing : explanation.runners_up) WritePairing(pairing, *out.add_runners_up());
  out.set_late_by(static_cast<double>(explanation.late_by));
  out.mutable_blocking_tasks()->Add(explanation.blocking_tasks.begin(), explanation.blocking_tasks.end());
  out.mutable_warnings()->Add(explanation.warnings.begin(), explanation.warnings.end());
}

}  // namespace muster
