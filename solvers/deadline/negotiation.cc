#include "solvers/deadline/negotiation.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace muster {
namespace {

constexpr double kPenaltyPerPriority = 1e9;

void InsertSorted(Offers& offers, const Offer& offer) {
  offers.insert(std::lower_bound(offers.begin(), offers.end(), offer), offer);
}

}  // namespace

void Negotiation::Admit(AgentIndex agent, std::span<const Reach> domain) {
  places_[agent] = members_.size();
  Member& member = members_.emplace_back();
  member.agent = agent;
  member.key = world_.problem().agents[agent].key;
  member.stamp = board_.stamp(agent);
  member.options.reserve(domain.size());
  for (const Reach& reach : domain) {
    member.options.push_back({.task = reach.task, .stamp = reach.stamp, .arrival = world_.now() + reach.trip});
    scopes_[reach.task].push_back(agent);
  }
  std::ranges::sort(member.options, {}, &Option::task);
}

uint64_t Negotiation::Step() {
  if (turn_ < members_.size()) {
    Member& member = members_[turn_++];
    return iteration_ == 0 ? Begin(member) : Decide(member);
  }
  if (network_.empty()) {
    turn_ = 0;
    ++iteration_;
  } else {
    Hear(network_.Receive());
  }
  return 1;
}

// The same for an agent whatever its slot, and whatever else is negotiated.
uint64_t Negotiation::Draw(const Member& member) const {
  return Mix(Mix(rules_.seed, member.key), static_cast<uint64_t>(iteration_));
}

uint64_t Negotiation::Begin(Member& member) {
  uint64_t work = member.options.size();
  IndexSet<AgentIndex> met;
  met.insert(member.agent);
  for (const Option& option : member.options) {
    if (met.size() == members_.size()) break;
    for (const AgentIndex agent : scopes_[option.task]) {
      if (met.insert(agent)) member.neighbours.push_back(agent);
      ++work;
    }
  }
  const auto lot = [this, draw = Draw(member)](const Option& option) {
    return Mix(draw, world_.problem().tasks[option.task].key);
  };
  Choose(member, *std::ranges::min_element(member.options, {}, lot));
  return work;
}

uint64_t Negotiation::Decide(Member& member) {
  const bool explores = iteration_ % rules_.explore_every == 0 && iteration_ + kSettlingIterations <= rules_.iterations;
  if (member.options.size() == 1 || (member.content && !explores)) return 1;

  const uint64_t draw = Draw(member);
  const auto lot = [&](const Option& option) { return Mix(draw, world_.problem().tasks[option.task].key); };
  Option* best = nullptr;
  for (Option& option : member.options) {
    if (option.stale) Evaluate(member, option);
    if (&option == member.choice || (best != nullptr && option.gain() < best->gain())) continue;
    if (best == nullptr || option.gain() > best->gain() || lot(option) < lot(*best)) best = &option;
  }

  const double gain = best->gain() - member.choice->gain();
  const double slope = std::abs(gain) / std::max(1.0, member.choice->cost_with + best->cost_without);
  double chance = 0;
  if (gain > 0) {
    chance = rules_.p_a + std::min(rules_.p_b, slope);
  } else if (explores && slope <= 1) {
    chance = std::max(rules_.p_c, rules_.p_d - slope);
  }
  member.content = gain <= 0;
  if (UnitInterval(draw) < chance) Choose(member, *best);
  return member.options.size();
}

void Negotiation::Choose(Member& member, Option& option) {
  member.choice = &option;
  member.content = false;
  const Choice choice{option.task, {option.arrival, member.key, member.agent}};
  for (const AgentIndex neighbour : member.neighbours) network_.Send(member.agent, neighbour, choice, kAddressBytes);
}

void Negotiation::Hear(const Network<Choice>::Message& message) {
  Member& member = members_[places_[message.to.agent()]];
  const AgentIndex sender = message.from.agent();
  if (const auto earlier = member.heard.find(sender); earlier != member.heard.end()) {
    Option& left = *earlier->second;
    left.others.erase(std::ranges::find(left.others, sender, &Offer::agent));
    left.stale = true;
    member.heard.erase(earlier);
    member.content = false;
  }
  const auto joined = std::ranges::lower_bound(member.options, message.payload.task, {}, &Option::task);
  if (joined == member.options.end() || joined->task != message.payload.task) return;
  InsertSorted(joined->others, message.payload.offer);
  joined->stale = true;
  member.heard.emplace(sender, &*joined);
  member.content = false;
}

void Negotiation::Evaluate(const Member& member, Option& option) {
  const auto cost = [&](const Offers& offers) {
    const Party team = offers.empty() ? Party() : TeamOf(member, option.task, offers);
    return team ? static_cast<double>(team.finish - world_.now())
                : kPenaltyPerPriority * world_.problem().WeightedPriority(option.task);
  };
  Offers offers = option.others;
  option.cost_without = cost(offers);
  InsertSorted(offers, {option.arrival, member.key, member.agent});
  option.cost_with = cost(offers);
  option.stale = false;
}

Party Negotiation::TeamOf(const Member& member, TaskIndex task, const Offers& offers) {
  TaskConstraint constraint(world_, task);
  Party team = constraint.SmallestTeam(offers);
  meter_.Check(member.agent, constraint.checks());
  return team;
}

// All who chose a task have heard the same, so they find the same team.
bool Negotiation::IsNeeded(const Member& member) {
  const Option& option = *member.choice;
  Offers offers = {{option.arrival, member.key, member.agent}};
  for (const Offer& other : option.others) {
    if (members_[places_[other.agent]].stamp == board_.stamp(other.agent)) InsertSorted(offers, other);
  }
  const Party team = TeamOf(member, option.task, offers);
  return std::ranges::find(team.members, member.agent, &Offer::agent) != team.members.end();
}

void Negotiation::Close(Proposal& proposal, IndexSet<TaskIndex>& unsettled) {
  while (!network_.empty()) Hear(network_.Receive());
  bool again = !finished();
  for (const Member& member : members_) {
    if (member.choice == nullptr || member.stamp != board_.stamp(member.agent) ||
        member.choice->stamp != board_.stamp(member.choice->task)) {
      again = true;
    } else if (IsNeeded(member)) {
      board_.Allocate(member.agent, member.choice->task, proposal);
      again = true;
    }
  }
  if (!again) return;
  for (const Member& member : members_) {
    if (!board_.free_agents().contains(member.agent)) continue;
    for (const Option& option : member.options) unsettled.insert(option.task);
  }
}

}  // namespace muster
