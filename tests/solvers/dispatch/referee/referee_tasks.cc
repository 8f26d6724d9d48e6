// The part of Referee that judges one task's crew, or its lack of one.
#include <algorithm>

#include "tests/solvers/dispatch/referee/referee.h"
#include "tests/solvers/dispatch/referee/timetable.h"

namespace muster::dispatch_referee {

void Referee::CheckCrew(const TaskSpec& task) {
  const TaskRecord& record = tasks_[task.id];
  const std::vector<const Assignment*> rows = PlannedWork(task.id);
  std::vector<uint16_t> places = PlacesOf(task);
  for (const auto& [agent, part] : record.parts) {
    if (const auto place = std::ranges::find(places, part.need); place != places.end()) places.erase(place);
  }
  for (const Assignment* row : rows) {
    const auto place = std::ranges::find(places, row->role.number);
    if (place == places.end()) return Require(false, "a place of ", task.id, " is filled twice");
    places.erase(place);
    Require(!record.parts.contains(row->agent) && std::ranges::count(rows, row->agent, &Assignment::agent) == 1,
            row->agent, " fills two places of ", task.id);
    if (!task.together || !record.parts.empty()) continue;
    Require(row->start == rows[0]->start, "the crew of ", task.id, " does not start together");
    Require(rows.size() == PlacesOf(task).size(), "only a part of the crew of ", task.id, " goes");
    seen_["crews that go together"] += rows.size() > 1 ? 1 : 0;
  }
  if (!rows.empty()) return;
  const bool is_in_hand = std::ranges::any_of(record.parts, [](const auto& entry) { return !entry.second.is_over; });
  // One that the solver has just left expires a second later.
  const bool was_planned = std::ranges::any_of(before_.agents, [&task](const auto& entry) {
    return std::ranges::count(entry.second.rows, task.id, &Assignment::task) > 0;
  });
  Require(!record.parts.empty() || LastClose(task.windows) >= scene_.now || was_planned || scene_.now == before_.now,
          task.id, " has not expired");
  Require(record.parts.empty() || is_in_hand || IsReported(task) || !places.empty(), task.id, " is not completed");
}

void Referee::CheckLags(const TaskSpec& task) {
  const TaskRecord& record = tasks_[task.id];
  if (!record.parts.empty()) return;
  for (const Assignment* row : PlannedWork(task.id)) {
    Window bounds = record.bounds;
    for (const Precedence& lags : task.after) {
      Seconds first_start = kNever;
      Seconds last_end = 0;
      const auto note = [&](Seconds start, Seconds end) {
        first_start = std::min(first_start, start);
        last_end = std::max(last_end, end);
      };
      for (const Assignment* other : PlannedWork(lags.task)) note(other->start, other->end);
      for (const auto& [agent, part] : tasks_[lags.task].parts) note(part.start, part.is_over ? part.end : part.start);
      for (const auto& [id, agent] : scene_.agents) {
        if (agent.has_begun && agent.rows.at(0).task == lags.task && agent.rows[0].role.kind == VisitKind::kWork)
          note(agent.rows[0].start, agent.rows[0].end);
      }
      Require(scene_.tasks.contains(lags.task) && first_start < kNever, task.id, " is served without ", lags.task);
      bounds.earliest = std::max(bounds.earliest, lags.min_lag ? first_start + *lags.min_lag : last_end);
      if (lags.max_lag) bounds.latest = std::min(bounds.latest, first_start + *lags.max_lag);
      ++seen_["successors"];
    }
    Require(row->start >= bounds.earliest, task.id, " starts before its lag allows, at ", bounds.earliest);
    Require(row->start <= bounds.latest || row->delays.late_by > 0, task.id, " starts after its lag has run out");
  }
}

// A pin holds or lapses, except that it waits for a predecessor or the rest of a crew that goes together.
void Referee::CheckPins(const TaskSpec& task) {
  const bool is_tied = !task.after.empty() || task.together;
  for (const std::string& agent : task.pinned) {
    ++seen_["pins"];
    Require(is_tied || tasks_[task.id].parts.contains(agent) || tasks_[task.id].loaded.contains(agent) ||
                std::ranges::count(PlannedWork(task.id), agent, &Assignment::agent) > 0,
            agent, " is pinned to ", task.id, ", and does not go");
  }
}

void Referee::CheckWaiting(const TaskSpec& task) {
  const TaskRecord& record = tasks_[task.id];
  const std::vector<const Assignment*> rows = PlannedWork(task.id);
  const auto is_named = [&](const auto& entry) {
    return std::ranges::count(entry.second.spec.first_stops, task.id) > 0;
  };
  const auto is_successor = [&](const auto& entry) {
    return std::ranges::count(entry.second.after, task.id, &Precedence::task) > 0;
  };
  std::vector<uint16_t> places = PlacesOf(task);
  if (task.costs.drop || !task.after.empty() || record.bounds != Window() || (task.together && places.size() > 1) ||
      record.has_changed || std::ranges::any_of(scene_.agents, is_named) ||
      (!rows.empty() && std::ranges::any_of(scene_.tasks, is_successor))) {
    return;
  }
  const auto fill = [&places](uint16_t need) {
    if (const auto place = std::ranges::find(places, need); place != places.end()) places.erase(place);
  };
  for (const auto& [agent, part] : record.parts) fill(part.need);
  for (const Assignment* row : rows) fill(row->role.number);
  for (const auto& [id, agent] : scene_.agents) {
    if (!agent.rows.empty() || !IsOnDuty(agent) || record.parts.contains(id)) continue;
    // What comes within reach on the way home is noticed at its end.
    if ((!roads_.empty() || agent.spec.max_duty) && scene_.now > 0 &&
        Trip(agent, agent.spec.location, agent.spec.base) > 0) {
      continue;
    }
    for (const uint16_t need : places) {
      ++seen_["idle agents beside waiting tasks"];
      Require(!CouldServeAlone(agent, task, need), task.id, " waits, though ", id, " is idle and could serve it");
    }
  }
}

// It errs on the side of no: the agent has its whole turnout and all its breaks ahead.
bool Referee::CouldServeAlone(const Crew& agent, const TaskSpec& task, uint16_t need) const {
  if (!IsQualified(agent.spec, task, need) || IsForbidden(agent.spec, task)) return false;
  for (const auto& [name, capacity] : CapacitiesOf(agent.spec)) {
    const double before = task.has_drop_off() ? 0 : AmountOf(agents_.at(agent.spec.id).peaks, name);
    if (before + AmountOf(LoadsOf(task), name) > capacity) return false;
  }
  AgentSpec terms = agent.spec;
  if (agent.set_out_at && terms.max_duty)
    terms.shift_end = std::min(terms.shift_end.value_or(kNever), *agent.set_out_at + *terms.max_duty);
  for (size_t location = 0; location < std::max<size_t>(1, task.drop_off.locations.size()); ++location) {
    std::vector<Call> calls = {{&task, {VisitKind::kWork, need}}};
    if (task.has_drop_off()) calls.push_back({&task, {VisitKind::kDropOff, need, static_cast<uint16_t>(location)}});
    const Itinerary itinerary(*world_, roads_, terms, calls);
    const Seconds ready = std::max(scene_.now, terms.shift_start) + terms.turnout;
    for (const std::vector<size_t>& legs : itinerary.BreakPlacings()) {
      if (itinerary.Starts(ready, legs, std::vector<Seconds>(calls.size()))) return true;
    }
  }
  return false;
}

}  // namespace muster::dispatch_referee
