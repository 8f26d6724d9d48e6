#pragma once

#include "solvers/world/tier_check.h"
#include "solvers/world/view.h"

namespace muster {

// In the untimed models, an agent can do something only for the tasks that it is a candidate of.
class UntimedTierCheck : public TierCheck {
 public:
  using TierCheck::Notice;
  uint64_t Notice(AgentIndex agent, absl::FunctionRef<void(TaskIndex)> suspect) final {
    const std::vector<TaskIndex>& tasks = world_.problem().agents[agent].candidacies;
    for (const TaskIndex task : tasks) suspect(task);
    return 1 + tasks.size();
  }

 protected:
  explicit UntimedTierCheck(const WorldView& world) : world_(world) {}

  const WorldView& world_;
};

}  // namespace muster
