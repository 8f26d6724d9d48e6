#include "solvers/capacity/la_dcop/carriers.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

Carriers::Carriers(const Problem& problem, Holdings& holdings, Post& post, Meter& meter)
    : problem_(problem),
      holdings_(holdings),
      post_(post),
      meter_(meter),
      evictor_(problem, holdings, meter, post.options().retain > 0),
      waiting_(problem, holdings, meter) {}

void Carriers::Notice(const News& news) {
  for (const TaskIndex task : problem_.tasks.delta().removed) ForgetPotentials(task);
  for (const TaskIndex task : news.tasks) ForgetPotentials(task);
  for (const AgentIndex agent : problem_.agents.delta().removed) waiting_.Clear(agent);
  for (const AgentIndex agent : news.loosened) waiting_.Loosened(agent);
  for (const GroupIndex group : news.groups) evictor_.stake(group) = holdings_.GainOf(group);
}

void Carriers::ForgetPotentials(TaskIndex task) {
  routes_[task] = {};
  for (const AgentIndex agent : std::exchange(retainers_[task], {})) {
    std::erase_if(retained_[agent], [task](const Retained& retained) { return retained.token.task == task; });
    waiting_.Uncrowded(agent);
  }
}

void Carriers::Receive(AgentIndex agent, Letter letter) {
  switch (letter.kind) {
    case Letter::kToken:
      if (std::exchange(letter.invited, false)) waiting_.Answered(agent);
      return OnToken(agent, std::move(letter));
    case Letter::kPotential:
      return OnPotential(agent, std::move(letter));
    case Letter::kLock:
      return OnLock(agent, letter);
    case Letter::kRelease:
      return OnRelease(agent, letter);
    case Letter::kUnlock:
      return OnUnlock(agent, letter.task);
    case Letter::kLater:
      waiting_.Add(agent, {letter.task, letter.edge, letter.potential});
      return waiting_.Answered(agent);
    default:
      return waiting_.Answered(agent);
  }
}

bool Carriers::FallsShort(AgentIndex agent, Letter& letter) {
  meter_.Check(agent);
  const Bar& bar = letter.route.bar;
  if (letter.route.lowered || bar.Merit(Holding::Of(problem_.tasks[letter.task], letter.edge)) >= bar.least) {
    return false;
  }
  if (post_.options().lower) letter.route.below.push_back(letter.edge);
  return true;
}

void Carriers::OnToken(AgentIndex agent, Letter letter) {
  if (FallsShort(agent, letter)) return post_.PassOn(agent, std::move(letter));
  const Holding own = Holding::Of(problem_.tasks[letter.task], letter.edge);
  if (const std::optional<Eviction> eviction = evictor_.Quote(agent, agent, own.load, own.gain)) {
    routes_[letter.task] = std::move(letter.route);
    return Take(letter.task, own, *eviction);
  }
  waiting_.Add(agent, {letter.task, letter.edge});
  post_.PassOn(agent, std::move(letter));
}

void Carriers::Take(TaskIndex task, const Holding& own, const Eviction& eviction) {
  const double before = holdings_.load(own.agent);
  for (const TaskIndex evicted : eviction.tasks) PushOut(own.agent, evicted);
  holdings_.Give(task, own);
  waiting_.Remove(own.agent, task);
  if (holdings_.load(own.agent) < before) waiting_.Loosened(own.agent);
}

void Carriers::PushOut(AgentIndex agent, TaskIndex task) {
  const Holding held = holdings_.of(task);
  holdings_.Drop(task);
  if (const GroupIndex owner = post_.OwnerOf(task)) {
    waiting_.Add(agent, {task, held.edge, {.share = evictor_.stake(owner)}});
    return post_.Send(agent, owner, {.kind = Letter::kReturned, .task = task});
  }
  if (held.gain > 0) waiting_.Add(agent, {task, held.edge});
  Letter token{.task = task, .route = std::exchange(routes_[task], {})};
  // Who refused it before the last change says little now.
  if (token.route.epoch != post_.epoch()) {
    token.route = post_.NewRoute(agent, task);
    std::erase(token.route.unvisited, held.edge);
  }
  post_.PassOn(agent, std::move(token));
}

Carriers::Verdict Carriers::Judge(AgentIndex agent, TaskIndex task, const Holding& own, const Potential& potential) {
  const std::vector<Retained>& list = retained_[agent];
  meter_.Check(agent, list.size());
  const double capacity = problem_.agents[agent].room;
  Verdict verdict;
  size_t count = 1;
  double load = own.load;
  double sibling_load = 0;
  bool blocked = false;
  bool has_strangers = false;
  for (size_t place = 0; place < list.size(); ++place) {
    const Seniority& other = list[place].token.potential.seniority;
    if (count >= post_.options().retain || !LoadFits(load + list[place].load, capacity)) {
      if (other < potential.seniority) {
        verdict.ousted.push_back(place);
        continue;
      }
      blocked = true;
    }
    ++count;
    load += list[place].load;
    const bool is_sibling = other.attempt == potential.seniority.attempt;
    sibling_load += is_sibling ? list[place].load : 0;
    (is_sibling ? verdict.contested : has_strangers) = true;
  }
  verdict.crowded = blocked && has_strangers;
  if (blocked) return verdict;

  // Its siblings have already named the price of their own room.
  const GroupIndex group = post_.OwnerOf(task);
  double named = 0;
  if (sibling_load > 0) {
    const auto theirs = evictor_.Quote(agent, agent, sibling_load, std::numeric_limits<double>::infinity(), group);
    named = theirs ? theirs->loss : 0;
  }
  const double worth = named + std::max(own.gain, potential.share);
  if (const auto eviction = evictor_.Quote(agent, agent, sibling_load + own.load, worth, group)) {
    verdict.price = std::max(0.0, eviction->loss - named);
  }
  return verdict;
}

void Carriers::OnPotential(AgentIndex agent, Letter letter) {
  if (FallsShort(agent, letter)) return post_.PassOn(agent, std::move(letter));
  const TaskIndex task = letter.task;
  const Holding own = Holding::Of(problem_.tasks[task], letter.edge);
  const Verdict verdict = Judge(agent, task, own, letter.potential);
  if (!verdict.price) {
    letter.potential.contested |= verdict.contested;
    waiting_.Add(agent, {task, letter.edge, letter.potential, verdict.crowded});
    return post_.PassOn(agent, std::move(letter));
  }
  const Seniority seniority = letter.potential.seniority;
  for (size_t i = verdict.ousted.size(); i-- > 0;) Oust(agent, verdict.ousted[i], seniority);
  ++letter.potential.reports;
  post_.Send(agent, post_.OwnerOf(task),
             {.kind = Letter::kRetained,
              .task = task,
              .edge = letter.edge,
              .gain = own.gain,
              .price = *verdict.price,
              .potential = letter.potential});
  std::vector<Retained>& list = retained_[agent];
  const auto junior =
      std::ranges::find_if(list, [&](const Retained& r) { return r.token.potential.seniority < seniority; });
  list.insert(junior, {std::move(letter), own.load, *verdict.price});
  retainers_[task].push_back(agent);
  waiting_.Remove(agent, task);
}

void Carriers::Oust(AgentIndex agent, size_t place, const Seniority& senior) {
  Letter token = Unretain(agent, place).token;
  const bool by_sibling = token.potential.seniority.attempt == senior.attempt;
  token.potential.contested |= by_sibling;
  ++token.potential.reports;
  waiting_.Add(agent, {token.task, token.edge, token.potential, !by_sibling});
  post_.Send(agent, post_.OwnerOf(token.task),
             {.kind = Letter::kWithdrawn, .task = token.task, .potential = token.potential});
  post_.PassOn(agent, std::move(token));
}

Carriers::Retained Carriers::Unretain(AgentIndex agent, size_t place) {
  std::vector<Retained>& list = retained_[agent];
  Retained retained = std::move(list[place]);
  list.erase(list.begin() + static_cast<ptrdiff_t>(place));
  std::vector<AgentIndex>& retainers = retainers_[retained.token.task];
  retainers.erase(std::ranges::find(retainers, agent));
  return retained;
}

std::optional<Carriers::Retained> Carriers::Unretain(AgentIndex agent, const Letter& letter) {
  const std::vector<Retained>& list = retained_[agent];
  const auto found = std::ranges::find_if(list, [&](const Retained& r) {
    return r.token.task == letter.task && r.token.potential.seniority.attempt == letter.potential.seniority.attempt;
  });
  if (found == list.end()) return std::nullopt;
  waiting_.Uncrowded(agent);
  return Unretain(agent, found - list.begin());
}

void Carriers::OnLock(AgentIndex agent, const Letter& lock) {
  const GroupIndex group = post_.OwnerOf(lock.task);
  if (const std::optional<Retained> retained = Unretain(agent, lock)) {
    const Holding own = Holding::Of(problem_.tasks[lock.task], lock.edge);
    if (const std::optional<Eviction> eviction = evictor_.Quote(agent, agent, own.load, lock.price, group)) {
      evictor_.stake(group) = lock.gain;
      return Take(lock.task, own, *eviction);
    }
    waiting_.Add(agent, {lock.task, lock.edge, retained->token.potential});
  }
  post_.Send(agent, group, {.kind = Letter::kReturned, .task = lock.task});
}

void Carriers::OnRelease(AgentIndex agent, const Letter& release) {
  const std::optional<Retained> retained = Unretain(agent, release);
  // Its price may be what the group could not pay.
  if (retained && retained->price > 0)
    waiting_.Add(agent, {release.task, retained->token.edge, retained->token.potential});
}

void Carriers::OnUnlock(AgentIndex agent, TaskIndex task) {
  if (holdings_.of(task).agent != agent) return;  // It is on its way back already.
  holdings_.Drop(task);
  post_.Send(agent, post_.OwnerOf(task), {.kind = Letter::kReturned, .task = task});
  waiting_.Loosened(agent);
}

void Carriers::Review() {
  const std::optional<std::pair<AgentIndex, Refusal>> next = waiting_.Next();
  if (!next) return;
  const auto& [agent, refusal] = *next;
  const Holding own = Holding::Of(problem_.tasks[refusal.task], refusal.edge);
  const GroupIndex owner = post_.OwnerOf(refusal.task);
  if (owner) {
    const Verdict verdict = Judge(agent, refusal.task, own, refusal.potential);
    if (verdict.crowded) waiting_.Add(agent, {refusal.task, refusal.edge, refusal.potential, true});
    if (!verdict.price) return;
  } else if (!evictor_.Quote(agent, agent, own.load, own.gain)) {
    return;
  }
  waiting_.Invited(agent, refusal.task);
  post_.Send(agent, owner ? Node(owner) : Node(refusal.task),
             {.kind = Letter::kInvite, .task = refusal.task, .edge = refusal.edge, .potential = refusal.potential});
}

}  // namespace muster::capacity
