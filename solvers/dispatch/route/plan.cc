#include "solvers/dispatch/route/plan.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/dispatch/route/ties.h"

namespace muster::dispatch {

Seconds Plan::StartOf(StopId stop) const {
  return places_[stop].vehicle == kNone ? kUnplanned : slot(places_[stop]).start;
}

VehicleId Plan::VehicleOf(const Job& job) const {
  if (job.work != kNone) return places_[job.work].vehicle;
  for (const StopId stop : job.drop_offs) {
    if (places_[stop].vehicle != kNone) return places_[stop].vehicle;
  }
  return kNone;
}

size_t Plan::PlannedJobs(TaskIndex task) const {
  return std::ranges::count_if(day_.request(task).jobs,
                               [this](JobId job) { return VehicleOf(day_.jobs[job]) != kNone; });
}

bool Plan::IsInCrew(VehicleId vehicle, TaskIndex task) const {
  return std::ranges::any_of(day_.request(task).jobs, [&](JobId job) { return VehicleOf(day_.jobs[job]) == vehicle; });
}

bool Plan::IsOrphan(TaskIndex task) const {
  const Request& request = day_.request(task);
  const size_t planned = request.is_dependent() ? PlannedJobs(task) : 0;
  if (planned == 0) return false;
  return request.is_blocked || (request.together && planned < request.jobs.size()) ||
         std::ranges::any_of(request.predecessors, [this](const Link& link) { return !IsServed(link.other); });
}

void Plan::Resize() {
  routes_.resize(day_.vehicles.size());
  versions_.resize(day_.vehicles.size());
  marks_.resize(day_.vehicles.size());
  places_.resize(day_.stops.size());
}

void Plan::CopyFrom(const Plan& source) {
  Resize();
  Begin();
  copied_.clear();
  for (VehicleId vehicle = 0; vehicle < std::ssize(routes_); ++vehicle) {
    if (versions_[vehicle] == source.versions_[vehicle]) continue;
    Forget(vehicle);
    copied_.push_back(vehicle);
  }
  const auto bring_up_to_date = [this](VehicleId vehicle) {
    Route& route = routes_[vehicle];
    if (route.as_of != day_.problem.now && !route.slots.empty()) scheduler_.Schedule(day_.vehicles[vehicle], route);
  };
  for (const VehicleId vehicle : copied_) {
    routes_[vehicle] = source.routes_[vehicle];
    versions_[vehicle] = source.versions_[vehicle];
    Locate(vehicle);
    bring_up_to_date(vehicle);
  }
  if (std::exchange(copied_at_, day_.problem.now) == day_.problem.now) return;
  for (VehicleId vehicle = 0; vehicle < std::ssize(routes_); ++vehicle) bring_up_to_date(vehicle);
}

void Plan::Stamp() {
  for (const VehicleId vehicle : touched_) versions_[vehicle] = ++last_version_;
}

void Plan::Begin() {
  for (const VehicleId vehicle : touched_) marks_[vehicle] = {};
  touched_.clear();
  dirty_.clear();
  touched_tasks_.clear();
  penalties_before_ = {};
  is_loosened_ = false;
}

void Plan::Touch(VehicleId vehicle) {
  if (std::exchange(marks_[vehicle].is_touched, true)) return;
  if (saved_.size() == touched_.size()) saved_.emplace_back();
  saved_[touched_.size()] = routes_[vehicle];
  touched_.push_back(vehicle);
  marks_[vehicle].old_version = std::exchange(versions_[vehicle], ~uint64_t{0});  // No source has it.
}

void Plan::Touch(TaskIndex task) {
  if (touched_tasks_.insert(task)) AddPenalty(task, 1, penalties_before_);
}

void Plan::MarkDirty(VehicleId vehicle) {
  Touch(vehicle);
  if (!std::exchange(marks_[vehicle].is_dirty, true)) dirty_.push_back(vehicle);
}

void Plan::Locate(VehicleId vehicle) {
  const std::vector<Slot>& slots = routes_[vehicle].slots;
  for (uint32_t i = 1; i + 1 < slots.size(); ++i) places_[slots[i].stop] = {vehicle, i};
}

void Plan::Forget(VehicleId vehicle) {
  for (const Slot& slot : routes_[vehicle].visits()) {
    if (places_[slot.stop].vehicle == vehicle) places_[slot.stop] = {};
  }
}

void Plan::Clear(VehicleId vehicle) {
  Touch(vehicle);
  for (const Slot& slot : routes_[vehicle].visits()) Touch(day_.stops[slot.stop].task);
  Forget(vehicle);
  routes_[vehicle].slots.clear();
  routes_[vehicle].cost = {};
  is_loosened_ = true;
}

void Plan::Assign(VehicleId vehicle, std::span<const StopId> stops) {
  Clear(vehicle);
  for (const StopId stop : stops) Touch(day_.stops[stop].task);
  routes_[vehicle].Assign(day_.vehicles[vehicle], stops);
  Locate(vehicle);
  MarkDirty(vehicle);
}

void Plan::Exchange(VehicleId a, std::span<const StopId> a_stops, VehicleId b, std::span<const StopId> b_stops) {
  // Other tasks lack as much after it as before.
  for (const std::span<const StopId> stops : {a_stops, b_stops}) {
    for (const StopId stop : stops) {
      if (day_.stops[stop].is_tied || day_.RequestOf(stop).preferred != kNone) Touch(day_.stops[stop].task);
    }
  }
  for (const auto& [vehicle, stops] : {std::pair(a, a_stops), std::pair(b, b_stops)}) {
    MarkDirty(vehicle);
    routes_[vehicle].Assign(day_.vehicles[vehicle], stops);
    Locate(vehicle);
  }
  is_loosened_ = true;
}

void Plan::Remove(JobId id) {
  const Job& job = day_.jobs[id];
  const VehicleId vehicle = VehicleOf(job);
  MUSTER_ASSERT(vehicle != kNone);
  Touch(job.task);
  MarkDirty(vehicle);
  marks_[vehicle].has_holes = is_loosened_ = true;
  if (job.work != kNone) places_[job.work] = {};
  for (const StopId stop : job.drop_offs) places_[stop] = {};
}

void Plan::CloseHoles(VehicleId vehicle) {
  if (!std::exchange(marks_[vehicle].has_holes, false) || routes_[vehicle].slots.empty()) return;
  std::vector<Slot>& slots = routes_[vehicle].slots;
  uint32_t kept = 1;
  for (size_t i = 1; i < slots.size(); ++i) {
    if (i + 1 < slots.size() && places_[slots[i].stop].vehicle != vehicle) {
      slots[i + 1].trip = Slot::kUnmeasured;
      continue;
    }
    if (i + 1 < slots.size()) places_[slots[i].stop].position = kept;
    slots[kept++] = slots[i];
  }
  slots.resize(kept);
}

void Plan::Insert(const Insertion& insertion) {
  MUSTER_ASSERT(!marks_[insertion.vehicle].has_holes && places_[insertion.stop].vehicle == kNone);
  Touch(day_.stops[insertion.stop].task);
  MarkDirty(insertion.vehicle);
  Route& route = routes_[insertion.vehicle];
  insertion.ApplyTo(route);
  for (auto i = static_cast<uint32_t>(insertion.after + 1); i + 1 < route.slots.size(); ++i)
    places_[route.slots[i].stop] = {insertion.vehicle, i};
}

Plan::Failure Plan::Update() {
  for (const VehicleId vehicle : dirty_) CloseHoles(vehicle);
  if (day_.tied_stops > 0) return UpdateWithTies();
  for (; !dirty_.empty(); dirty_.pop_back()) {
    const VehicleId vehicle = dirty_.back();
    checks_ += routes_[vehicle].slots.size();
    if (const Fault fault = scheduler_.Schedule(day_.vehicles[vehicle], routes_[vehicle])) return {vehicle, fault};
    marks_[vehicle].is_dirty = false;
  }
  return {};
}

void Plan::RollBack() {
  for (const VehicleId vehicle : touched_) Forget(vehicle);
  for (size_t i = 0; i < touched_.size(); ++i) {
    std::swap(routes_[touched_[i]], saved_[i]);
    versions_[touched_[i]] = marks_[touched_[i]].old_version;
    Locate(touched_[i]);
  }
  Begin();
}

void Plan::AddPenalty(TaskIndex task, double sign, Score& score) const {
  const Request& request = day_.request(task);
  size_t planned = 0;
  bool lacks_preferred = request.preferred != kNone;
  for (const JobId id : request.jobs) {
    const Job& job = day_.jobs[id];
    const VehicleId vehicle = VehicleOf(job);
    planned += vehicle != kNone ? 1 : 0;
    lacks_preferred &= vehicle != request.preferred;
    if (vehicle == kNone && job.claim != Claim::kFree) score.unkept += sign * (job.is_kept() ? 1 : Score::kWish);
  }
  if (lacks_preferred) score.empty[request.tier] += sign * Score::kWish;
  if (planned == request.jobs.size()) return;
  if (!request.drop || request.began) {
    score.empty[request.tier] += sign * static_cast<double>(request.jobs.size() - planned);
  } else if (planned == 0 || planned < day_.FillableJobs(task)) {
    // Half a crew does not save the price, unless the fleet has no more.
    score.cost[request.tier] += sign * *request.drop;
  }
}

Score Plan::Change() const {
  Score change;
  for (const TaskIndex task : touched_tasks_) AddPenalty(task, 1, change);
  change -= penalties_before_;
  for (size_t i = 0; i < touched_.size(); ++i) {
    // A fixed stop that has left with its crew or its predecessor cannot be put back in its place.
    for (size_t position = 1; position <= day_.vehicles[touched_[i]].fixed_stops; ++position)
      change.unkept += places_[saved_[i].slots[position].stop].position != position ? 1 : 0;
    for (size_t tier = 0; tier <= day_.top_tier; ++tier)
      change.cost[tier] += routes_[touched_[i]].cost[tier] - saved_[i].cost[tier];
  }
  return change;
}

double Plan::RouteCostChange() const {
  double change = 0;
  for (size_t i = 0; i < touched_.size(); ++i) change += routes_[touched_[i]].cost[0] - saved_[i].cost[0];
  return change;
}

}  // namespace muster::dispatch
