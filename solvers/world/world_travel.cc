// The part of World that follows the named places and the caller's travel times.
#include <algorithm>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/world.h"

namespace muster {
namespace {

using PlaceSet = absl::flat_hash_set<uint32_t>;

bool IsAtOneOf(const PlaceSet& places, const std::optional<Location>& location) {
  return location && (places.contains(location->behind.place) || places.contains(location->ahead.place));
}

// Keeps the coordinates.
void ForgetPlaces(const PlaceSet& places, std::optional<Location>& location) {
  if (!location) return;
  for (Landmark* landmark : {&location->behind, &location->ahead}) {
    if (places.contains(landmark->place)) *landmark = {};
  }
}

bool ForgetPlaces(const PlaceSet& places, std::optional<Location>& location, std::string& name) {
  if (!IsAtOneOf(places, location)) return false;
  ForgetPlaces(places, location);
  name.clear();
  return true;
}

bool IsAtOneOf(const PlaceSet& places, const TaskSpec& task) {
  return IsAtOneOf(places, task.location) || std::ranges::any_of(task.drop_off.locations, [&](const NamedLocation& at) {
           return IsAtOneOf(places, at.location);
         });
}

bool ForgetPlaces(const PlaceSet& places, TaskSpec& task) {
  bool has_changed = ForgetPlaces(places, task.location, task.place);
  for (NamedLocation& drop_off : task.drop_off.locations)
    has_changed |= ForgetPlaces(places, drop_off.location, drop_off.place);
  return has_changed;
}

}  // namespace

Location World::LocateReport(AgentIndex agent, const Location& report, const std::optional<Location>& before) const {
  const Agent& reporter = problem().agents[agent];
  if (reporter.table == nullptr) return report;
  const TravelTimes& travel = problem().travel;
  const Config& config = problem().config;
  const TaskIndex task = allocation().current(agent);
  const std::span<const Stay> stays = allocation().stays(agent);
  const auto next = std::ranges::find(stays, task, &Stay::task);
  const std::optional<Location>& goal = task ? LocationOf(problem().tasks[task], next->role) : reporter.base;

  // It has left the place that it was last known to be at, unless it is now at another from which trips are listed.
  uint32_t left = before ? before->behind.place : 0;
  double nearest = std::max(config.ArrivalRadius(), reporter.speed);
  places_->Within(report, nearest, [&](size_t slot) {
    const auto number = static_cast<uint32_t>(slot);
    const double distance = Distance(config.metric, report, travel.place(number).location);
    if (distance > nearest || !reporter.table->ListsTripsFrom(number)) return;
    nearest = distance;
    left = number;
  });
  const std::optional<Location> origin = left == 0 ? std::nullopt : travel.Resolve(std::nullopt, travel.place(left).id);
  std::optional<Schedule> schedule;
  if (task && before && before->has_coordinates() && problem().traits.is_timed) {
    schedule = {*before, std::max<Seconds>(0, next->start - next->delays.waited - problem().now)};
  }
  return problem().TravellerOf(agent).Locate(report, origin, goal, config.ArrivalRadius(), schedule);
}

// Every trip that an entry can change ends at a task or a base at its destination.
void World::PatchTravel(const TravelSpec& change) {
  Problem& edited = state_.problem;
  PlaceSet removed;
  for (const std::string& id : change.removed_places) removed.insert(edited.travel.Find(id));
  PlaceSet affected = removed;
  for (const TravelTimeSpec& time : change.times) affected.insert(edited.travel.Find(time.destination));
  for (const TravelMatrixSpec& matrix : change.matrices) {
    for (const std::string& id : matrix.places) affected.insert(edited.travel.Find(id));
  }
  affected.erase(0);
  // A table that comes or goes changes trips within a place, and a place that goes changes those from it.
  // A schedule keeps the address of its matrix.
  const bool affects_all = !removed.empty() || !change.matrices.empty() || edited.traits.has_schedules ||
                           std::ranges::any_of(change.times, [&](const TravelTimeSpec& time) {
                             return !time.seconds || edited.travel.TableOf(time.profile) == nullptr;
                           });

  std::vector<AgentIndex> agents;
  std::vector<TaskIndex> tasks;
  for (const AgentIndex agent : edited.agents) {
    if (affects_all || IsAtOneOf(affected, edited.agents[agent].base)) agents.push_back(agent);
  }
  for (const TaskIndex task : edited.tasks) {
    if (IsAtOneOf(affected, edited.tasks[task])) tasks.push_back(task);
  }
  // Travellers are written down where the old times have brought them.
  for (const AgentIndex agent : agents) rules_->BeforeUpdate(agent);
  for (const TaskIndex task : tasks) {
    for (const AgentIndex agent : allocation().crew(task)) rules_->BeforeUpdate(agent);
  }

  upcoming_.EditNames([&removed](TaskSpec& task) { return ForgetPlaces(removed, task); });
  for (const uint32_t number : removed) places_->Erase(number);
  edited.travel.Apply(change);
  rules_->AfterTravelChange();
  for (const PlaceSpec& place : change.places) places_->Put(edited.travel.Find(place.id), place.location);
  for (const AgentIndex index : agents) {
    Agent& agent = edited.agents.Edit(index);
    agent.table = edited.travel.TableOf(agent.profile);
    ForgetPlaces(removed, agent.location);
    ForgetPlaces(removed, agent.base, agent.base_place);
  }
  for (const TaskIndex index : tasks) {
    rules_->BeforeUpdate(index);
    Task& task = edited.tasks.Edit(index);
    ForgetPlaces(removed, task);
    edited.tasks.Touch(index);
    rules_->AfterUpdate(index);
  }
  for (const AgentIndex agent : agents) EditAgent(agent, [](Agent& /*agent*/) {});
}

}  // namespace muster
