#include "solvers/deadline/auto/inserter.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solvers/deadline/rules/worksite.h"

namespace muster::routes {

std::optional<Inserter::Placement> Inserter::Cheapest(TaskIndex task, std::span<const AgentIndex> agents,
                                                      const Weights& weights) {
  const Job& job = draft_.job(task);
  std::optional<Placement> best;
  for (const AgentIndex agent : agents) {
    const Route& route = draft_.route(agent);
    const Time service = draft_.Service(agent, task);
    checks_ += 1 + route.stops().size();
    const Time latest = draft_.LatestEnd(agent, task) - service;
    std::optional<Gap> gap = route.CheapestGap(draft_.space(), job, service, latest, weights);
    if (gap && gap->position == 0 && draft_.CostOfDiverting(agent) >= job.priority) {
      Weights staying = weights;
      staying.switching = HUGE_VAL;
      gap = route.CheapestGap(draft_.space(), job, service, latest, staying);
    }
    if (gap && gap->cost < (best ? best->gap.cost : HUGE_VAL)) best = {agent, *gap, service, latest};
  }
  return best;
}

bool Inserter::InsertAlone(TaskIndex task, std::span<const AgentIndex> agents, const Weights& weights) {
  const std::optional<Placement> best = Cheapest(task, agents, weights);
  const Job& job = draft_.job(task);
  return best &&
         draft_.Add(best->agent, best->gap.position, {task, job.landmark, job.place, best->latest, best->service});
}

bool Inserter::InsertTogether(TaskIndex task, std::span<const AgentIndex> agents) {
  const Job& job = draft_.job(task);
  offers_.clear();
  for (const AgentIndex agent : agents) {
    const Route& route = draft_.route(agent);
    checks_ += 1 + route.stops().size();
    const std::optional<Gap> gap = route.WidestGap(draft_.space(), job, draft_.LatestEnd(agent, task));
    if (gap && (gap->position > 0 || draft_.CostOfDiverting(agent) < job.priority)) offers_.push_back({agent, *gap});
  }
  const WorldView& world = draft_.world();
  for (const AgentIndex agent : world.problem().tasks[task].pins) {
    const auto arrival = static_cast<Time>(std::max(world.now(), world.allocation().stays(agent)[0].start));
    offers_.push_back({agent, {.arrival = arrival, .last_leave = draft_.LatestEnd(agent, task)}});
  }
  if (offers_.size() < 2) return false;
  // The model lets agents of the same second join in this order too, which matters where rates are not additive.
  const auto& fleet = world.problem().agents;
  std::ranges::sort(offers_, {},
                    [&fleet](const Offer& offer) { return std::pair(offer.gap.arrival, fleet[offer.agent].key); });

  // An earlier end lets more agents take part.
  std::optional<Time> finish;
  for (Time end = job.deadline; !finish && end > offers_[0].gap.arrival;) {
    finish = FormTeam(task, end);
    Time next = 0;
    for (const Offer& offer : offers_) next = offer.gap.last_leave < end ? std::max(next, offer.gap.last_leave) : next;
    end = next;
  }
  if (!finish) return false;
  for (const Offer& member : team_) {
    if (!fleet[member.agent].pins.empty()) continue;
    const Stop stop{
        .task = task, .landmark = job.landmark, .place = job.place, .latest = member.gap.arrival, .until = *finish};
    if (draft_.Add(member.agent, member.gap.position, stop)) continue;
    draft_.Remove({&task, 1});
    return false;
  }
  return true;
}

std::optional<Time> Inserter::FormTeam(TaskIndex task, Time end) {
  const WorldView& world = draft_.world();
  Worksite work(world.problem(), task, draft_.job(task).work, world.now());
  team_.clear();
  for (const Offer& offer : offers_) {
    if (offer.gap.last_leave < end || offer.gap.arrival >= end) continue;
    ++checks_;
    work.Join(offer.agent, static_cast<Seconds>(offer.gap.arrival));
    team_.push_back(offer);
    if (const auto finish = static_cast<Time>(work.Finish()); finish <= end) return finish;
  }
  return std::nullopt;
}

}  // namespace muster::routes
