#include "solvers/deadline/rules/worksite.h"

#include <algorithm>
#include <cmath>

#include "solvers/deadline/rules/rates.h"

namespace muster {

Seconds WorkSeconds(double work, double rate) {
  if (work <= kWorkTolerance) return 0;
  return rate > 0 ? SecondsOrNever(std::ceil((work - kWorkTolerance) / rate)) : kNever;
}

void Worksite::Join(AgentIndex agent, Seconds arrival) {
  remaining_ = RemainingAt(arrival);
  since_ = std::max(since_, arrival);
  members_.push_back(agent);
  rate_ = CoalitionRate(*problem_, task_, members_);
}

Seconds Worksite::Finish() const {
  return members_.empty() ? kNever : std::min(kNever, since_ + WorkSeconds(remaining_, rate_));
}

double Worksite::RemainingAt(Seconds time) const {
  return time <= since_ ? remaining_ : std::max(0.0, remaining_ - rate_ * static_cast<double>(time - since_));
}

}  // namespace muster
