#include "solvers/capacity/auto/pricer.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace muster::capacity {

void Pricer::AfterRead(TaskIndex task) {
  const Price& price = ledger_.price(task);
  drafts_[task] = {.price = price, .best_margin = price.margin};
  prices_[task] = price.At();
}

uint64_t Pricer::Include(TaskIndex task) {
  const GroupIndex group = plan_.group(task);
  if (!group) {
    Add(task);
  } else if (groups_.insert(group)) {
    for (const TaskIndex member : problem_.groups[group].tasks) Add(member);
    return 2 * problem_.groups[group].tasks.size();
  }
  return 2;
}

void Pricer::Add(TaskIndex task) {
  if (plan_.links(task).empty() || !tasks_.insert(task)) return;
  AfterRead(task);
  if (!plan_.group(task)) next_prices_.Add(prices_[task]);
  for (const Plan::Link link : plan_.links(task)) agents_.insert(link.agent);
}

void Pricer::Start(int sweeps, double first_rate, double last_rate) {
  sweeps_left_ = sweeps;
  rate_ = first_rate;
  tide_ = 0;
  decay_ = std::pow(last_rate / first_rate, 1.0 / sweeps);
  least_ = std::numeric_limits<double>::infinity();
  total_ = std::exchange(next_prices_, {});
  Enter(Phase::kAgents);
}

void Pricer::Enter(Phase phase) {
  phase_ = phase;
  next_ = 0;
}

uint64_t Pricer::Step() {
  switch (phase_) {
    case Phase::kAgents:
      if (next_ < agents_.size()) return Pack(agents_[next_++]);
      Enter(Phase::kGroups);
      break;
    case Phase::kGroups:
      if (next_ < groups_.size()) return Choose(groups_[next_++]);
      balanced_ = true;
      Enter(Phase::kTasks);
      break;
    case Phase::kTasks:
      for (const size_t end = std::min(next_ + 32, tasks_.size()); next_ < end; ++next_) Adjust(tasks_[next_]);
      if (next_ == tasks_.size()) EndSweep();
      return 8;
    case Phase::kPosting:
      if (!tasks_.empty()) {
        const TaskIndex task = TakeLast(tasks_);
        ledger_.SetMargin(task, drafts_[task].best_margin);
        AfterRead(task);
        return 1 + plan_.links(task).size();
      }
      Enter(Phase::kClearing);
      break;
    case Phase::kClearing:
      if (ledger_.padded()) return ledger_.Refresh();
      agents_.clear();
      groups_.clear();
      Enter(Phase::kIdle);
      break;
    case Phase::kIdle:
      break;
  }
  return 1;
}

uint64_t Pricer::Pack(AgentIndex agent) {
  const std::span<const Offer> offers = plan_.offers(agent);
  packer_.Reset(plan_.capacity(agent));
  for (uint32_t place = 0; place < offers.size(); ++place) {
    const double profit = offers[place].gain - std::as_const(prices_)[offers[place].task];
    if (profit > 0) packer_.Add(place, profit, offers[place].load);
  }
  packer_.Solve();
  total_.Add(packer_.ceiling());
  for (const uint32_t place : packer_.packed()) {
    if (tasks_.contains(offers[place].task)) ++drafts_[offers[place].task].excess;
  }
  return packer_.work() + offers.size() / 8;
}

uint64_t Pricer::Choose(GroupIndex index) {
  if (!problem_.groups.contains(index)) return 1;
  const Group& group = problem_.groups[index];
  members_.clear();
  for (uint32_t place = 0; place < group.tasks.size(); ++place) {
    if (!plan_.links(group.tasks[place]).empty()) members_.emplace_back(prices_[group.tasks[place]], place);
  }
  if (const double term = SumOfBest(members_, group.Needed()); term > 0) {
    total_.Add(term);
    for (size_t i = 0; i < group.Needed(); ++i) --drafts_[group.tasks[members_[i].second]].excess;
  }
  return 1 + group.tasks.size() / 2;
}

void Pricer::Adjust(TaskIndex task) {
  Draft& draft = drafts_[task];
  if (total_.value() < least_) draft.best_margin = draft.price.margin;
  const int excess = std::exchange(draft.excess, 0) - (draft.price.loose ? 1 : 0);
  if (draft.price.Step(excess, rate_, kPatience)) balanced_ = false;
  if (excess >= 0 || !draft.price.AtFloor()) {
    draft.price.Raise(rate_ * tide_);
    net_excess_ += excess;
    ++priced_;
  }
  prices_[task] = draft.price.At();
  if (draft.price.loose) next_prices_.Add(prices_[task]);
}

void Pricer::EndSweep() {
  least_ = std::min(least_, total_.value());
  total_ = std::exchange(next_prices_, {});
  rate_ *= decay_;
  // Scaled to be about as noisy as one task's excess.
  tide_ = std::clamp(net_excess_ / (2 * std::sqrt(std::max(1.0, priced_))), -2.0, 2.0);
  net_excess_ = priced_ = 0;
  Enter(balanced_ || --sweeps_left_ <= 0 ? Phase::kPosting : Phase::kAgents);
}

}  // namespace muster::capacity
