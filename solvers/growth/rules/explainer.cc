#include "solvers/growth/rules/explainer.h"

#include "solvers/timed/pairs.h"

namespace muster {
namespace {

class GrowthReasons final : public Explainer {
 public:
  void Judge(const WorldView& world, Verdict& verdict) const override {
    JudgeTrip(world, verdict);
    if (verdict.arrival) JudgeShift(world, *verdict.arrival + world.problem().traits.least_stay, verdict);
  }

  // Until then, every agent helps.
  bool IsServed(const WorldView& world, TaskIndex task) const override { return world.OutlookOf(task).awaits_report; }
};

}  // namespace

const Explainer& GrowthExplainer() {
  static const GrowthReasons explainer;
  return explainer;
}

}  // namespace muster
