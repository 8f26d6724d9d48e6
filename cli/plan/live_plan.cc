#include "cli/plan/live_plan.h"

namespace muster {

Plan LivePlan(const Client& client, const std::string& name, const v1::GetInstanceResponse& instance,
              const v1::Allocation& allocation) {
  constexpr size_t kMaxExplained = 100;
  Plan plan = MakePlan(allocation.assignments(), allocation.breaks(), instance.problem());
  size_t left = allocation.revision() < instance.revision() ? 0 : kMaxExplained;
  for (Unassigned& it : plan.unassigned) {
    it.reason = "see `muster explain task`";
    if (left == 0) continue;
    --left;
    v1::ExplainRequest request;
    request.set_instance(name);
    request.set_task(it.task);
    request.set_runners_up(0);
    const absl::StatusOr<v1::ExplainResponse> response = client.Explain(request);
    if (response.ok()) {
      const std::string& summary = response->explanation().summary();
      it.reason = ReasonIn(summary, it.task).value_or(summary);
    } else {
      // The plan is worth showing all the same. A task that has just ended is no reason to stop asking.
      it.reason = response.status().ToString();
      if (!absl::IsNotFound(response.status())) left = 0;
    }
  }
  return plan;
}

}  // namespace muster
