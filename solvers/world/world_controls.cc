// The part of World that follows a dispatcher's controls: pins, forbidden pairs, tiers and travel times.
#include <algorithm>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "solvers/base/status.h"
#include "solvers/problem/pins.h"
#include "solvers/timed/movement.h"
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

}  // namespace

void World::Edit(const SetPair& change) {
  const TaskIndex task = problem().tasks.Find(change.task);
  Edit(change.AsUpdate(task ? problem().tasks[task] : *upcoming_.Find(change.task)));
}

void World::Control(TaskIndex index) {
  Problem& edited = state_.problem;
  const Task& task = edited.tasks[index];
  if (edited.tiers.Add(task.tier)) Revalue();
  if (!task.forbidden.empty()) forbidding_.insert(index);
  if (task.pins.empty() && task.pinned.empty()) return;
  for (const AgentIndex agent : std::vector(task.pins)) {
    if (std::ranges::binary_search(task.pinned, edited.agents[agent].id)) continue;
    EditAgent(agent, [&](Agent& /*agent*/) { Unpin(edited, agent, index); });
  }
  for (const std::string& id : std::vector(task.pinned)) {
    const AgentIndex agent = edited.agents.Find(id);
    if (!IsPinned(edited, agent, index)) EditAgent(agent, [&](Agent& /*agent*/) { Pin(edited, agent, index); });
  }
}

void World::ReviewDuty(AgentIndex index) {
  Agent& agent = state_.problem.agents.Annotate(index);
  const Seconds end = EndOfDuty(agent, agent.heard_at);
  agent.on_duty = now() < end;
  state_.duty_ends.Set(problem(), index, end);
  PlanHomecoming(state_, index);
}

void World::Revalue() {
  for (const TaskIndex task : problem().tasks) state_.problem.tasks.Touch(task);
  rules_->AfterRevaluation();
}

void World::ForgetBans(const std::string& agent) {
  for (size_t i = forbidding_.size(); i-- > 0;) {
    const TaskIndex task = forbidding_[i];
    if (problem().tasks[task].forbidden.empty()) {
      forbidding_.erase(task);
    } else if (std::ranges::binary_search(problem().tasks[task].forbidden, agent)) {
      std::erase(state_.problem.tasks.Edit(task).forbidden, agent);
    }
  }
  upcoming_.EditNames([&agent](TaskSpec& task) { return std::erase(task.forbidden, agent) > 0; });
}

absl::StatusOr<size_t> World::Overrule(const Proposal& proposal, TaskIndex held) {
  Problem& edited = state_.problem;
  for (const AgentIndex agent : proposal.agents()) {
    edited.agents.Touch(agent);
    for (const Stay& stay : allocation().stays(agent)) edited.tasks.Touch(stay.task);
    for (const TaskIndex task : proposal.tasks(agent)) edited.tasks.Touch(task);
  }
  MUSTER_ASSIGN_OR_RETURN(const size_t taken_away, Commit(proposal));
  if (!edited.tasks.contains(held)) return taken_away;
  for (const AgentIndex agent : std::vector(allocation().crew(held).begin(), allocation().crew(held).end())) {
    if (!proposal.agents().contains(agent)) continue;
    EditAgent(agent, [&](Agent& /*agent*/) { Pin(edited, agent, held); });
    holds_.emplace_back(agent, held);
  }
  rules_->Reconcile();
  return taken_away;
}

void World::LiftHolds() {
  for (const auto& hold : std::exchange(holds_, {})) {
    if (!IsPinned(problem(), hold.first, hold.second)) continue;
    EditAgent(hold.first, [&](Agent& /*agent*/) { Unpin(state_.problem, hold.first, hold.second); });
  }
}

std::optional<double> World::BoundFrom(std::optional<double> solver_bound) const {
  if (!solver_bound || IsTimed(problem().config.model)) return solver_bound;
  if (problem().tiers.in_use()) return std::nullopt;
  return std::max(*solver_bound + rules_->PinnedValue(), Objective());
}

// Every trip that an entry can change ends at a task or a base at its destination.
void World::Edit(const UpdateTravel& change) {
  Problem& edited = state_.problem;
  PlaceSet removed;
  for (const std::string& id : change.removed_places) removed.insert(edited.travel.Find(id));
  PlaceSet affected = removed;
  for (const TravelTimeSpec& time : change.times) affected.insert(edited.travel.Find(time.destination));
  affected.erase(0);
  // A table that comes or goes changes trips within a place, and a place that goes changes those from it.
  const bool affects_all = !removed.empty() || std::ranges::any_of(change.times, [&](const TravelTimeSpec& time) {
    return !time.seconds || edited.travel.TableOf(time.profile) == nullptr;
  });

  std::vector<AgentIndex> agents;
  std::vector<TaskIndex> tasks;
  for (const AgentIndex agent : edited.agents) {
    if (affects_all || IsAtOneOf(affected, edited.agents[agent].base)) agents.push_back(agent);
  }
  for (const TaskIndex task : edited.tasks) {
    if (IsAtOneOf(affected, edited.tasks[task].location)) tasks.push_back(task);
  }
  // Travellers are written down where the old times have brought them.
  for (const AgentIndex agent : agents) rules_->BeforeUpdate(agent);
  for (const TaskIndex task : tasks) {
    for (const AgentIndex agent : allocation().crew(task)) rules_->BeforeUpdate(agent);
  }

  upcoming_.EditNames([&removed](TaskSpec& task) { return ForgetPlaces(removed, task.location, task.place); });
  edited.travel.Apply(change);
  for (const AgentIndex index : agents) {
    Agent& agent = edited.agents.Edit(index);
    agent.table = edited.travel.TableOf(agent.profile);
    ForgetPlaces(removed, agent.location);
    ForgetPlaces(removed, agent.base, agent.base_place);
  }
  for (const TaskIndex index : tasks) {
    rules_->BeforeUpdate(index);
    Task& task = edited.tasks.Edit(index);
    ForgetPlaces(removed, task.location, task.place);
    edited.tasks.Touch(index);
    rules_->AfterUpdate(index);
  }
  for (const AgentIndex agent : agents) EditAgent(agent, [](Agent& /*agent*/) {});
}

}  // namespace muster
