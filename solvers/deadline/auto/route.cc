#include "solvers/deadline/auto/route.h"

#include <algorithm>
#include <bit>

#include "solvers/base/simd/kernels.h"

namespace muster::routes {
namespace {

// The columns after x, y and z.
constexpr size_t kOpens = 3;
constexpr size_t kCloses = 4;
constexpr size_t kColumns = 5;
// Keeps rounding errors from ruling out a gap that fits to the second.
constexpr Time kRounding = 0.01;

}  // namespace

void Route::Reset(const Start& start) {
  start_ = start;
  stops_.clear();
}

size_t Route::PositionOf(TaskIndex task) const { return std::ranges::find(stops_, task, &Stop::task) - stops_.begin(); }

void Route::Insert(size_t position, const Stop& stop) {
  ForgetTrip(position);
  stops_.insert(stops_.begin() + static_cast<ptrdiff_t>(position), stop);
}

void Route::Erase(size_t position) {
  stops_.erase(stops_.begin() + static_cast<ptrdiff_t>(position));
  ForgetTrip(position);
}

void Route::SwapTails(size_t from, Route& other, size_t other_from) {
  const auto mine = static_cast<ptrdiff_t>(from);
  const auto theirs = static_cast<ptrdiff_t>(other_from);
  const ptrdiff_t my_tail = std::ssize(stops_) - mine;
  stops_.insert(stops_.end(), other.stops_.begin() + theirs, other.stops_.end());
  other.stops_.resize(other_from);
  other.stops_.insert(other.stops_.end(), stops_.begin() + mine, stops_.begin() + mine + my_tail);
  stops_.erase(stops_.begin() + mine, stops_.begin() + mine + my_tail);
  // The agents may differ in speed, but not in their tables.
  for (size_t i = from; i < stops_.size() && (i == from || start_.pace != other.start_.pace); ++i) ForgetTrip(i);
  for (size_t i = other_from; i < other.stops_.size() && (i == other_from || start_.pace != other.start_.pace); ++i)
    other.ForgetTrip(i);
}

Time Route::Listed(const Location& from, uint32_t landmark, Time estimate) const {
  const std::optional<Seconds> listed = start_.table->Trip(from, landmark);
  return listed ? std::min(static_cast<Time>(*listed), kNoWay) : estimate;
}

Time Route::ListedFrom(size_t position, uint32_t landmark, Time estimate) const {
  while (position > 0 && !IsSomewhere(stops_[position - 1].place)) --position;
  return Listed(position == 0 ? start_.location : Location{.behind = {stops_[position - 1].landmark}}, landmark,
                estimate);
}

bool Route::Retime(const Space& space) {
  const size_t stride = stops_.size() + 1 + simd::Gaps::kPadding;
  columns_.resize(kColumns * stride);
  Point here = start_.place;
  Time leave = start_.time;
  const auto note_gap = [&](size_t i) {
    for (size_t axis = 0; axis < 3; ++axis) columns_[axis * stride + i] = here[axis];
    columns_[kOpens * stride + i] = leave;
  };
  bool is_on_time = true;
  bool has_moved = false;  // Whether `here` may differ from what the next trip was worked out for.
  arrivals_ = deadlines_ = most_slack_ = 0;
  for (size_t i = 0; i < stops_.size(); ++i) {
    note_gap(i);
    Stop& stop = stops_[i];
    has_moved |= stop.trip < 0;
    if (i == 0 && stop.task == start_.current) {
      stop.trip = start_.current_arrival - leave;
    } else if (has_moved) {
      stop.trip = space.Trip(space.Span(here, stop.place), start_.pace);
      if (start_.table != nullptr) stop.trip = ListedFrom(i, stop.landmark, stop.trip);
    }
    stop.arrival = leave + stop.trip;
    leave = stop.leave = std::max(stop.arrival + stop.service, stop.until);
    is_on_time &= stop.arrival <= stop.latest;
    deadlines_ += stop.latest + stop.service - start_.time;
    arrivals_ += stop.arrival - start_.time;
    if (!IsSomewhere(stop.place)) continue;
    here = stop.place;
    has_moved = false;
  }
  note_gap(stops_.size());
  Time last_leave = columns_[kCloses * stride + stops_.size()] = HUGE_VAL;
  for (size_t i = stops_.size(); i-- > 0;) {
    Stop& stop = stops_[i];
    stop.last_arrival = std::min(stop.latest, last_leave - stop.service);
    last_leave = stop.last_arrival - stop.trip;
    columns_[kCloses * stride + i] = stop.last_arrival + kRounding;
    most_slack_ = std::max(most_slack_, stop.last_arrival - stop.arrival);
  }
  return is_on_time;
}

double Route::Cost(const Weights& weights) const {
  return weights.busy * (LeaveBefore(stops_.size()) - start_.time) + weights.deadline * deadlines_ +
         weights.arrival * arrivals_ + (Switches() ? weights.switching : 0);
}

inline Time Route::Onward(const Space& space, const Site& site, const Stop& next) const {
  // After a task without a place, the agent still has the trip that it had.
  if (!IsSomewhere(site.place)) return next.trip;
  const Time trip = space.Trip(space.Span(site.place, next.place), start_.pace);
  return start_.table == nullptr ? trip : Listed({.behind = {site.landmark}}, next.landmark, trip);
}

template <typename Visit>
void Route::ForEachGap(const Space& space, const Site& site, Time service, Time latest, const Visit& visit) const {
  if (!start_.is_available) return;
  const size_t last = stops_.size();
  const size_t stride = last + 1 + simd::Gaps::kPadding;
  const Point& place = site.place;
  const bool has_table = start_.table != nullptr;
  const simd::Detour detour{place, space.has_blocks(), has_table ? 0 : start_.pace, latest + kRounding, service};
  // A task delays the next stop by its service at least.
  for (size_t first = service > most_slack_ ? last : start_.locked; first <= last; first += simd::Gaps::kMax) {
    if (LeaveBefore(first) > latest) return;
    const double* x = &columns_[first];
    const simd::Gaps gaps{x,
                          x + stride,
                          x + 2 * stride,
                          x + kOpens * stride,
                          x + kCloses * stride,
                          std::min(simd::Gaps::kMax, last + 1 - first)};
    // No trip by the metric is shorter than its straight line, which rules out most gaps before anything is rounded.
    for (uint64_t open = simd::Vector().open_gaps(gaps, detour); open != 0; open &= open - 1) {
      const size_t i = std::countr_zero(open);
      const size_t position = first + i;
      Time trip = space.Trip(space.Span({gaps.x[i], gaps.y[i], gaps.z[i]}, place), start_.pace);
      if (has_table) trip = ListedFrom(position, site.landmark, trip);
      if (gaps.opens[i] + trip > latest) continue;
      visit(position, gaps.opens[i] + trip, position < last ? Onward(space, site, stops_[position]) : 0);
    }
  }
}

std::optional<Gap> Route::CheapestGap(const Space& space, const Site& site, Time service, Time latest,
                                      const Weights& weights) const {
  std::optional<Gap> best;
  const bool keeps_current = KeepsCurrent();
  ForEachGap(space, site, service, latest, [&](size_t position, Time arrival, Time onward) {
    const bool is_last = position == stops_.size();
    const Time reached = is_last ? arrival + service : arrival + service + onward;
    if (!is_last && reached > stops_[position].last_arrival) return;
    const Time delay = reached - (is_last ? LeaveBefore(position) : stops_[position].arrival);
    const auto delayed = static_cast<double>(stops_.size() - position);
    const double cost = weights.busy * delay + weights.arrival * (arrival - start_.time + delayed * delay) +
                        (position == 0 && keeps_current ? weights.switching : 0);
    if (!best || cost < best->cost) best = {.position = position, .arrival = arrival, .cost = cost};
  });
  return best;
}

std::optional<Gap> Route::WidestGap(const Space& space, const Site& site, Time deadline) const {
  std::optional<Gap> best;
  ForEachGap(space, site, 1, deadline - 1, [&](size_t position, Time arrival, Time onward) {
    const Time leave =
        position == stops_.size() ? deadline : std::min(deadline, stops_[position].last_arrival - onward);
    if (leave - arrival > (best ? best->last_leave - best->arrival : 0)) best = {position, arrival, leave};
  });
  return best;
}

}  // namespace muster::routes
