#include "solvers/dispatch/rules/compiler.h"

#include <algorithm>

#include "solvers/dispatch/rules/prices.h"
#include "solvers/dispatch/rules/shift.h"

namespace muster::dispatch {
namespace {

// Moves `key` from the lists of the `old_names` to those of the new.
template <typename Key>
void Reindex(absl::flat_hash_map<std::string, std::vector<Key>>& index, Key key, std::vector<std::string>& old_names,
             std::vector<std::string> names) {
  if (names == old_names) return;
  for (const std::string& name : old_names) {
    const auto found = index.find(name);
    if (found != index.end() && std::erase(found->second, key) > 0 && found->second.empty()) index.erase(found);
  }
  for (const std::string& name : names) {
    if (std::vector<Key>& keys = index[name]; std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  old_names = std::move(names);
}

}  // namespace

void Compiler::Register(TaskIndex task) {
  day_.requests.resize(problem_.tasks.slots());
  std::vector<std::string> names;
  for (const Precedence& precedence : problem_.tasks[task].after) names.push_back(precedence.task);
  Reindex(successors_, task, holdings_[task].after, std::move(names));
}

void Compiler::Register(AgentIndex agent) {
  day_.vehicles.resize(problem_.agents.slots());
  Reindex(beginners_, agent, first_stops_[agent], problem_.agents[agent].first_stops);
}

std::vector<TaskIndex> Compiler::Linked(TaskIndex task) const {
  std::vector<TaskIndex> linked;
  if (const auto found = successors_.find(problem_.tasks[task].id); found != successors_.end()) linked = found->second;
  for (const std::string& id : holdings_[task].after) {
    if (const TaskIndex other = problem_.tasks.Find(id)) linked.push_back(other);
  }
  return linked;
}

std::vector<TaskIndex> Compiler::FirstStopTasks(AgentIndex agent) const {
  std::vector<TaskIndex> tasks;
  for (const std::string& id : first_stops_[agent]) {
    if (const TaskIndex task = problem_.tasks.Find(id)) tasks.push_back(task);
  }
  return tasks;
}

std::span<const AgentIndex> Compiler::AgentsThatBeginWith(const std::string& task) const {
  const auto found = beginners_.find(task);
  return found == beginners_.end() ? std::span<const AgentIndex>() : found->second;
}

void Compiler::Compile(AgentIndex index) {
  const Agent& agent = problem_.agents[index];
  const ShiftProgress& shift = agent.shift;
  Vehicle& vehicle = day_.vehicles[VehicleOf(index)];
  if (!std::exchange(vehicle.exists, true)) {
    vehicle.start = NewStop();
    vehicle.end = NewStop();
  }
  const Seconds duty_end = agent.max_duty && shift.set_out_at ? *shift.set_out_at + *agent.max_duty : kNoLimit;
  const Seconds back_by = std::min(agent.shift_end.value_or(kNoLimit), duty_end);
  day_.stops[vehicle.start] = {.kind = StopKind::kStart};
  day_.stops[vehicle.end] = {.latest = back_by, .kind = StopKind::kEnd, .closes = back_by};
  Place(vehicle.end, agent.unavailable ? std::nullopt : agent.base);  // Out of service, it stays where it is.

  vehicle.takes_work = agent.on_duty;
  vehicle.has_served = shift.has_served;
  vehicle.has_set_out = shift.set_out_at.has_value();
  vehicle.max_duty = shift.set_out_at ? kNoLimit : agent.max_duty.value_or(kNoLimit);
  vehicle.fixed_stops = 0;
  vehicle.skills = 0;
  for (size_t bit = 0; bit < skills_.size(); ++bit)
    vehicle.skills |= HasSkills(agent, {&skills_[bit], 1}) ? uint64_t{1} << bit : 0;
  const Prices prices(agent.costs, problem_.config.costs);
  vehicle.travel_cost = prices.travel;
  vehicle.use_cost = prices.use;
  vehicle.balance_cost = prices.balance;
  vehicle.traveller = problem_.TravellerOf(index);
  SetTravel(agent, vehicle);
  SetLimits(agent, vehicle);
  RefreshStart(index);
}

bool Compiler::RefreshStart(AgentIndex index) {
  const ShiftProgress& shift = problem_.agents[index].shift;
  Vehicle& vehicle = day_.vehicles[VehicleOf(index)];
  const auto [position, driven] = Locate(state_, index);
  Place(vehicle.start, position);
  Readiness readiness = ReadinessOf(state_, index, position);
  const bool has_changed = driven > 0 || vehicle.ready != readiness.ready || vehicle.breaks != readiness.breaks;
  vehicle.ready = readiness.ready;
  vehicle.breaks = std::move(readiness.breaks);
  vehicle.busy_before = shift.busy_seconds + (shift.set_out_at ? driven : 0);
  return has_changed;
}

void Compiler::SetTravel(const Agent& agent, Vehicle& vehicle) {
  vehicle.matrix = vehicle.rows = nullptr;
  vehicle.is_symmetric = false;
  if (agent.table == nullptr || agent.table->matrix().empty()) return;
  const TravelMatrix& matrix = agent.table->matrix();
  std::vector<int32_t>& rows = rows_[agent.table];
  for (auto place = static_cast<uint32_t>(rows.size()); place <= problem_.travel.numbers(); ++place)
    rows.push_back(matrix.RowOf(place));
  vehicle.matrix = matrix.entries()->data();
  vehicle.rows = rows.data();
  vehicle.matrix_size = matrix.size();
  vehicle.is_symmetric = matrix.is_symmetric();
}

void Compiler::SetLimits(const Agent& agent, Vehicle& vehicle) {
  vehicle.limits.clear();
  const auto add = [&](const std::string& name, double most) {
    const auto peak = agent.shift.peak_loads.find(name);
    vehicle.limits.push_back(
        {DimensionOf(name), most, most - (peak == agent.shift.peak_loads.end() ? 0 : std::min(most, peak->second))});
  };
  if (agent.max_load) add("", *agent.max_load);
  for (const auto& [name, most] : agent.capacities) add(name, most);
}

void Compiler::Forget(AgentIndex agent) {
  Reindex(beginners_, agent, first_stops_[agent], {});
  Vehicle& vehicle = day_.vehicles[VehicleOf(agent)];
  if (vehicle.exists) {
    FreeStop(vehicle.end);
    FreeStop(vehicle.start);
  }
  vehicle = {};
}

void Compiler::Forget(TaskIndex task) {
  Release(task);
  for (const StopId stop : reusable_) FreeStop(stop);
  reusable_.clear();
  Reindex(successors_, task, holdings_[task].after, {});
  day_.requests[task.slot()] = {};
}

void Compiler::ForgetTravel() {
  rows_.clear();
  ++day_.travel_changes;
}

StopId Compiler::NewStop() {
  if (!free_stops_.empty()) {
    const StopId id = free_stops_.back();
    free_stops_.pop_back();
    return id;
  }
  day_.stops.emplace_back();
  day_.waypoints.emplace_back();
  day_.places.emplace_back();
  day_.windows.emplace_back();
  return static_cast<StopId>(day_.stops.size() - 1);
}

void Compiler::FreeStop(StopId id) {
  day_.stops[id] = {};
  free_stops_.push_back(id);
}

void Compiler::Count(const Stop& stop, int sign) {
  day_.visit_stops += sign;
  day_.tied_stops += stop.is_tied ? sign : 0;
  day_.timed_stops += stop.has_time_costs ? sign : 0;
  day_.nowhere_stops += stop.is_nowhere ? sign : 0;
}

void Compiler::Place(StopId id, const std::optional<Location>& location) {
  day_.waypoints[id] = Waypoint::Of(problem_.config.metric, location);
  const bool is_at_a_place = location && location->behind.seconds == 0 && location->ahead.place == 0;
  day_.places[id] = is_at_a_place ? location->behind.place : 0;
}

void Compiler::CountTier(uint32_t tier, int sign) {
  constexpr double kTierStep = 1e5;
  tier_counts_[tier] += sign;
  double weight = 1;
  day_.top_tier = 0;
  for (uint32_t each = 1; each <= kHighestTier; ++each) {
    if (tier_counts_[each] > 0) {
      weight *= kTierStep;
      day_.top_tier = each;
    }
    day_.tier_weights[each] = weight;
  }
}

bool Compiler::AddSkills(std::span<const SkillNeed> skills, uint64_t& bits) {
  constexpr size_t kBits = 64;
  for (const SkillNeed& skill : skills) {
    const auto bit = static_cast<size_t>(std::ranges::find(skills_, skill) - skills_.begin());
    if (bit == kBits) return false;
    bits |= uint64_t{1} << bit;
    if (bit < skills_.size()) continue;
    skills_.push_back(skill);
    for (const AgentIndex agent : problem_.agents) {
      if (HasSkills(problem_.agents[agent], {&skill, 1})) day_.vehicles[VehicleOf(agent)].skills |= uint64_t{1} << bit;
    }
  }
  return true;
}

int Compiler::DimensionOf(const std::string& name) {
  return name.empty() ? 0 : dimensions_.try_emplace(name, dimensions_.size() + 1).first->second;
}

}  // namespace muster::dispatch
