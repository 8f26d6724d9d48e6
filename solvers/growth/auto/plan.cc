// The plan's lists, and undoing edits to them. plan_forecast.cc has the rest.
#include "solvers/growth/auto/plan.h"

#include <utility>

namespace muster::growth {

Plan::Plan(const WorldView& world, double reluctance) : world_(world), reluctance_(reluctance), origin_(now()) {}

VisitIndex Plan::Find(AgentIndex agent, TaskIndex task) const {
  // Either list would do, so the shorter ends the search.
  for (VisitIndex stop = routes_[agent].first, mate = forecasts_[task].first; stop && mate;
       stop = visits_[stop].later, mate = visits_[mate].next_mate) {
    if (visits_[stop].task == task) return stop;
    if (visits_[mate].agent == agent) return mate;
  }
  return {};
}

VisitIndex Plan::LastBefore(AgentIndex agent, double rank) {
  const VisitList& route = routes_[agent];
  if (!route.first || forecasts_[visits_[route.first].task].rank >= rank) return {};
  VisitIndex visit = route.last;
  for (; forecasts_[visits_[visit].task].rank >= rank; ++work_) visit = visits_[visit].earlier;
  return visit;
}

void Plan::Open(TaskIndex task, double rank) {
  forecasts_.Edit(task) = {.rank = rank};
  turned_tasks_.insert(task);
}

void Plan::Close(TaskIndex task) {
  Disband(task);
  invalid_.erase(task);
}

void Plan::Link(AgentIndex agent, TaskIndex task, double leave) {
  const VisitIndex visit = unused_ ? std::exchange(unused_, visits_[unused_].next_mate) : VisitIndex(made_++);
  TaskForecast& forecast = forecasts_.Edit(task);
  visits_.Edit(visit) = {.agent = agent, .task = task, .next_mate = forecast.first, .leave = leave};
  if (forecast.first) visits_.Edit(forecast.first).previous_mate = visit;
  forecast.first = visit;
  ++forecast.team_size;
  Attach(visit);
  Invalidate(task);
  InvalidateNext(visit);
}

void Plan::Unlink(VisitIndex visit) {
  Invalidate(visits_[visit].task);
  InvalidateNext(visit);
  Prune(visit);
}

void Plan::Prune(VisitIndex visit) {
  Detach(visit);
  const PlannedVisit gone = std::exchange(visits_.Edit(visit), {.next_mate = std::exchange(unused_, visit)});
  TaskForecast& forecast = forecasts_.Edit(gone.task);
  --forecast.team_size;
  (gone.previous_mate ? visits_.Edit(gone.previous_mate).next_mate : forecast.first) = gone.next_mate;
  if (gone.next_mate) visits_.Edit(gone.next_mate).previous_mate = gone.previous_mate;
}

void Plan::PruneSkipped(TaskIndex task) {
  for (VisitIndex visit = forecasts_[task].first; visit; ++work_) {
    const VisitIndex next = visits_[visit].next_mate;
    if (!visits_[visit].works) Prune(visit);
    visit = next;
  }
}

void Plan::Disband(TaskIndex task) {
  while (forecasts_[task].first) Unlink(forecasts_[task].first);
}

void Plan::SetLeave(VisitIndex visit, double leave) {
  visits_.Edit(visit).leave = leave;
  Invalidate(visits_[visit].task);
}

void Plan::SetRank(TaskIndex task, double rank) {
  forecasts_.Edit(task).rank = rank;
  for (VisitIndex visit = forecasts_[task].first; visit; visit = visits_[visit].next_mate) {
    const PlannedVisit& stop = visits_[visit];
    ++work_;
    if ((!stop.earlier || Key(visits_[stop.earlier].task) < Key(task)) &&
        (!stop.later || Key(task) < Key(visits_[stop.later].task))) {
      continue;
    }
    InvalidateNext(visit);
    Detach(visit);
    Attach(visit);
    InvalidateNext(visit);
    Invalidate(task);
  }
}

void Plan::Attach(VisitIndex visit) {
  const Ranked key = Key(visits_[visit].task);
  VisitList& route = routes_.Edit(visits_[visit].agent);
  VisitIndex earlier = route.first && key < Key(visits_[route.first].task) ? VisitIndex() : route.last;
  for (; earlier && key < Key(visits_[earlier].task); ++work_) earlier = visits_[earlier].earlier;
  const VisitIndex later = std::exchange(earlier ? visits_.Edit(earlier).later : route.first, visit);
  (later ? visits_.Edit(later).earlier : route.last) = visit;
  PlannedVisit& stop = visits_.Edit(visit);
  stop.earlier = earlier;
  stop.later = later;
  work_ += 2;
}

void Plan::Detach(VisitIndex visit) {
  const PlannedVisit& stop = visits_[visit];
  VisitList& route = routes_.Edit(stop.agent);
  (stop.earlier ? visits_.Edit(stop.earlier).later : route.first) = stop.later;
  (stop.later ? visits_.Edit(stop.later).earlier : route.last) = stop.earlier;
  work_ += 2;
}

void Plan::Invalidate(TaskIndex task) {
  if (invalid_.insert(task)) unsorted_.push_back(task);
}

void Plan::InvalidateNext(VisitIndex visit) {
  if (const VisitIndex later = visits_[visit].later) Invalidate(visits_[later].task);
}

Plan::Mark Plan::Here() const {
  return {visits_.edits().size(), forecasts_.edits().size(), routes_.edits().size(), unused_, made_};
}

void Plan::UndoTo(const Mark& mark) {
  visits_.UndoTo(mark.visits);
  forecasts_.UndoTo(mark.forecasts);
  routes_.UndoTo(mark.routes);
  unused_ = mark.unused;
  made_ = mark.made;
  invalid_.clear();
  unsorted_.clear();
  heap_.clear();
}

void Plan::Reject() { UndoTo(before_trial_); }

void Plan::Revert() { UndoTo(committed_); }

void Plan::Commit() {
  for (const auto& [visit, before] : visits_.edits()) {
    if (before.agent) touched_agents_.insert(before.agent);
  }
  for (const auto& [task, before] : forecasts_.edits()) {
    if (before.lost != forecasts_[task].lost) turned_tasks_.insert(task);
  }
  visits_.Forget();
  forecasts_.Forget();
  routes_.Forget();
  committed_ = Here();
}

}  // namespace muster::growth
