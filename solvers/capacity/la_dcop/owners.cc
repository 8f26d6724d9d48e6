#include "solvers/capacity/la_dcop/owners.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "solvers/base/assert.h"

namespace muster::capacity {

const Owners::Copy* Owners::Member::Best() const {
  const Copy* best = nullptr;
  for (const Copy& copy : copies) {
    if (copy.state != TokenMessage::kRetained) continue;
    if (best == nullptr || copy.gain - copy.price > best->gain - best->price) best = &copy;
  }
  return best;
}

void Owners::Reset(GroupIndex group) {
  Owner& owner = owners_[group] = {.phase = Phase::kNew};
  for (const TaskIndex task : problem_.groups[group].tasks) {
    lent_to_[task] = holdings_.of(task).agent;
    if (lent_to_[task]) ++owner.lent;
  }
}

void Owners::Start(GroupIndex group) {
  Owner& owner = owners_[group];
  if (owner.phase != Phase::kNew) return;
  const GroupEstimate estimate = GroupEstimate::Of(problem_, group, meter_, group);
  for (const GroupEstimate::Member& member : estimate.members) {
    places_[member.task] = owner.members.size();
    owner.members.push_back({.task = member.task});
  }
  owner.needed = estimate.needed;
  const double density = estimate.load > 0 ? estimate.gain / estimate.load : std::numeric_limits<double>::infinity();
  owner.potential = {.precedence = {density, problem_.groups[group].key}, .share = estimate.share()};
  owner.phase = owner.lent > 0 ? Phase::kLocked : Phase::kResting;
  if (owner.lent == 0 && estimate.viable()) Attempt(group);
}

void Owners::Attempt(GroupIndex group) {
  Owner& owner = owners_[group];
  MUSTER_ASSERT(owner.lent == 0 && MayAttempt(owner));
  // A spare copy can take the room that another task of the group needs, so only the first attempt sends spares.
  const size_t potentials = owner.attempts.used(router_.epoch()) == 0 ? router_.options().potentials : 1;
  owner.attempts.Use(router_.epoch());
  owner.phase = Phase::kGathering;
  owner.potential.precedence.attempt = ++attempts_;
  owner.travelling = owner.covered = 0;
  std::stable_partition(owner.members.begin(), owner.members.end(), [](const Member& m) { return m.lacking; });
  for (size_t place = 0; place < owner.members.size(); ++place) {
    const TaskIndex task = owner.members[place].task;
    places_[task] = place;
    // The copies share out the candidates, so that no agent gets two.
    const Itinerary itinerary = router_.NewItinerary(group, task);
    const size_t copies = std::min(potentials, itinerary.unvisited.size());
    owner.members[place] = {.task = task, .copies = std::vector<Copy>(copies)};
    owner.travelling += copies;
    for (uint32_t copy = 0; copy < copies; ++copy) {
      TokenMessage token{.kind = TokenMessage::kPotential,
                         .task = task,
                         .potential = owner.potential,
                         .itinerary = {.threshold = itinerary.threshold}};
      token.potential.precedence.rank = -static_cast<int64_t>(place);
      token.potential.copy = copy;
      for (size_t i = copy; i < itinerary.unvisited.size(); i += copies)
        token.itinerary.unvisited.push_back(itinerary.unvisited[i]);
      router_.PassOn(group, std::move(token));
    }
  }
}

void Owners::Receive(GroupIndex group, AgentIndex from, const TokenMessage& message) {
  meter_.Check(group);
  if (message.kind == TokenMessage::kReturned) return OnReturned(group, message.task);
  if (message.kind == TokenMessage::kInvite) return OnInvite(group, from, message);
  const Owner& owner = owners_[group];
  if (owner.phase == Phase::kGathering && message.potential.precedence.attempt == owner.potential.precedence.attempt) {
    OnReport(group, from, message);
  } else if (message.kind == TokenMessage::kRetained) {
    router_.Send(group, from, {.kind = TokenMessage::kRelease, .task = message.task, .potential = message.potential});
  }
}

void Owners::OnReport(GroupIndex group, AgentIndex from, const TokenMessage& report) {
  Owner& owner = owners_[group];
  Member& member = owner.members[places_[report.task]];
  Copy& copy = member.copies[report.potential.copy];
  if (report.potential.reports < copy.reports) return;
  member.contested |= report.potential.contested;
  if (member.Best() != nullptr) --owner.covered;
  if (copy.state == TokenMessage::kPotential) --owner.travelling;
  const TokenMessage::Kind state = report.kind == TokenMessage::kWithdrawn ? TokenMessage::kPotential : report.kind;
  copy = {state, report.potential.reports, from, report.edge, report.gain, report.price};
  if (member.Best() != nullptr) ++owner.covered;
  if (copy.state == TokenMessage::kPotential) ++owner.travelling;

  // Where there is a choice of tasks, it is made when all have been heard of.
  const bool heard_enough = owner.travelling == 0 || owner.covered == owner.members.size();
  if (heard_enough && owner.covered >= owner.needed && TryToLock(group)) return;
  if (owner.travelling == 0) GiveUp(group);
}

bool Owners::TryToLock(GroupIndex group) {
  Owner& owner = owners_[group];
  meter_.Check(group, owner.members.size());
  std::vector<std::pair<TaskIndex, Copy>> team;
  for (const Member& member : owner.members) {
    if (const Copy* best = member.Best()) team.emplace_back(member.task, *best);
  }
  std::ranges::stable_sort(team, {}, [](const auto& choice) { return choice.second.price - choice.second.gain; });
  MUSTER_ASSERT(team.size() == owner.covered && team.size() >= owner.needed);
  team.resize(owner.needed);
  Sum gain;
  Sum surplus;
  absl::flat_hash_map<AgentIndex, double> prices;
  for (const auto& [task, copy] : team) {
    gain.Add(copy.gain);
    surplus.Add(copy.gain);
    surplus.Add(-copy.price);
    prices[copy.agent] += copy.price;
  }
  if (surplus.value() <= 0) return false;

  // An agent may have taken more tasks since it reported its price. It may lose that price plus an equal share of the
  // surplus.
  const double slack = surplus.value() / static_cast<double>(team.size());
  for (const auto& [task, copy] : team) {
    lent_to_[task] = copy.agent;
    router_.Send(group, copy.agent,
                 {.kind = TokenMessage::kLock,
                  .task = task,
                  .edge = copy.edge,
                  .gain = gain.value(),
                  .price = std::nextafter(prices[copy.agent] + slack, std::numeric_limits<double>::infinity()),
                  .potential = owner.potential});
  }
  owner.lent = team.size();
  owner.phase = Phase::kLocked;
  Release(group);
  return true;
}

void Owners::GiveUp(GroupIndex group) {
  Owner& owner = owners_[group];
  owner.phase = Phase::kResting;
  Release(group);
  const bool too_costly = owner.covered >= owner.needed;
  bool invited = false;
  bool contested = false;
  for (Member& member : owner.members) {
    member.lacking = too_costly || member.Best() == nullptr;
    invited |= member.lacking && member.invited;
    contested |= member.lacking && member.contested;
  }
  const bool may_differ = (too_costly || contested) && owner.attempts.used(router_.epoch()) < kUnpromptedAttempts;
  if ((invited || may_differ) && MayAttempt(owner)) Attempt(group);
}

void Owners::Release(GroupIndex group) {
  const Owner& owner = owners_[group];
  for (const Member& member : owner.members) {
    for (const Copy& copy : member.copies) {
      if (copy.state != TokenMessage::kRetained || copy.agent == lent_to_[member.task]) continue;
      router_.Send(group, copy.agent,
                   {.kind = TokenMessage::kRelease, .task = member.task, .potential = owner.potential});
    }
  }
}

void Owners::OnReturned(GroupIndex group, TaskIndex task) {
  Owner& owner = owners_[group];
  MUSTER_ASSERT(lent_to_[task] && owner.lent > 0);
  lent_to_[task] = {};
  if (std::exchange(owner.phase, Phase::kRecalling) == Phase::kLocked) {
    for (Member& member : owner.members) {
      member.lacking = true;
      const AgentIndex agent = lent_to_[member.task];
      if (agent) router_.Send(group, agent, {.kind = TokenMessage::kUnlock, .task = member.task});
    }
  }
  if (--owner.lent > 0) return;
  owner.phase = Phase::kResting;
  if (MayAttempt(owner)) Attempt(group);
}

void Owners::OnInvite(GroupIndex group, AgentIndex from, TokenMessage invitation) {
  Owner& owner = owners_[group];
  Member& member = owner.members[places_[invitation.task]];
  invitation.kind = MayAttempt(owner) ? TokenMessage::kNoted : TokenMessage::kLater;
  router_.Send(group, from, std::move(invitation));
  member.invited = true;
  if (owner.phase == Phase::kResting && member.lacking && MayAttempt(owner)) Attempt(group);
}

}  // namespace muster::capacity
