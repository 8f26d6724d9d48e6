#include "solvers/deadline/auto/inserter.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solvers/base/assert.h"
#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/worksite.h"

namespace muster::routes {

std::optional<Inserter::Placement> Inserter::Cheapest(TaskIndex task, std::span<const AgentIndex> agents,
                                                      const Weights& weights) {
  const Job& job = draft_.job(task);
  std::optional<Placement> best;
  Stop stop = job.AsStop(task);
  checks_ += agents.size();
  for (const AgentIndex agent : agents) {
    const Route& route = draft_.route(agent);
    gaps_ += 1 + route.stops().size();
    stop.service = draft_.Service(agent, route, task, job);
    stop.latest = draft_.LatestEnd(agent, route, task, job) - stop.service;
    if (route.IsTooFullFor(stop) || !draft_.MayWaitFor(agent, task)) continue;
    const std::optional<Gap> gap = route.CheapestGap(stop, weights, draft_.IsWorthDiverting(agent, job));
    if (gap && gap->cost < (best ? best->gap.cost : HUGE_VAL)) best = {agent, *gap, stop};
  }
  return best;
}

bool Inserter::InsertAlone(TaskIndex task, std::span<const AgentIndex> agents, const Weights& weights) {
  MUSTER_ASSERT(draft_.job(task).crew.empty());
  const std::optional<Placement> best = Cheapest(task, agents, weights);
  return best && draft_.Add(best->agent, best->gap.position, best->stop);
}

bool Inserter::InsertTogether(TaskIndex task, std::span<const AgentIndex> agents) {
  const Job& job = draft_.job(task);
  offers_.clear();
  checks_ += agents.size();
  for (const AgentIndex agent : agents) {
    const Route& route = draft_.route(agent);
    gaps_ += 1 + route.stops().size();
    if (!draft_.MayWaitFor(agent, task)) continue;
    const std::optional<Gap> gap = route.WidestGap(job.AsStop(task), draft_.LatestEnd(agent, route, task, job));
    if (gap && (gap->position > 0 || draft_.IsWorthDiverting(agent, job))) offers_.push_back({agent, *gap});
  }
  const WorldView& world = draft_.world();
  for (const AgentIndex agent : job.has_company ? world.allocation().crew(task) : std::span<const AgentIndex>()) {
    if (!IsBoundTo(world, agent, task)) continue;
    const auto arrival = static_cast<Time>(std::max(world.now(), world.allocation().stays(agent)[0].start));
    const Time leave = std::min(job.deadline, static_cast<Time>(world.problem().LeaveBy(agent, task)));
    offers_.push_back({agent, {.arrival = arrival, .last_leave = leave}});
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
    if (job.has_company && IsBoundTo(world, member.agent, task)) continue;
    Stop stop = job.AsStop(task);
    stop.is_punctual = draft_.NeedsPunctuality();
    stop.latest = member.gap.arrival;
    stop.until = *finish;
    // An earlier member may have displaced stops from this route too.
    const size_t position = std::min(member.gap.position, draft_.route(member.agent).stops().size());
    if (draft_.Add(member.agent, position, stop)) continue;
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
    ++gaps_;
    work.Join(offer.agent, static_cast<Seconds>(offer.gap.arrival));
    team_.push_back(offer);
    if (const auto finish = static_cast<Time>(work.Finish()); finish <= end) return finish;
  }
  return std::nullopt;
}

}  // namespace muster::routes
