#include "solvers/deadline/auto/route.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <span>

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
  const bool go_alike = start_.traveller == other.start_.traveller;
  for (size_t i = from; i < stops_.size() && (i == from || !go_alike); ++i) ForgetTrip(i);
  for (size_t i = other_from; i < other.stops_.size() && (i == other_from || !go_alike); ++i) other.ForgetTrip(i);
}

bool Route::IsInTierOrder() const {
  const auto rest = std::span(stops_).subspan(std::min(start_.locked, stops_.size()));
  return std::ranges::is_sorted(rest, std::greater(), &Stop::tier);
}

const Waypoint& Route::PlaceBefore(size_t position) const {
  if (start_.traveller.has_table()) return origins_[position];
  while (position > 0 && !stops_[position - 1].place.IsSomewhere()) --position;
  return position == 0 ? start_.place : stops_[position - 1].place;
}

bool Route::Retime() {
  const size_t stride = stops_.size() + 1 + simd::Gaps::kPadding;
  columns_.resize(kColumns * stride);
  const Traveller& traveller = start_.traveller;
  if (traveller.has_table()) origins_.resize(stops_.size() + 1);
  const Waypoint* here = &start_.place;
  Waypoint reached;
  Time leave = start_.time;
  const auto note_gap = [&](size_t i) {
    for (size_t axis = 0; axis < 3; ++axis) columns_[axis * stride + i] = here->point[axis];
    columns_[kOpens * stride + i] = leave;
    if (traveller.has_table()) origins_[i] = *here;
  };
  bool is_on_time = true;
  bool has_moved = false;  // Whether `here` may differ from what the next trip was worked out for.
  arrivals_ = deadlines_ = max_slack_ = 0;
  tiers_ = 0;
  for (size_t i = 0; i < stops_.size(); ++i) {
    note_gap(i);
    Stop& stop = stops_[i];
    has_moved |= stop.trip < 0;
    if (i == 0 && stop.task == start_.current) {
      stop.trip = start_.current_arrival - leave;
    } else if (has_moved) {
      stop.trip = traveller.Trip(*here, stop.place);
    }
    stop.arrival = leave + stop.trip;
    leave = stop.leave = std::max(stop.arrival + stop.service, stop.until);
    stop.last_arrival = stop.latest;
    stop.is_late = stop.is_punctual ? stop.arrival != stop.latest : stop.arrival > stop.latest;
    if (traveller.DependsOnTheWay(stop.place)) {
      reached = traveller.Reached(*here, stop.place);
      here = &reached;
      // So does the way home.
      const Time leave_by = start_.has_shift() && i >= start_.locked ? LeaveBy(reached) : HUGE_VAL;
      stop.is_late |= leave > leave_by;
      stop.last_arrival = std::min(stop.latest, leave_by - stop.service);
    } else {
      here = &stop.place;
      has_moved = false;
    }
    is_on_time &= !stop.is_late;
    tiers_ |= 1U << stop.tier;
    deadlines_ += std::min(stop.latest + stop.service - start_.time, kFarDeadline);
    arrivals_ += stop.arrival - start_.time;
  }
  note_gap(stops_.size());
  end_ = leave;
  Time last_leave = columns_[kCloses * stride + stops_.size()] = HUGE_VAL;
  for (size_t i = stops_.size(); i-- > 0;) {
    Stop& stop = stops_[i];
    stop.last_arrival = std::min(stop.last_arrival, last_leave - stop.service);
    last_leave = i > 0 && stops_[i - 1].tier > stop.tier ? HUGE_VAL : stop.last_arrival - stop.trip;
    columns_[kCloses * stride + i] = stop.last_arrival + kRounding;
    max_slack_ = std::max(max_slack_, stop.last_arrival - stop.arrival);
  }
  return is_on_time;
}

double Route::Cost(const Weights& weights, uint32_t tier) const {
  Time end = end_;
  Time deadlines = deadlines_;
  Time arrivals = arrivals_;
  if ((tiers_ & ~(1U << tier)) != 0) {
    end = start_.time;
    deadlines = arrivals = 0;
    for (const Stop& stop : stops_) {
      if (stop.tier >= tier) end = stop.leave;
      if (stop.tier != tier) continue;
      deadlines += std::min(stop.latest + stop.service - start_.time, kFarDeadline);
      arrivals += stop.arrival - start_.time;
    }
  }
  return weights.busy * (end - start_.time) + weights.deadline * deadlines + weights.arrival * arrivals +
         (Switches() ? weights.switching * start_.switch_seconds : 0);
}

inline Time Route::Onward(const Stop& stop, size_t position) const {
  const Traveller& traveller = start_.traveller;
  const Stop& next = stops_[position];
  if (!traveller.DependsOnTheWay(stop.place)) return traveller.Trip(stop.place, next.place);
  // After a task without a place, the agent still has the trip that it had.
  if (!stop.place.IsSomewhere()) return next.trip;
  return traveller.Trip(traveller.Reached(PlaceBefore(position), stop.place), next.place);
}

inline bool Route::NeedsRetiming(size_t position, const Stop& stop, bool is_last) const {
  const Traveller& traveller = start_.traveller;
  if (!traveller.DependsOnTheWay(stop.place)) return !is_last && traveller.DependsOnTheWay(stops_[position].place);
  return start_.has_shift() || (stop.place.IsSomewhere() && !is_last && !stops_[position].place.IsSomewhere());
}

template <typename Visit>
void Route::ForEachGap(const Stop& stop, const Visit& visit) const {
  if (!start_.is_available || stop.tier > start_.highest_tier) return;
  size_t begin = start_.locked;
  size_t end = stops_.size();
  if ((tiers_ & ~(1U << stop.tier)) != 0) {
    while (begin < end && stops_[begin].tier > stop.tier) ++begin;
    while (end > begin && stops_[end - 1].tier < stop.tier) --end;
  }
  const size_t stride = stops_.size() + 1 + simd::Gaps::kPadding;
  const Traveller& traveller = start_.traveller;
  const simd::Detour detour{stop.place.point, traveller.metric() == Metric::kManhattan, traveller.least_pace(),
                            stop.latest + kRounding, stop.service};
  // A task delays the next stop by its service at least.
  for (size_t first = stop.service > max_slack_ ? end : begin; first <= end; first += simd::Gaps::kMax) {
    if (LeaveBefore(first) > stop.latest) return;
    const double* x = &columns_[first];
    const simd::Gaps gaps{x,
                          x + stride,
                          x + 2 * stride,
                          x + kOpens * stride,
                          x + kCloses * stride,
                          std::min(simd::Gaps::kMax, end + 1 - first)};
    // The straight lines rule out most gaps before any trip is worked out.
    uint64_t open = simd::Vector().open_gaps(gaps, detour);
    if (end < stops_.size() && end - first < gaps.count) open |= uint64_t{1} << (end - first);
    for (; open != 0; open &= open - 1) {
      const size_t position = first + std::countr_zero(open);
      const Time arrival = LeaveBefore(position) + traveller.Trip(PlaceBefore(position), stop.place);
      if (arrival <= stop.latest) visit(position, arrival, end);
    }
  }
}

bool Route::FitsWhenRetimed(size_t position, const Stop& stop) const {
  Route trial = *this;
  trial.Insert(position, stop);
  trial.Retime();
  return std::ranges::none_of(trial.stops_,
                              [&stop](const Stop& each) { return each.is_late && each.tier >= stop.tier; });
}

std::optional<Gap> Route::CheapestGap(const Stop& stop, const Weights& weights, bool may_divert) const {
  std::optional<Gap> best;
  const bool keeps_current = KeepsCurrent();
  ForEachGap(stop, [&](size_t position, Time arrival, size_t end) {
    const bool diverts = position == 0 && keeps_current;
    if (diverts && !may_divert) return;
    const bool is_last = position == end;
    const Time reached = arrival + stop.service + (is_last ? 0 : Onward(stop, position));
    if (!is_last && reached > stops_[position].last_arrival) return;
    const Time delay = reached - (is_last ? LeaveBefore(position) : stops_[position].arrival);
    const auto delayed = static_cast<double>(end - position);
    const double cost = weights.busy * delay + weights.arrival * (arrival - start_.time + delayed * delay) +
                        (diverts ? weights.switching * start_.switch_seconds : 0);
    if (best && cost >= best->cost) return;
    if (NeedsRetiming(position, stop, is_last) && !FitsWhenRetimed(position, stop)) return;
    best = {.position = position, .arrival = arrival, .cost = cost};
  });
  return best;
}

std::optional<Gap> Route::WidestGap(Stop stop, Time deadline) const {
  std::optional<Gap> best;
  stop.service = 1;
  stop.latest = deadline - 1;
  ForEachGap(stop, [&](size_t position, Time arrival, size_t end) {
    Time leave = deadline;
    if (position < end) leave = std::min(leave, stops_[position].last_arrival - Onward(stop, position));
    if (start_.has_shift() && start_.traveller.DependsOnTheWay(stop.place))
      leave = std::min(leave, LeaveBy(start_.traveller.Reached(PlaceBefore(position), stop.place)));
    if (leave - arrival > (best ? best->last_leave - best->arrival : 0)) best = {position, arrival, leave};
  });
  return best;
}

}  // namespace muster::routes
