#include "solvers/dispatch/route/delay.h"

#include <cmath>

#include "solvers/dispatch/route/ties.h"

namespace muster::dispatch {

double DelayEstimator::AlongRoute(const Route& route, size_t position, Seconds arrival, double limit) const {
  double cost = 0;
  for (; position <= route.size() && arrival > route.slots[position].start && cost < limit; ++position) {
    const Slot& slot = route.slots[position];
    const Seconds start = day_.StartAt(slot.stop, arrival);
    cost += CostOf(slot.stop, start) - CostOf(slot.stop, slot.start);
    arrival = start + day_.stops[slot.stop].duration + route.slots[position + 1].trip;
  }
  return cost;
}

double DelayEstimator::WithTies(const Insertion& insertion, Seconds start, Seconds trip_in, Seconds trip_out,
                                double limit) {
  constexpr size_t kMaxSteps = 1000;  // Then the estimate stands as it is, and Plan::Update has the last word.
  raised_.resize(day_.stops.size());
  ++estimate_;
  new_stop_ = insertion.stop;
  new_stop_raises_ = 0;
  raised_[new_stop_] = {estimate_, start};
  cost_ = CostOf(new_stop_, start);
  queue_.assign(1, new_stop_);
  if (day_.stops[new_stop_].is_tied) RaiseTied(day_.RequestOf(new_stop_));
  for (size_t next = 0; next < std::min(queue_.size(), kMaxSteps) && cost_ < limit; ++next) {
    const StopId stop = queue_[next];
    const Seconds end = StartOf(stop) + day_.stops[stop].duration;
    const Plan::Place place =
        stop == new_stop_ ? Plan::Place{insertion.vehicle, static_cast<uint32_t>(insertion.after)} : plan_.place(stop);
    const Slot& following = plan_.route(place.vehicle).slots[place.position + 1];
    if (stop != new_stop_ && place.vehicle == insertion.vehicle && place.position == insertion.after) {
      Raise(new_stop_, end + trip_in);
    } else if (const Seconds arrival = end + (stop == new_stop_ ? trip_out : following.trip);
               arrival > following.latest_start) {
      return HUGE_VAL;
    } else if (day_.stops[following.stop].is_visit()) {
      Raise(following.stop, arrival);
    }
    if (day_.stops[stop].is_tied)
      ForEachTied(day_, day_.RequestOf(stop), [this](const Request& other) { RaiseTied(other); });
  }
  return cost_;
}

void DelayEstimator::Raise(StopId stop, Seconds time) {
  // Once for its own bound and once for a max_lag is natural. More means that the delay has gone round a cycle.
  constexpr int kMaxRaises = 2;
  const Seconds before = StartOf(stop);
  if (time <= before) return;
  const Seconds start = day_.StartAt(stop, time);
  raised_[stop] = {estimate_, start};
  cost_ += CostOf(stop, start) - CostOf(stop, before);
  if (start > day_.stops[stop].latest || (stop == new_stop_ && ++new_stop_raises_ > kMaxRaises)) cost_ = HUGE_VAL;
  queue_.push_back(stop);
}

void DelayEstimator::RaiseTied(const Request& request) {
  const Seconds bound = TieBound(day_, request, [this](StopId stop) { return StartOf(stop); });
  for (const JobId job : request.jobs) {
    const StopId work = day_.jobs[job].work;
    if (work != kNone && StartOf(work) != kUnplanned) Raise(work, bound);
  }
}

}  // namespace muster::dispatch
