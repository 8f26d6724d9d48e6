// One of the bounded solvers on a problem of its own, with each phase's costs apart, as the paper reports them.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/coalition/bounded/bounded_max_sum.h"
#include "solvers/world/world.h"

namespace muster::bounded {

struct Contender {
  std::string name;
  Options options;
};

// `bms` first, then `bfms` at each depth, then `greedy-bfms`. All broadcast the sums, as in the paper.
std::vector<Contender> Contenders(const std::vector<double>& depths);

// What one batch, or a whole run, cost; and where it ended.
struct Measures {
  double preprocessing_messages = 0;
  double preprocessing_bytes = 0;
  double max_sum_messages = 0;
  double max_sum_bytes = 0;
  double max_sum_checks = 0;
  double sum_messages = 0;
  double broadcast_messages = 0;
  double nodes = 0;
  double solution = 0;   // The value of the nodes' own choices.
  double objective = 0;  // That of the published allocation, which keeps what was better before.
  double bound = 0;

  double Ratio() const { return bound / solution; }
  double MessagesButBroadcast() const { return preprocessing_messages + max_sum_messages + sum_messages; }
};

// Not thread-safe.
class Trial {
 public:
  Trial(const Options& options, uint64_t seed);

  // Applies the batch and lets the solver answer it.
  absl::StatusOr<Measures> Apply(std::vector<Change> changes);
  Measures Total() const { return Since({}); }
  const World& world() const { return world_; }

 private:
  Measures Since(const Costs& before) const;

  World world_;
  Meter meter_;
  BoundedMaxSum solver_;
};

}  // namespace muster::bounded
