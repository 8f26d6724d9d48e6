#pragma once

#include "solvers/problem/costs.h"

namespace muster::dispatch {

// The costs of an agent or a task, with the config's and the model's defaults filled in.
struct Prices {
  static constexpr double kTravel = 0.1;
  static constexpr double kWait = 1;
  static constexpr double kLate = 10;

  Prices(const Costs& own, const Costs& config)
      : travel(own.travel.value_or(config.travel.value_or(kTravel))),
        use(own.use.value_or(config.use.value_or(0))),
        balance(own.balance.value_or(config.balance.value_or(0))),
        wait(own.wait.value_or(config.wait.value_or(kWait))),
        late(own.late.value_or(config.late.value_or(kLate))),
        miss(own.miss.value_or(config.miss.value_or(0))) {}

  double travel, use, balance, wait, late, miss;
};

}  // namespace muster::dispatch
