#include "solvers/deadline/rules/team.h"

#include <algorithm>
#include <utility>

#include "solvers/deadline/rules/late_work.h"

namespace muster {
namespace {

// Nobody joins work that is over when they arrive.
void JoinUnlessDone(Worksite& work, const Offer& offer) {
  if (work.Finish() > offer.arrival) work.Join(offer.agent, offer.arrival);
}

}  // namespace

TaskConstraint::TaskConstraint(const WorldView& world, TaskIndex task)
    : world_(world),
      problem_(world.problem()),
      task_(task),
      deadline_(CutOff(world, task)),
      untouched_(problem_, task, problem_.tasks[task].workload, problem_.tasks[task].measured_at) {
  for (const AgentIndex agent : world.allocation().crew(task)) {
    const auto stay = std::ranges::find(world.allocation().stays(agent), task, &Stay::task);
    crew_.push_back({stay->start, problem_.agents[agent].key, agent});
  }
  std::sort(crew_.begin(), crew_.end());
}

void TaskConstraint::DismissCrew() {
  crew_.clear();
  untouched_.Restart(world_.Remaining(task_), problem_.now);
}

Seconds TaskConstraint::FinishWith(std::span<const Offer> helpers) { return PlayOut(untouched_, crew_, helpers); }

Party TaskConstraint::SmallestTeam(std::span<const Offer> offers) {
  if (Party alone = BestAlone(offers)) return alone;
  Party team = EarliestTogether(offers);
  DropSpareMembers(team);
  return team;
}

Party TaskConstraint::BestAlone(std::span<const Offer> offers) {
  Party best;
  for (const Offer& offer : offers) {
    if (offer.arrival >= best.finish) break;
    const Seconds finish = FinishWith({&offer, 1});
    if (finish < best.finish) best = {{offer}, finish};
  }
  return best;
}

Party TaskConstraint::EarliestTogether(std::span<const Offer> offers) {
  if (offers.size() < 2) return {};
  Worksite work = untouched_;
  std::span<const Offer> crew = crew_;
  for (size_t size = 1; size <= offers.size() && offers[size - 1].arrival < deadline_; ++size) {
    for (; !crew.empty() && crew.front() < offers[size - 1]; crew = crew.subspan(1)) JoinUnlessDone(work, crew.front());
    JoinUnlessDone(work, offers[size - 1]);
    if (size == 1) continue;
    const Seconds finish = PlayOut(work, crew, {});
    if (finish != kNever) return {Offers(offers.begin(), offers.begin() + static_cast<ptrdiff_t>(size)), finish};
  }
  return {};
}

void TaskConstraint::DropSpareMembers(Party& team) {
  const auto rate = [this](const Offer& offer) { return problem_.agents[offer.agent].work_rate; };
  // Among equals whose rates add up, no team of a size does more than the earliest, and those were too few.
  const bool equals = problem_.config.rates.rule == RateRule::kAdditive &&
                      std::ranges::adjacent_find(team.members, std::not_equal_to(), rate) == team.members.end();
  if (equals) return;
  for (size_t place = 0; team.members.size() > 2 && place < team.members.size();) {
    Offers rest = team.members;
    rest.erase(rest.begin() + place);
    if (const Seconds finish = FinishWith(rest); finish != kNever) {
      team = {std::move(rest), finish};
    } else {
      ++place;
    }
  }
}

Seconds TaskConstraint::PlayOut(Worksite work, std::span<const Offer> crew, std::span<const Offer> helpers) {
  ++checks_;
  while (!crew.empty() || !helpers.empty()) {
    auto& next = helpers.empty() || (!crew.empty() && crew.front() < helpers.front()) ? crew : helpers;
    JoinUnlessDone(work, next.front());
    next = next.subspan(1);
  }
  const Seconds finish = work.Finish();
  const auto can_stay = [&](AgentIndex agent) { return !problem_.agents[agent].shift_end || finish <= LeaveBy(agent); };
  return finish <= deadline_ && std::ranges::all_of(work.members(), can_stay) ? finish : kNever;
}

// A helper goes there from where it is, and one of the crew from the last located task before it on its route.
Seconds TaskConstraint::LeaveBy(AgentIndex agent) const {
  std::optional<Location> from = world_.Position(agent);
  if (std::ranges::count(crew_, agent, &Offer::agent) > 0) {
    for (const Stay& stay : world_.allocation().stays(agent)) {
      if (stay.task == task_) break;
      from = problem_.TravellerOf(agent).Reached(from, problem_.tasks[stay.task].location);
    }
  }
  return problem_.LeaveBy(agent, task_, from);
}

}  // namespace muster
