#include "solvers/coalition/fms/domain_pruner.h"

#include <algorithm>

#include "solvers/base/assert.h"
#include "solvers/coalition/nodes/send_now.h"

namespace muster::fms {

DomainPruner::DomainPruner(const WorldView& world, const nodes::Links& links, Meter& meter)
    : world_(world),
      links_(links),
      meter_(meter),
      bounds_network_(meter),
      verdict_network_(meter),
      tasks_(links),
      agents_(links) {}

void DomainPruner::Notice() {
  for (const LinkIndex link : links_.added()) heard_[link] = {};
  for (const TaskIndex task : links_.changed_tasks()) tasks_.Require(task);
  for (const AgentIndex agent : links_.changed_agents()) agents_.Require(agent);
}

void DomainPruner::Restart() {
  for (const TaskIndex task : world_.problem().tasks) {
    tasks_.Require(task);
    for (const LinkIndex link : links_.of(task)) {
      heard_[link] = {};
      revised_.insert(links_[link].agent);
    }
  }
}

bool DomainPruner::Step(Budget& budget) {
  if (!tasks_.empty()) {
    SendBounds(tasks_.Take().task(), budget);
  } else if (!agents_.empty()) {
    Judge(agents_.Take().agent(), budget);
  } else {
    return false;
  }
  return true;
}

AgentIndex DomainPruner::TakeRevised() {
  if (revised_.empty()) return {};
  return TakeLast(revised_);
}

void DomainPruner::SendBounds(TaskIndex task, Budget& budget) {
  const std::span<const LinkIndex> links = links_.of(task);
  if (links.empty()) return;
  const uint64_t checks = FindContributions(world_.ValueOf(task), contributions_);
  meter_.Check(task, checks);
  budget.Spend(checks + links.size());
  for (size_t i = 0; i < links.size(); ++i) {
    if (heard_[links[i]].bounds == contributions_[i]) continue;
    const AgentIndex agent = links_[links[i]].agent;
    heard_[links[i]].bounds = nodes::SendNow(bounds_network_, task, agent, contributions_[i], 2 * kRealBytes);
    agents_.Require(agent);
  }
}

void DomainPruner::Judge(AgentIndex agent, Budget& budget) {
  const std::span<const LinkIndex> links = links_.of(agent);
  budget.Spend(links.size());
  MUSTER_ASSERT(std::ranges::all_of(links, [this](LinkIndex link) { return heard_[link].bounds.has_value(); }));
  double assured = 0;
  for (const LinkIndex link : links) assured = std::max(assured, heard_[link].bounds->least);
  const auto may_be_best = [this, assured](LinkIndex link) { return heard_[link].bounds->most >= assured; };
  const Verdict of_the_rest =
      assured > 0 && std::ranges::count_if(links, may_be_best) == 1 ? Verdict::kSettled : Verdict::kOpen;
  for (const LinkIndex link : links) {
    const Verdict verdict = may_be_best(link) ? of_the_rest : Verdict::kPruned;
    if (verdict == heard_[link].verdict) continue;
    heard_[link].verdict = nodes::SendNow(verdict_network_, agent, links_[link].task, verdict, 0);
    revised_.insert(agent);
  }
}

}  // namespace muster::fms
