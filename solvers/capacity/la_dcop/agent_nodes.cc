#include "solvers/capacity/la_dcop/agent_nodes.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

AgentNodes::AgentNodes(const Problem& problem, Holdings& holdings, TokenRouter& router, Meter& meter)
    : problem_(problem),
      holdings_(holdings),
      router_(router),
      meter_(meter),
      evictor_(problem, holdings, meter, router.options().retain > 0),
      waiting_(problem, holdings, meter) {}

void AgentNodes::Notice(const News& news) {
  for (const TaskIndex task : problem_.tasks.delta().removed) ForgetPotentials(task);
  for (const TaskIndex task : news.tasks) ForgetPotentials(task);
  for (const AgentIndex agent : problem_.agents.delta().removed) waiting_.Clear(agent);
  for (const AgentIndex agent : news.gained_room) waiting_.OnRoomFreed(agent);
  for (const GroupIndex group : news.groups) evictor_.group_gain(group) = holdings_.GainOf(group);
}

void AgentNodes::ForgetPotentials(TaskIndex task) {
  itineraries_[task] = {};
  for (const AgentIndex agent : std::exchange(retainers_[task], {})) {
    std::erase_if(retained_[agent], [task](const Retained& retained) { return retained.token.task == task; });
    waiting_.OnRetainsFewer(agent);
  }
}

void AgentNodes::Receive(AgentIndex agent, TokenMessage message) {
  switch (message.kind) {
    case TokenMessage::kToken:
      if (std::exchange(message.invited, false)) waiting_.Answered(agent);
      return OnToken(agent, std::move(message));
    case TokenMessage::kPotential:
      return OnPotential(agent, std::move(message));
    case TokenMessage::kLock:
      return OnLock(agent, message);
    case TokenMessage::kRelease:
      return OnRelease(agent, message);
    case TokenMessage::kUnlock:
      return OnUnlock(agent, message.task);
    case TokenMessage::kLater:
      waiting_.Add(agent, {message.task, message.edge, message.potential});
      return waiting_.Answered(agent);
    default:
      return waiting_.Answered(agent);
  }
}

bool AgentNodes::IsBelowThreshold(AgentIndex agent, TokenMessage& message) {
  meter_.Check(agent);
  const Threshold& threshold = message.itinerary.threshold;
  if (message.itinerary.lowered ||
      threshold.Capability(Holding::Of(problem_.tasks[message.task], message.edge)) >= threshold.least) {
    return false;
  }
  if (router_.options().lower) message.itinerary.below.push_back(message.edge);
  return true;
}

void AgentNodes::OnToken(AgentIndex agent, TokenMessage message) {
  if (IsBelowThreshold(agent, message)) return router_.PassOn(agent, std::move(message));
  const Holding own = Holding::Of(problem_.tasks[message.task], message.edge);
  if (const std::optional<Eviction> eviction = evictor_.FindEviction(agent, agent, own.load, own.gain)) {
    itineraries_[message.task] = std::move(message.itinerary);
    return Take(message.task, own, *eviction);
  }
  waiting_.Add(agent, {message.task, message.edge});
  router_.PassOn(agent, std::move(message));
}

void AgentNodes::Take(TaskIndex task, const Holding& own, const Eviction& eviction) {
  MUSTER_ASSERT(!holdings_.of(task).agent);  // A task has only one real token.
  const double before = holdings_.load(own.agent);
  for (const TaskIndex evicted : eviction.tasks) PushOut(own.agent, evicted);
  holdings_.Give(task, own);
  waiting_.Remove(own.agent, task);
  if (holdings_.load(own.agent) < before) waiting_.OnRoomFreed(own.agent);
}

void AgentNodes::PushOut(AgentIndex agent, TaskIndex task) {
  const Holding held = holdings_.of(task);
  holdings_.Drop(task);
  if (const GroupIndex owner = router_.OwnerOf(task)) {
    waiting_.Add(agent, {task, held.edge, {.share = evictor_.group_gain(owner)}});
    return router_.Send(agent, owner, {.kind = TokenMessage::kReturned, .task = task});
  }
  if (held.gain > 0) waiting_.Add(agent, {task, held.edge});
  TokenMessage token{.task = task, .itinerary = std::exchange(itineraries_[task], {})};
  // Refusals from before the last change may no longer hold, so the token starts a new itinerary.
  if (token.itinerary.epoch != router_.epoch()) {
    token.itinerary = router_.NewItinerary(agent, task);
    std::erase(token.itinerary.unvisited, held.edge);
  }
  router_.PassOn(agent, std::move(token));
}

AgentNodes::Retention AgentNodes::EvaluateRetention(AgentIndex agent, TaskIndex task, const Holding& own,
                                                    const Potential& potential) {
  const std::vector<Retained>& list = retained_[agent];
  meter_.Check(agent, list.size());
  const double capacity = problem_.agents[agent].room;
  Retention retention;
  size_t count = 1;
  double load = own.load;
  double sibling_load = 0;
  bool blocked = false;
  bool has_other_groups = false;
  for (size_t place = 0; place < list.size(); ++place) {
    const Precedence& other = list[place].token.potential.precedence;
    if (count >= router_.options().retain || !LoadFits(load + list[place].load, capacity)) {
      if (other < potential.precedence) {
        retention.displaced.push_back(place);
        continue;
      }
      blocked = true;
    }
    ++count;
    load += list[place].load;
    const bool is_sibling = other.attempt == potential.precedence.attempt;
    sibling_load += is_sibling ? list[place].load : 0;
    (is_sibling ? retention.contested : has_other_groups) = true;
  }
  retention.crowded = blocked && has_other_groups;
  if (blocked) return retention;

  // The agent has already reported the cost of room for the group's other tokens that it retains. This token's price is
  // only the additional cost.
  const GroupIndex group = router_.OwnerOf(task);
  double named = 0;
  if (sibling_load > 0) {
    const auto theirs =
        evictor_.FindEviction(agent, agent, sibling_load, std::numeric_limits<double>::infinity(), group);
    named = theirs ? theirs->loss : 0;
  }
  const double worth = named + std::max(own.gain, potential.share);
  if (const auto eviction = evictor_.FindEviction(agent, agent, sibling_load + own.load, worth, group)) {
    retention.price = std::max(0.0, eviction->loss - named);
  }
  return retention;
}

void AgentNodes::OnPotential(AgentIndex agent, TokenMessage message) {
  if (IsBelowThreshold(agent, message)) return router_.PassOn(agent, std::move(message));
  const TaskIndex task = message.task;
  const Holding own = Holding::Of(problem_.tasks[task], message.edge);
  const Retention retention = EvaluateRetention(agent, task, own, message.potential);
  if (!retention.price) {
    message.potential.contested |= retention.contested;
    waiting_.Add(agent, {task, message.edge, message.potential, retention.crowded});
    return router_.PassOn(agent, std::move(message));
  }
  const Precedence precedence = message.potential.precedence;
  for (size_t i = retention.displaced.size(); i-- > 0;) Displace(agent, retention.displaced[i], precedence);
  ++message.potential.reports;
  router_.Send(agent, router_.OwnerOf(task),
               {.kind = TokenMessage::kRetained,
                .task = task,
                .edge = message.edge,
                .gain = own.gain,
                .price = *retention.price,
                .potential = message.potential});
  std::vector<Retained>& list = retained_[agent];
  const auto first_lower =
      std::ranges::find_if(list, [&](const Retained& r) { return r.token.potential.precedence < precedence; });
  list.insert(first_lower, {std::move(message), own.load, *retention.price});
  MUSTER_ASSERT(list.size() <= router_.options().retain);
  retainers_[task].push_back(agent);
  waiting_.Remove(agent, task);
}

void AgentNodes::Displace(AgentIndex agent, size_t place, const Precedence& winner) {
  TokenMessage token = Unretain(agent, place).token;
  const bool by_sibling = token.potential.precedence.attempt == winner.attempt;
  token.potential.contested |= by_sibling;
  ++token.potential.reports;
  waiting_.Add(agent, {token.task, token.edge, token.potential, !by_sibling});
  router_.Send(agent, router_.OwnerOf(token.task),
               {.kind = TokenMessage::kWithdrawn, .task = token.task, .potential = token.potential});
  router_.PassOn(agent, std::move(token));
}

AgentNodes::Retained AgentNodes::Unretain(AgentIndex agent, size_t place) {
  std::vector<Retained>& list = retained_[agent];
  Retained retained = std::move(list[place]);
  list.erase(list.begin() + static_cast<ptrdiff_t>(place));
  std::vector<AgentIndex>& retainers = retainers_[retained.token.task];
  retainers.erase(std::ranges::find(retainers, agent));
  return retained;
}

std::optional<AgentNodes::Retained> AgentNodes::Unretain(AgentIndex agent, const TokenMessage& message) {
  const std::vector<Retained>& list = retained_[agent];
  const auto found = std::ranges::find_if(list, [&](const Retained& r) {
    return r.token.task == message.task && r.token.potential.precedence.attempt == message.potential.precedence.attempt;
  });
  if (found == list.end()) return std::nullopt;
  waiting_.OnRetainsFewer(agent);
  return Unretain(agent, found - list.begin());
}

void AgentNodes::OnLock(AgentIndex agent, const TokenMessage& lock) {
  const GroupIndex group = router_.OwnerOf(lock.task);
  if (const std::optional<Retained> retained = Unretain(agent, lock)) {
    const Holding own = Holding::Of(problem_.tasks[lock.task], lock.edge);
    if (const std::optional<Eviction> eviction = evictor_.FindEviction(agent, agent, own.load, lock.price, group)) {
      evictor_.group_gain(group) = lock.gain;
      return Take(lock.task, own, *eviction);
    }
    waiting_.Add(agent, {lock.task, lock.edge, retained->token.potential});
  }
  router_.Send(agent, group, {.kind = TokenMessage::kReturned, .task = lock.task});
}

void AgentNodes::OnRelease(AgentIndex agent, const TokenMessage& release) {
  const std::optional<Retained> retained = Unretain(agent, release);
  // The group may have failed because of this agent's price, so the agent invites the task again when it has room.
  if (retained && retained->price > 0)
    waiting_.Add(agent, {release.task, retained->token.edge, retained->token.potential});
}

void AgentNodes::OnUnlock(AgentIndex agent, TaskIndex task) {
  if (holdings_.of(task).agent != agent) return;  // It is on its way back already.
  holdings_.Drop(task);
  router_.Send(agent, router_.OwnerOf(task), {.kind = TokenMessage::kReturned, .task = task});
  waiting_.OnRoomFreed(agent);
}

void AgentNodes::Review() {
  const std::optional<std::pair<AgentIndex, Refusal>> next = waiting_.Next();
  if (!next) return;
  const auto& [agent, refusal] = *next;
  const Holding own = Holding::Of(problem_.tasks[refusal.task], refusal.edge);
  const GroupIndex owner = router_.OwnerOf(refusal.task);
  if (owner) {
    const Retention retention = EvaluateRetention(agent, refusal.task, own, refusal.potential);
    if (retention.crowded) waiting_.Add(agent, {refusal.task, refusal.edge, refusal.potential, true});
    if (!retention.price) return;
  } else if (!evictor_.FindEviction(agent, agent, own.load, own.gain)) {
    return;
  }
  waiting_.Invited(agent, refusal.task);
  router_.Send(
      agent, owner ? Node(owner) : Node(refusal.task),
      {.kind = TokenMessage::kInvite, .task = refusal.task, .edge = refusal.edge, .potential = refusal.potential});
}

}  // namespace muster::capacity
