#include "solvers/dispatch/auto/neighbours.h"

#include <algorithm>
#include <numeric>

#include "solvers/travel/spatial/spatial_index.h"

namespace muster::dispatch {

Neighbours::Neighbours(const Day& day) : day_(day) {}
Neighbours::~Neighbours() = default;

void Neighbours::Notice(const IndexSet<TaskIndex>& changed) {
  headers_.resize(day_.stops.size());
  seen_.resize(day_.stops.size());
  lists_.resize(day_.stops.size() * kMaxCount);
  const auto can_move = [](const Vehicle& vehicle) {
    return vehicle.exists && (vehicle.traveller.has_table() || vehicle.traveller.speed() > 0);
  };
  if (measurer_ == kNone || !can_move(day_.vehicles[measurer_])) {
    const auto found = std::ranges::find_if(day_.vehicles, can_move);
    measurer_ = found == day_.vehicles.end() ? kNone : static_cast<VehicleId>(found - day_.vehicles.begin());
    stale_before_ = ++arrivals_;
  }
  if (std::exchange(travel_changes_, day_.travel_changes) != day_.travel_changes) stale_before_ = ++arrivals_;
  const auto note = [this](StopId stop) {
    if (stop == kNone || std::exchange(seen_[stop], day_.stops[stop].serial) == day_.stops[stop].serial) return;
    ++arrivals_;
    if (index_ != nullptr) unindexed_.push_back(stop);
  };
  for (const TaskIndex task : changed) {
    for (const JobId job : day_.request(task).jobs) {
      note(day_.jobs[job].work);
      for (const StopId stop : day_.jobs[job].drop_offs) note(stop);
    }
  }
  const uint64_t life = static_cast<uint64_t>(day_.visit_stops) / 8;
  stale_before_ = std::max(stale_before_, arrivals_ - std::min(arrivals_, life));
  if (unindexed_.size() > day_.stops.size()) index_.reset();
}

double Neighbours::Gap(const Vehicle& vehicle, StopId a, StopId b) const {
  constexpr double kWaitingShare = 0.1;
  const auto gap = [](const Stop& from, const Stop& to, Seconds trip) {
    const Seconds waiting = std::max<Seconds>(0, to.earliest - trip - from.duration - from.closes);
    const Seconds lateness = std::max<Seconds>(0, from.earliest + from.duration + trip - to.closes);
    return static_cast<double>(trip + lateness) + kWaitingShare * static_cast<double>(waiting);
  };
  const Seconds there = day_.Trip(vehicle, a, b);
  const Seconds back = vehicle.is_symmetric || !vehicle.traveller.has_table() ? there : day_.Trip(vehicle, b, a);
  return std::min(gap(day_.stops[a], day_.stops[b], there), gap(day_.stops[b], day_.stops[a], back));
}

Neighbour Neighbours::NeighbourOf(StopId stop, StopId other) const {
  const Vehicle& vehicle = day_.vehicles[measurer_];
  return {other, static_cast<int32_t>(std::min(
                     {day_.Trip(vehicle, stop, other), day_.TripTo(vehicle, other, stop), kLongestListedTrip}))};
}

Location Neighbours::LocationOf(StopId stop) const {
  return muster::LocationOf(day_.problem.tasks[day_.stops[stop].task], day_.VisitOf(stop).role)
      .value_or(kWithoutCoordinates);
}

void Neighbours::Index() {
  if (index_ == nullptr) {
    index_ = std::make_unique<SpatialIndex>(day_.problem.config.metric);
    unindexed_.resize(day_.stops.size());
    std::iota(unindexed_.begin(), unindexed_.end(), 0);
  }
  for (const StopId stop : unindexed_) {
    if (day_.stops[stop].is_visit() && LocationOf(stop).has_coordinates()) index_->Put(stop, LocationOf(stop));
  }
  checks_ += unindexed_.size();
  unindexed_.clear();
}

void Neighbours::Make(StopId stop) {
  constexpr int kMaxScanned = 2500;
  Header& header = headers_[stop];
  const bool is_new = header.serial != day_.stops[stop].serial;
  header = {day_.stops[stop].serial, arrivals_};
  if (measurer_ == kNone) return;
  const Vehicle& vehicle = day_.vehicles[measurer_];
  found_.clear();
  double cutoff = HUGE_VAL;
  const auto keep_nearest = [&] {
    if (found_.size() <= kMaxCount) return;
    std::ranges::nth_element(found_, found_.begin() + kMaxCount - 1);
    found_.resize(kMaxCount);
    cutoff = found_.back().first;
  };
  const auto consider = [&](size_t slot) {
    const auto other = static_cast<StopId>(slot);
    if (other == stop || !day_.stops[other].is_visit()) return;
    ++checks_;
    if (const double gap = Gap(vehicle, stop, other); gap < cutoff) found_.emplace_back(gap, other);
    if (found_.size() == 3 * kMaxCount) keep_nearest();
  };
  if (day_.visit_stops > kMaxScanned && !vehicle.traveller.has_table() && LocationOf(stop).has_coordinates()) {
    Index();
    index_->Nearest(LocationOf(stop), 3 * kMaxCount, [&](size_t slot, double /*distance*/) { consider(slot); });
  } else {
    // From the stop itself on, so that stops at one place do not all have the same neighbours.
    for (size_t other = stop; other < day_.stops.size(); ++other) consider(other);
    for (StopId other = 0; other < stop; ++other) consider(other);
  }
  keep_nearest();
  std::ranges::sort(found_);
  for (const auto& [gap, other] : found_) lists_[stop * kMaxCount + header.count++] = NeighbourOf(stop, other);
  if (is_new) Introduce(stop);
}

// Puts a new stop into the lists of its nearest neighbours that were made before it came.
void Neighbours::Introduce(StopId stop) {
  constexpr size_t kIntroductions = 24;
  const Vehicle& vehicle = day_.vehicles[measurer_];
  for (const auto& [gap, other] : std::span(found_).first(std::min(found_.size(), kIntroductions))) {
    Header& header = headers_[other];
    Neighbour* const list = &lists_[other * kMaxCount];
    if (header.made_at == arrivals_ || header.made_at < stale_before_ || header.serial != day_.stops[other].serial ||
        std::ranges::count(list, list + header.count, stop, &Neighbour::stop) > 0)
      continue;
    const StopId from = other;
    const double new_gap = gap;
    Neighbour* const place = std::partition_point(
        list, list + header.count, [&](Neighbour listed) { return Gap(vehicle, from, listed.stop) <= new_gap; });
    if (place == list + kMaxCount) continue;
    header.count = std::min<uint32_t>(header.count + 1, kMaxCount);
    std::shift_right(place, list + header.count, 1);
    *place = NeighbourOf(other, stop);
  }
}

}  // namespace muster::dispatch
