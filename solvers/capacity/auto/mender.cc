#include "solvers/capacity/auto/mender.h"

#include <algorithm>
#include <limits>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {
namespace {

constexpr double kNoRoom = std::numeric_limits<double>::infinity();

}  // namespace

void Mender::Add(TaskIndex task, int chain) {
  if (plan_.group(task)) Add(plan_.group(task), chain);
  chains_[task] = chain;
  tasks_.Add(task);
}

void Mender::Add(GroupIndex group, int chain) {
  chains_[group] = chain;
  groups_.Add(group);
}

void Mender::Add(AgentIndex agent, int chain) {
  chains_[agent] = chain;
  agents_.Add(agent);
}

bool Mender::MayWin(TaskIndex task, std::span<const Holding> offers) {
  const double held = plan_.of(task).gain;
  return std::ranges::any_of(offers, [&](const Holding& offer) {
    return offer.gain > held && offer.gain - Quote(offer.agent, offer.load, {}) > held;
  });
}

uint64_t Mender::Step() {
  work_ = 1;
  const auto mend = [this](auto key, const auto& roster) {
    chain_ = chains_[key];
    if (roster.contains(key)) Mend(key);
  };
  if (!groups_.empty()) {
    mend(groups_.Take(), problem_.groups);
  } else if (!tasks_.empty()) {
    mend(tasks_.Take(), problem_.tasks);
  } else {
    mend(agents_.Take(), problem_.agents);
  }
  return work_;
}

void Mender::Mend(TaskIndex task) {
  const Holding held = plan_.of(task);
  const GroupIndex group = plan_.group(task);
  if (group && !held.agent) return;
  const Opening opening = BestOpening(task, group ? held.gain : std::max(0.0, held.gain));
  if (opening.holding.agent) {
    Place(task, opening.holding);
  } else if (!group && held.gain < 0) {
    plan_.Give(task, {});
  }
  Settle();
}

void Mender::Mend(GroupIndex index) {
  const Group& group = problem_.groups[index];
  if (plan_.stake(index) < 0) {
    plan_.Drop(index);
    Settle();
  }
  if (plan_.served(index) == group.tasks.size()) return;
  members_.clear();
  for (const TaskIndex task : group.tasks) {
    const Opening opening = BestOpening(task, -kNoRoom);
    if (opening.holding.agent) members_.emplace_back(-opening.net, task);
  }
  if (members_.size() < group.Needed()) return;
  std::sort(members_.begin(), members_.end());
  if (!Staff(index)) {
    plan_.Undo();
    Staff(index);
  }
  Settle();
}

bool Mender::Staff(GroupIndex group) {
  plan_.Drop(group);
  size_t stranded = 0;
  for (size_t i = 0; i < members_.size() && plan_.served(group) < problem_.groups[group].Needed(); ++i) {
    const Opening opening = BestOpening(members_[i].second, -kNoRoom);
    if (opening.holding.agent) {
      Place(members_[i].second, opening.holding);
    } else {
      std::swap(members_[stranded++], members_[i]);
    }
  }
  return plan_.served(group) == problem_.groups[group].Needed();
}

void Mender::Mend(AgentIndex agent) {
  work_ += plan_.offers(agent).size() / 2;
  // Only the best offer that fits is taken, so that a step stays short.
  const Offer* best = nullptr;
  double best_net = 0;
  for (const Offer& offer : plan_.offers(agent)) {
    const Holding& held = plan_.of(offer.task);
    if (held.agent == agent || !plan_.Fits(agent, offer.load)) continue;
    if (plan_.group(offer.task) && !held.agent) {
      if (chain_ == 0) Add(plan_.group(offer.task), 1);
    } else if (offer.gain - held.gain > best_net) {
      best = &offer;
      best_net = offer.gain - held.gain;
    }
  }
  if (best == nullptr) return;
  plan_.Give(best->task, {agent, best->edge, best->gain, best->load});
  if (Settle()) Add(agent, std::max(1, chain_));
}

Mender::Opening Mender::BestOpening(TaskIndex task, double least) {
  const Task& source = problem_.tasks[task];
  Opening best{.net = least};
  work_ += 1 + source.edges.size() / 2;
  for (EdgePlace edge = 0; edge < source.edges.size(); ++edge) {
    const Holding terms = Holding::Of(source, edge);
    const AgentIndex origin = plan_.origin(task).agent;
    const auto beats = [&](double net) {
      return net > best.net || (net == best.net && best.holding.agent && terms.agent == origin);
    };
    if (!beats(terms.gain)) continue;
    const bool holds = terms.agent == plan_.of(task).agent;
    const double net = terms.gain - (holds ? 0 : Quote(terms.agent, terms.load, source.group));
    if (beats(net)) best = {terms, net};
  }
  return best;
}

// The cheaper of the one task that frees enough, and the least dense tasks that do.
double Mender::Quote(AgentIndex agent, double load, GroupIndex spared) {
  evicted_.clear();
  if (plan_.Fits(agent, load)) return 0;
  if (!LoadFits(load, plan_.capacity(agent))) return kNoRoom;
  burdens_.clear();
  Burden single{.worth = kNoRoom};
  for (const TaskIndex task : plan_.tasks(agent)) {
    const Holding& held = plan_.of(task);
    const GroupIndex group = plan_.group(task);
    if ((group && group == spared) || held.load == 0) continue;
    const Burden& burden = burdens_.emplace_back(Burden{task, group ? plan_.stake(group) : held.gain, held.load});
    if (burden.worth < single.worth && plan_.Fits(agent, load - burden.load)) single = burden;
  }
  double loss = 0;
  while (loss < single.worth && !plan_.Fits(agent, load)) {
    work_ += 1 + burdens_.size() / 2;
    if (burdens_.empty()) return kNoRoom;
    Burden& next = *std::ranges::min_element(
        burdens_, [](const Burden& a, const Burden& b) { return a.worth * b.load < b.worth * a.load; });
    loss += next.worth;
    load -= next.load;
    evicted_.push_back(next.task);
    next = burdens_.back();
    burdens_.pop_back();
  }
  if (loss < single.worth) return loss;
  evicted_.assign(1, single.task);
  return single.worth;
}

void Mender::Place(TaskIndex task, const Holding& holding) {
  Quote(holding.agent, holding.load, plan_.group(task));
  for (const TaskIndex evicted : evicted_) {
    if (plan_.group(evicted)) plan_.Drop(plan_.group(evicted));
    plan_.Give(evicted, {});
  }
  plan_.Give(task, holding);
}

bool Mender::Settle() {
  work_ += 4 * plan_.trial().size();
  if (!plan_.TrialPays()) {
    plan_.Undo();
    return false;
  }
  for (const auto& [task, from] : plan_.trial()) {
    if (chain_ >= kLongestChain || !from.agent || from.agent == plan_.of(task).agent) continue;
    Add(from.agent, chain_ + 1);
    if (!plan_.of(task).agent) Add(task, chain_ + 1);
  }
  plan_.Keep();
  return true;
}

}  // namespace muster::capacity
