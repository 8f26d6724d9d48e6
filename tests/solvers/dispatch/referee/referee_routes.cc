// The part of Referee that judges one agent's rows.
#include <algorithm>

#include "tests/solvers/dispatch/referee/referee.h"

namespace muster::dispatch_referee {
namespace {

// When an agent that leaves at `time` has driven for `trip` seconds, if it stands still during the breaks.
Seconds AfterDriving(Seconds time, Seconds trip, std::span<const Assignment> breaks) {
  for (const Assignment& rest : breaks) {
    if (rest.end <= time) continue;
    if (time + trip <= rest.start) break;
    trip -= std::max<Seconds>(0, rest.start - time);
    time = rest.end;
  }
  return time + trip;
}

}  // namespace

bool Referee::IsBinding(const Crew& agent, const Assignment& row) const {
  if (row.is_break()) return false;
  const TaskSpec& task = scene_.tasks.at(row.task);
  const bool is_forced = task.force_pins && std::ranges::count(task.pinned, row.agent) > 0;
  const bool is_loaded = tasks_.at(row.task).loaded.contains(row.agent);
  const bool is_there = IsReported(task) && (!agent.has_begun || agent.rows[0].is_break()) &&
                        Trip(agent, agent.spec.location, task.location) == 0;
  return is_forced || is_loaded || is_there || !tasks_.at(row.task).parts.empty() ||
         std::ranges::count(agent.spec.first_stops, row.task) > 0;
}

bool Referee::HasBindingStop(const Crew& agent) const {
  return std::ranges::any_of(agent.rows, [&](const Assignment& row) { return IsBinding(agent, row); });
}

void Referee::CheckRoute(const Crew& agent) {
  const std::string& id = agent.spec.id;
  Require(!agent.spec.unavailable || NextStop(agent.rows) == nullptr, id, " is unavailable, and has stops");
  Seconds free_at = std::max(scene_.now, agent.spec.shift_start);
  if (agent.has_begun && !agent.rows.empty()) {
    Require(agent.rows[0].end >= scene_.now, id, " is still at a stop that has ended");
    free_at = std::max(free_at, agent.rows[0].end);
  }
  const bool is_at_base = Trip(agent, agent.spec.location, agent.spec.base) == 0;
  if (agents_[id].stands_idle && is_at_base && NextStop(agent.rows) != nullptr && !agent.has_begun)
    free_at += agent.spec.turnout;
  Spot spot = agent.spec.location;
  std::vector<Assignment> breaks;  // Since the last stop.
  Seconds last_end = 0;
  for (const Assignment& row : Planned(agent)) {
    Require(row.start >= last_end, id, " has rows that overlap at ", row.start);
    last_end = row.end;
    if (row.is_break()) {
      breaks.push_back(row);
      continue;
    }
    const TaskSpec& task = scene_.tasks.at(row.task);
    const Seconds trip = Trip(agent, spot, SpotOf(task, row.role));
    // Without a report of its arrival, the times are reviewed only now and then.
    if (&row == agent.rows.data() && row.start <= scene_.now && IsReported(task)) free_at = row.arrival() - trip;
    const Seconds arrival = AfterDriving(free_at, trip, breaks);
    Require(trip < kNever, id, " has no way to ", row.task);
    Require(row.start >= arrival, id, " starts ", row.task, " at ", row.start, ", and cannot be there before ",
            arrival);
    Require(row.arrival() >= arrival || (trip == 0 && &row == NextStop(Planned(agent))), id, " arrives at ", row.task,
            " too soon");
    CheckStop(agent, row);
    free_at = row.end;
    breaks.clear();
    if (SpotOf(task, row.role)) spot = SpotOf(task, row.role);
  }
  if (NextStop(Planned(agent)) != nullptr) CheckReturn(agent, spot, free_at, breaks);
  CheckBreaks(agent);
  CheckLoads(agent);
  CheckFirstStops(agent);
}

void Referee::CheckStop(const Crew& agent, const Assignment& row) {
  const TaskSpec& task = scene_.tasks.at(row.task);
  const TaskRecord& record = tasks_[row.task];
  const std::string name = absl::StrCat(row.agent, " at ", row.task);
  Require(row.end - row.start == DurationOf(task, row.role), name, " has the wrong duration");
  Require(IsOnDuty(agent) || IsBinding(agent, row), name, " is off duty");
  const std::span<const Window> windows = WindowsOf(task, row.role);
  if (row.delays.late_by == 0) {
    Require(OpenAt(windows, row.start) == row.start, name, " starts outside the windows, and is not said to be late");
  } else {
    ++seen_["late stops"];
    Require(IsBinding(agent, row), name, " is late, and could be left");
    Require(row.delays.late_by == row.start - LastClose(windows) || !task.after.empty() || record.bounds != Window(),
            name, " has the wrong late_by");
  }
  const auto is_other_stop = [&row](const Assignment& other) {
    return other.task == row.task && other.role.kind != row.role.kind;
  };
  if (row.role.kind == VisitKind::kDropOff) {
    const bool is_picked_up = record.parts.contains(row.agent) && !record.parts.at(row.agent).is_over;
    Require(is_picked_up || std::any_of(agent.rows.data(), &row, is_other_stop), name, " drops off what it has not");
    Require(row.role.location < task.drop_off.locations.size(), name, " drops off at no known place");
    return;
  }
  Require(IsQualified(agent.spec, task, row.role.number), name, " lacks a skill");
  Require(!IsForbidden(agent.spec, task), name, " is forbidden");
  Require(std::count_if(&row, agent.rows.data() + agent.rows.size(), is_other_stop) == (task.has_drop_off() ? 1 : 0),
          name, " has the wrong number of drop-offs");
}

void Referee::CheckReturn(const Crew& agent, const Spot& from, Seconds free_at, std::span<const Assignment> breaks) {
  const std::string& id = agent.spec.id;
  const Seconds trip = Trip(agent, from, agent.spec.base);
  if (trip == kNever) return Require(HasBindingStop(agent), id, " has no way back");
  const Seconds back_at = AfterDriving(free_at, trip, breaks);
  Seconds due = agent.spec.shift_end.value_or(kNever);
  if (agent.spec.max_duty) due = std::min(due, agent.set_out_at.value_or(agent.departs_at) + *agent.spec.max_duty);
  Seconds overtime = 0;
  for (const Assignment& row : agent.rows) overtime += row.delays.overtime;
  Require(overtime == std::max<Seconds>(0, back_at - due), id, " is back at ", back_at, ", is due at ", due,
          ", and has an overtime of ", overtime);
  Require(overtime == 0 || HasBindingStop(agent), id, " works overtime for stops that could be left");
  seen_["overtime"] += overtime > 0 ? 1 : 0;
}

void Referee::CheckBreaks(const Crew& agent) {
  const std::string& id = agent.spec.id;
  std::vector<BreakRule> rules = agent.spec.breaks;
  std::ranges::sort(rules, {}, &BreakRule::earliest);
  const std::span<const Assignment> planned = Planned(agent);
  // What cannot be put off may make a break late.
  const bool may_be_late = HasBindingStop(agent) || agent.has_begun || agent.spec.turnout > 0;
  for (auto row = planned.rbegin(); row != planned.rend(); ++row) {
    if (!row->is_break()) continue;
    if (rules.empty()) return Require(false, id, " has too many breaks");
    const BreakRule rule = rules.back();
    rules.pop_back();
    Require(row->end - row->start == rule.duration && row->start >= rule.earliest, id, " has the wrong break at ",
            row->start);
    Require(row->start <= std::max({rule.latest, scene_.now, agent.spec.shift_start}) || may_be_late ||
                (row + 1 != planned.rend() && (row + 1)->is_break() && (row + 1)->end == row->start),
            id, " has a late break at ", row->start);
  }
  Seconds& owed_from = agents_[id].latest_shift_start;
  owed_from = std::max(owed_from, agent.spec.shift_start);
  if (NextStop(planned) == nullptr) return;
  for (const BreakRule& rule : rules) {
    Require(rule.earliest <= std::max(scene_.now, owed_from), id, " lacks its break from ", rule.earliest);
  }
}

// A route may pass a capacity by no more than its binding stops alone do.
void Referee::CheckLoads(const Crew& agent) {
  struct Tally {
    double load = 0;
    double peak = 0;
    double deliveries = 0;
  };
  for (const auto& [name, capacity] : CapacitiesOf(agent.spec)) {
    Tally all;
    Tally binding;
    // Backwards from the end of the route, where nothing is on board.
    for (size_t i = Planned(agent).size(); i-- > 0;) {
      const Assignment& row = Planned(agent)[i];
      if (row.is_break()) continue;
      const TaskSpec& task = scene_.tasks.at(row.task);
      const double amount = AmountOf(LoadsOf(task), name);
      const auto count = [&](Tally& tally) {
        tally.load += row.role.kind == VisitKind::kWork && task.has_drop_off() ? -amount : amount;
        tally.peak = std::max(tally.peak, tally.load);
        tally.deliveries += task.has_drop_off() ? 0 : amount;
      };
      count(all);
      if (IsBinding(agent, row)) count(binding);
    }
    const std::string& id = agent.spec.id;
    Require(all.peak <= std::max(capacity, binding.peak), id, " carries ", all.peak, " of \"", name, "\"");
    Require(all.deliveries <= std::max(capacity - AmountOf(agents_[id].peaks, name), binding.deliveries), id,
            " cannot have had its deliveries on board since the start of its shift");
  }
}

void Referee::CheckFirstStops(const Crew& agent) {
  if (MayBeCutOff(agent)) return;
  std::vector<std::string> stops;
  for (const Assignment& row : Planned(agent)) {
    if (!row.is_break()) stops.push_back(row.task);
  }
  size_t next = 0;
  for (const std::string& task : agent.spec.first_stops) {
    const auto found = std::find(stops.begin() + static_cast<ptrdiff_t>(next), stops.end(), task);
    if (found == stops.end() || !scene_.tasks.at(task).after.empty() || scene_.tasks.at(task).together) {
      if (found != stops.end() && found - stops.begin() == static_cast<ptrdiff_t>(next)) ++next;
      continue;
    }
    Require(found - stops.begin() == static_cast<ptrdiff_t>(next++), agent.spec.id, " does not begin with ", task);
    ++seen_["first stops"];
  }
}

}  // namespace muster::dispatch_referee
