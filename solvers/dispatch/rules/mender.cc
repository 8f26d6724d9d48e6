#include "solvers/dispatch/rules/mender.h"

#include <algorithm>

#include "solvers/base/assert.h"
#include "solvers/dispatch/route/ties.h"
#include "solvers/dispatch/rules/shift.h"
#include "solvers/problem/pins.h"

namespace muster::dispatch {
namespace {

size_t PositionIn(const std::vector<StopId>& stops, StopId stop) {
  return static_cast<size_t>(std::ranges::find(stops, stop) - stops.begin());
}

bool Has(const std::vector<StopId>& stops, StopId stop) { return PositionIn(stops, stop) < stops.size(); }

void InsertAt(std::vector<StopId>& stops, size_t position, StopId stop) {
  stops.insert(stops.begin() + static_cast<ptrdiff_t>(position), stop);
}

}  // namespace

// The job that the vehicle has claimed, or else a free one, of the visit's need if there is one.
JobId Mender::FindJob(VehicleId vehicle, Visit visit) const {
  JobId best = kNone;
  for (const JobId id : day_.request(visit.task).jobs) {
    const Job& job = day_.jobs[id];
    if (plan_.VehicleOf(job) != kNone || !day_.MayServe(vehicle, job)) continue;
    if (job.claimed_by == vehicle && (job.is_kept() || job.need == visit.role.number)) return id;
    if (best == kNone || (job.need == visit.role.number && day_.jobs[best].need != job.need)) best = id;
  }
  return best;
}

bool Mender::Resolve(VehicleId vehicle, std::span<const Visit> visits, Stops& stops) const {
  stops.clear();
  for (const Visit& visit : visits) {
    const JobId id = FindJob(vehicle, visit);
    if (id == kNone) continue;
    const Job& job = day_.jobs[id];
    if (visit.IsWork()) {
      if (job.work != kNone) stops.push_back(job.work);
    } else if (visit.role.location < job.drop_offs.size() && (job.work == kNone || Has(stops, job.work)) &&
               std::ranges::none_of(job.drop_offs, [&stops](StopId stop) { return Has(stops, stop); })) {
      stops.push_back(job.drop_offs[visit.role.location]);
    }
  }
  return stops.size() == visits.size();
}

// The drop-off is the nearest, unless `wanted` has one.
Mender::Stops Mender::StopsOf(JobId id, const Stops& wanted) const {
  const Job& job = day_.jobs[id];
  const Vehicle& vehicle = day_.vehicles[vehicle_];
  Stops stops;
  if (job.work != kNone) stops.push_back(job.work);
  if (job.drop_offs.empty()) return stops;
  stops.push_back(std::ranges::min(job.drop_offs, {}, [&](StopId stop) {
    return Has(wanted, stop) ? -1 : day_.Trip(vehicle, job.work != kNone ? job.work : vehicle.start, stop);
  }));
  return stops;
}

void Mender::AddMissingDropOffs(Stops& stops) const {
  for (size_t i = 0; i < stops.size(); ++i) {
    if (day_.stops[stops[i]].kind != StopKind::kPickUp) continue;
    if (const StopId drop_off = StopsOf(day_.stops[stops[i]].job, stops).back(); !Has(stops, drop_off))
      InsertAt(stops, i + 1, drop_off);
  }
}

void Mender::Fit(VehicleId id, Stops wanted, std::span<const TaskIndex> claimed) {
  vehicle_ = id;
  fitted_.insert(AgentOf(id));
  for (const TaskIndex task : claimed) {
    for (const JobId job : day_.request(task).jobs) {
      if (day_.jobs[job].claimed_by != id || !day_.jobs[job].is_kept()) continue;
      if (const Stops stops = StopsOf(job, wanted); !Has(wanted, stops[0])) wanted.push_back(stops[0]);
    }
  }
  AddMissingDropOffs(wanted);
  for (const StopId stop : wanted) Reset(stop);

  Stops kept = FixedStops(wanted);
  day_.vehicles[id].fixed_stops = kept.size();
  for (const StopId stop : wanted) {
    if (day_.jobs[day_.stops[stop].job].claim >= Claim::kFirstStop && !Has(kept, stop)) kept.push_back(stop);
  }
  const auto is_whole = [&] {
    const auto fixed = static_cast<ptrdiff_t>(day_.vehicles[id].fixed_stops);
    return std::equal(kept.begin(), kept.begin() + fixed, wanted.begin()) && Fits(wanted);
  };
  // Listed trips can make the way quicker, or possible at all, with the other stops than without.
  if (!Fits(kept) && is_whole()) kept = wanted;
  MakeFeasible(kept, wanted);
  AddPins(kept, wanted);
  plan_.Assign(id, is_whole() ? wanted : Rebuild(std::move(kept), wanted));
}

void Mender::Reset(StopId stop) {
  day_.stops[stop].latest = day_.stops[stop].closes;
  Job& job = day_.jobs[day_.stops[stop].job];
  if (job.claim != Claim::kPinned || IsPinned(state_.problem, AgentOf(vehicle_), job.task)) return;
  job.claim = Claim::kFree;
  job.claimed_by = kNone;
}

void Mender::MakeFeasible(Stops& kept, Stops& wanted) {
  Vehicle& vehicle = day_.vehicles[vehicle_];
  Stops cut_off;
  while (!Fits(kept) && !Relax(kept)) {
    const size_t position = scheduler_.ScheduleLate(vehicle, trial_).position;
    if (position > kept.size() && day_.waypoints[vehicle.end].IsSomewhere()) {
      // With no way home, it does what it has to and stays there.
      day_.waypoints[vehicle.end] = {};
      day_.places[vehicle.end] = 0;
      vehicle.takes_work = false;
      std::erase_if(wanted, [&](StopId stop) { return !day_.jobs[day_.stops[stop].job].is_kept(); });
      continue;
    }
    // A load that no trip leads to any more goes to another of its drop-offs, or takes its chance with the rest.
    const StopId failed = cut_off.emplace_back(kept[std::min(position, kept.size()) - 1]);
    const JobId lost = day_.stops[failed].job;
    const auto& drop_offs = day_.jobs[lost].drop_offs;
    const auto* const other = std::ranges::find_if(drop_offs, [&](StopId stop) { return !Has(cut_off, stop); });
    if (day_.stops[failed].is_work() || other == drop_offs.end()) {
      std::erase_if(kept, [&](StopId stop) { return day_.stops[stop].job == lost; });
      if (day_.jobs[lost].claim == Claim::kFirstStop) day_.jobs[lost].claim = Claim::kReserved;
    } else {
      for (Stops* stops : {&kept, &wanted}) std::ranges::replace(*stops, failed, *other);
    }
    vehicle.fixed_stops = FixedStops(kept).size();
  }
}

Mender::Stops Mender::FixedStops(const Stops& wanted) const {
  Stops fixed;
  for (const std::string& id : state_.problem.agents[AgentOf(vehicle_)].first_stops) {
    const TaskIndex task = state_.problem.tasks.Find(id);
    const auto next = std::ranges::find_if(wanted, [&](StopId stop) {
      return day_.stops[stop].task == task && day_.jobs[day_.stops[stop].job].claim >= Claim::kFirstStop &&
             !Has(fixed, stop);
    });
    if (next != wanted.end()) fixed.push_back(*next);
  }
  return fixed;
}

// Tries the first stop at each position from `from` to `to`, and the second at each later one.
bool Mender::InsertFirstFit(Stops& route, const Stops& stops, size_t from, size_t to) {
  for (size_t first = from; first <= to; ++first) {
    for (size_t second = first + 1; second <= (stops.size() > 1 ? route.size() + 1 : first + 1); ++second) {
      Stops trial = route;
      InsertAt(trial, first, stops[0]);
      if (stops.size() > 1) InsertAt(trial, second, stops[1]);
      if (!Fits(trial)) continue;
      route = std::move(trial);
      return true;
    }
  }
  return false;
}

// Pins keep their order among themselves where they can.
void Mender::AddPins(Stops& kept, const Stops& wanted) {
  const size_t fixed = day_.vehicles[vehicle_].fixed_stops;
  size_t after_pins = fixed;
  Stops pinned;
  for (const StopId stop : wanted) {
    Job& job = day_.jobs[day_.stops[stop].job];
    if (job.claim != Claim::kPinned || stop != job.work) continue;
    const Stops stops = StopsOf(day_.stops[stop].job, wanted);
    bool fits = Has(kept, stop) || InsertFirstFit(kept, stops, after_pins, kept.size()) ||
                InsertFirstFit(kept, stops, fixed, after_pins);
    // As in Fit, it may need the other stops.
    if (!fits && std::equal(kept.begin(), kept.begin() + static_cast<ptrdiff_t>(fixed), wanted.begin()) &&
        Fits(wanted)) {
      kept = wanted;
      fits = true;
    }
    if (!fits && (state_.problem.tasks[job.task].force_pins || IsUnderWay(stop, wanted))) {
      Stops forced = kept;
      forced.insert(forced.begin() + static_cast<ptrdiff_t>(after_pins), stops.begin(), stops.end());
      fits = Relax(forced);
      if (fits) kept = std::move(forced);
    }
    if (fits) {
      pinned.push_back(stop);
      after_pins = std::max(after_pins + 1, PositionIn(kept, stop) + 1);
    } else {
      job.claim = Claim::kFree;
      lapsed_.emplace_back(AgentOf(std::exchange(job.claimed_by, kNone)), job.task);
    }
  }
  if (pinned.empty() || !Fits(kept)) return;
  for (const StopId stop : pinned) day_.stops[stop].latest = trial_.slots[PositionIn(kept, stop) + 1].start;
}

Mender::Stops Mender::Rebuild(Stops route, const Stops& wanted) {
  Stops firsts;  // Of the other jobs.
  std::ranges::copy_if(wanted, std::back_inserter(firsts), [&](StopId stop) {
    return stop == day_.jobs[day_.stops[stop].job].first_stop() && !Has(route, stop);
  });
  std::ranges::stable_sort(firsts, std::greater(), [&](StopId stop) {
    return std::tuple(IsUnderWay(stop, wanted), day_.jobs[day_.stops[stop].job].claim, day_.RequestOf(stop).tier,
                      !day_.RequestOf(stop).drop);
  });
  const size_t fixed = day_.vehicles[vehicle_].fixed_stops;
  // After the last stop of `trial` that came before it.
  const auto old_position = [&](const Stops& trial, StopId stop) {
    const size_t rank = PositionIn(wanted, stop);
    size_t position = trial.size();
    while (position > fixed && PositionIn(wanted, trial[position - 1]) > rank) --position;
    return position;
  };
  for (const StopId first : firsts) {
    const Stops stops = StopsOf(day_.stops[first].job, wanted);
    const bool may_be_late = IsUnderWay(first, wanted);
    if (may_be_late) day_.stops[first].latest = kNoLimit;
    Stops trial = route;
    for (const StopId stop : stops) InsertAt(trial, old_position(trial, stop), stop);
    const bool fits = Fits(trial);
    if (may_be_late)
      day_.stops[first].latest =
          std::max(day_.stops[first].closes, fits ? trial_.slots[PositionIn(trial, first) + 1].start : 0);
    if (!fits) continue;
    route = std::move(trial);
    // Only the vehicle that is there may start it late, so no solver may move it.
    Job& job = day_.jobs[day_.stops[first].job];
    if (day_.stops[first].latest > day_.stops[first].closes && !day_.request(job.task).began) {
      job.claim = Claim::kPinned;
      job.claimed_by = vehicle_;
      job.is_restricted = true;
    }
  }
  return route;
}

// Others of its crew have begun, or the vehicle is there and only the report of that is missing.
bool Mender::IsUnderWay(StopId stop, const Stops& wanted) const {
  const Problem& problem = state_.problem;
  const Stay* const next = NextStop(state_, AgentOf(vehicle_));
  const TaskIndex task = day_.stops[stop].task;
  if (day_.request(task).began) return true;
  const Stay* const begun = BegunStay(state_, AgentOf(vehicle_));
  const bool is_next = stop == wanted[0] && next != nullptr && next->task == task && (begun == nullptr || !begun->task);
  return is_next && problem.EndsByReport(task) && (next->start <= problem.now || next->delays.late_by > 0) &&
         day_.Trip(day_.vehicles[vehicle_], day_.vehicles[vehicle_].start, stop) == 0;
}

bool Mender::Fits(const Stops& stops) {
  trial_.Assign(day_.vehicles[vehicle_], stops);
  return !scheduler_.Schedule(day_.vehicles[vehicle_], trial_);
}

bool Mender::Relax(const Stops& stops) {
  Vehicle& vehicle = day_.vehicles[vehicle_];
  trial_.Assign(vehicle, stops);
  if (scheduler_.ScheduleLate(vehicle, trial_)) {
    // Work that no placing of the breaks leaves room for puts them off.
    std::vector<BreakRule> strict = vehicle.breaks;
    for (BreakRule& rule : vehicle.breaks) rule.latest = kNoLimit;
    if (scheduler_.ScheduleLate(vehicle, trial_)) {
      vehicle.breaks = std::move(strict);
      return false;
    }
    for (size_t i = 0; i < strict.size(); ++i)
      vehicle.breaks[i].latest = std::max(strict[i].latest, trial_.pauses[i].start);
  }
  for (const Slot& slot : std::span(trial_.slots).subspan(1))
    day_.stops[slot.stop].latest = std::max(day_.stops[slot.stop].latest, slot.start);
  for (LoadLimit& limit : vehicle.limits) {
    const Scheduler::Loads loads = scheduler_.LoadsOf(trial_, limit.dimension);
    limit.most = std::max(limit.most, loads.peak);
    limit.most_deliveries = std::max(limit.most_deliveries, loads.deliveries);
  }
  if (vehicle.max_duty < kNoLimit) vehicle.max_duty = std::max(vehicle.max_duty, trial_.back_at() - trial_.leaves_at);
  if (!Fits(stops)) vehicle.max_duty = kNoLimit;
  return Fits(stops);
}

void Mender::Settle() {
  do {
    while (const Plan::Failure failure = plan_.Update()) {
      if (!fitted_.contains(AgentOf(failure.vehicle))) {
        Refit(failure.vehicle, kNone);
      } else {
        const JobId victim = ChooseVictim(failure);
        Refit(plan_.VehicleOf(day_.jobs[victim]), victim);
      }
    }
  } while (RemoveOrphans());
  fitted_.clear();
}

// A job that had to be kept is from then on only reserved for its vehicle.
void Mender::Refit(VehicleId vehicle, JobId without) {
  if (without != kNone && day_.jobs[without].is_kept()) day_.jobs[without].claim = Claim::kReserved;
  Stops stops;
  for (const Slot& slot : plan_.route(vehicle).visits()) {
    if (day_.stops[slot.stop].job != without) stops.push_back(slot.stop);
  }
  compiler_.Compile(AgentOf(vehicle));  // Limits may have been relaxed for the job that goes.
  Fit(vehicle, std::move(stops), {});
}

bool Mender::StillHolds(VehicleId vehicle) {
  const Route& route = plan_.route(vehicle);
  trial_ = route;
  return !scheduler_.Schedule(day_.vehicles[vehicle], trial_) &&
         std::ranges::equal(route.visits(), trial_.visits(), [this](const Slot& before, const Slot& after) {
           return !day_.stops[before.stop].is_tied || before.start == after.start;
         });
}

// The route is feasible alone, so a tie is to blame. Of the tied jobs up to the fault and of their partners, the least
// important goes, and of equals a successor, or the later.
JobId Mender::ChooseVictim(const Plan::Failure& failure) const {
  std::vector<JobId> suspects;
  const auto suspect = [&](const Request& request) {
    std::ranges::copy_if(request.jobs, std::back_inserter(suspects), [this](JobId job) {
      return day_.jobs[job].work != kNone && plan_.VehicleOf(day_.jobs[job]) != kNone;
    });
  };
  const std::span<const Slot> visits = plan_.route(failure.vehicle).visits();
  for (size_t i = 0; i < visits.size() && (i < failure.fault.position || suspects.empty()); ++i) {
    if (!day_.stops[visits[i].stop].is_tied) continue;
    ForEachTied(day_, day_.RequestOf(visits[i].stop), suspect);
    suspects.push_back(day_.stops[visits[i].stop].job);
  }
  MUSTER_ASSERT(!suspects.empty());
  std::ranges::reverse(suspects);
  return std::ranges::min(suspects, {}, [this](JobId id) {
    const Request& request = day_.request(day_.jobs[id].task);
    return std::tuple(day_.jobs[id].is_kept(), request.tier, request.predecessors.empty());
  });
}

bool Mender::RemoveOrphans() {
  std::vector<TaskIndex> suspects;
  for (const TaskIndex task : plan_.touched_tasks()) {
    if (day_.request(task).is_dependent()) suspects.push_back(task);
    for (const Link& link : day_.request(task).successors) suspects.push_back(link.other);
  }
  bool has_removed = false;
  for (const TaskIndex task : suspects) {
    if (!plan_.IsOrphan(task)) continue;
    for (const JobId job : day_.request(task).jobs) {
      const VehicleId vehicle = plan_.VehicleOf(day_.jobs[job]);
      if (vehicle != kNone) Refit(vehicle, job);
    }
    has_removed = true;
  }
  return has_removed;
}

}  // namespace muster::dispatch
