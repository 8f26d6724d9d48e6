#include "tests/solvers/dispatch/referee/referee.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace muster::dispatch_referee {
namespace {

bool IsSameStop(const Assignment& a, const Assignment& b) { return a.task == b.task && a.role.kind == b.role.kind; }

bool HasStop(std::span<const Assignment> rows, const Assignment& row) {
  return std::ranges::any_of(rows, [&row](const Assignment& other) { return IsSameStop(row, other); });
}

}  // namespace

const Assignment* Referee::NextStop(std::span<const Assignment> rows) {
  const auto stop = std::ranges::find(rows, false, &Assignment::is_break);
  return stop == rows.end() ? nullptr : &*stop;
}

bool Referee::IsOnDuty(const Crew& agent) const {
  return !agent.spec.unavailable && scene_.now < agent.spec.shift_end.value_or(kNever) &&
         scene_.now < agent.heard_at + agent.spec.max_silence.value_or(kNever);
}

bool Referee::IsReported(const TaskSpec& task) const {
  return task.completion.value_or(scene_.config.completion) == Completion::kReported;
}

std::vector<const Assignment*> Referee::PlannedWork(const std::string& task) const {
  std::vector<const Assignment*> rows;
  for (const auto& [id, agent] : scene_.agents) {
    for (const Assignment& row : Planned(agent)) {
      if (row.task == task && row.role.kind == VisitKind::kWork) rows.push_back(&row);
    }
  }
  return rows;
}

void Referee::Hear(const Batch& batch) {
  for (const Change& change : batch.changes) {
    if (const auto* travel = std::get_if<UpdateTravel>(&change)) roads_.Learn(*travel);
    if (const auto* update = std::get_if<UpdateTask>(&change)) changed_tasks_.insert(update->task.id);
    if (const auto* pair = std::get_if<SetPair>(&change)) changed_tasks_.insert(pair->task);
    if (const auto* update = std::get_if<UpdateAgent>(&change)) changed_agents_.insert(update->agent.id);
    if (const auto* done = std::get_if<CompleteTask>(&change)) completed_tasks_.insert(done->id);
  }
}

std::string Referee::Look(World& world) {
  world_ = &world;
  before_ = std::exchange(scene_, Scene(world));
  for (const auto& [id, task] : scene_.tasks) {
    if (!before_.tasks.contains(id)) tasks_[id] = {.since = scene_.now};
    tasks_[id].has_changed |= changed_tasks_.contains(id) && !tasks_[id].parts.empty();
  }
  std::map<std::string, std::vector<Assignment>> finished;
  for (const Assignment& row : world.TakeFinishedStays()) finished[row.agent].push_back(row);
  for (const auto& [id, agent] : before_.agents) FollowAgent(agent, finished[id]);
  for (const Outcome& outcome : world.TakeOutcomes()) FollowOutcome(outcome);
  for (const auto& [id, agent] : before_.agents) CheckKeptWork(agent, finished[id]);
  for (const auto& [id, agent] : before_.agents) FollowLoss(agent);
  for (const auto& [id, agent] : before_.agents) FollowDeliveries(agent);

  for (const auto& [id, agent] : scene_.agents) CheckRoute(agent);
  for (const auto& [id, task] : scene_.tasks) {
    CheckCrew(task);
    CheckLags(task);
    CheckPins(task);
    CheckWaiting(task);
  }
  if (complaint_.empty()) CheckObjective();
  for (const auto& [id, agent] : scene_.agents) agents_[id].stands_idle &= NextStop(agent.rows) == nullptr;
  for (std::set<std::string>* ids : {&changed_tasks_, &changed_agents_, &completed_tasks_}) ids->clear();
  return complaint_;
}

// Pays for the stops that the agent has begun since, and for its trips.
void Referee::FollowAgent(const Crew& before, std::span<const Assignment> finished) {
  const std::string& id = before.spec.id;
  if (!scene_.agents.contains(id)) return;
  const Crew& agent = scene_.agents.at(id);
  AgentRecord& record = agents_[id];
  const bool has_time_passed = scene_.now > before_.now;
  const auto drive = [&](Seconds seconds) {
    spent_ += CostOfEffort(before_.config, before.spec, record.busy, seconds, 0);
    record.busy += seconds;
  };
  std::vector<Assignment> rows(finished.begin(), finished.end());
  if (agent.has_begun && !agent.rows.empty()) rows.push_back(agent.rows[0]);
  Spot spot = before.spec.location;
  size_t made = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Assignment& row = rows[i];
    const bool is_new = i > 0 || !before.has_begun || !IsSameStop(row, before.rows[0]);
    if (is_new && !row.is_break() && before_.tasks.contains(row.task)) {
      const Spot& site = SpotOf(before_.tasks.at(row.task), row.role);
      if (has_time_passed) drive(Trip(before, spot, site));
      if (site) spot = site;
      FollowStart(agent, row);
    }
    made += is_new ? 1 : 0;
    if (i < finished.size()) FollowEnd(row);
  }
  if (before.set_out_at && agent.spec.shift_start > *before.set_out_at && changed_agents_.contains(id)) {
    record = {.stands_idle = false};
    ++seen_["new shifts"];
  }
  if (!has_time_passed) return;
  const Assignment* const next = NextStop(Planned(before).subspan(std::min(made, Planned(before).size())));
  const Spot& goal = next != nullptr ? SpotOf(before_.tasks.at(next->task), next->role) : before.spec.base;
  const Seconds whole = Trip(before, spot, goal);
  const Seconds driven = whole == kNever ? 0 : whole - Trip(before, agent.spec.location, goal);
  Require(driven >= 0 && driven <= scene_.now - before_.now, id, " has covered ", driven, " s of its way");
  if (agent.set_out_at) drive(driven);
  record.stands_idle = NextStop(before.rows) == nullptr;
}

void Referee::FollowStart(const Crew& agent, const Assignment& row) {
  const TaskSpec& task = (scene_.tasks.contains(row.task) ? scene_ : before_).tasks.at(row.task);
  AgentRecord& record = agents_[row.agent];
  Require(row.start <= scene_.now, row.agent, " has begun ", row.task, " ahead of time");
  const Seconds work = DurationOf(task, row.role);
  spent_ += CostOfEffort(scene_.config, agent.spec, record.busy, 0, work);
  record.busy += work;
  if (!std::exchange(record.has_served, true)) spent_ += CostOfUse(scene_.config, agent.spec);
  if (row.role.kind != VisitKind::kWork) return;
  spent_ += CostOfStart(scene_.config, task, tasks_[row.task].since, row.start);
  const Part part{row.role.number, row.start, row.start + work};
  Require(tasks_[row.task].parts.emplace(row.agent, part).second, row.agent, " does ", row.task, " twice");
  for (const auto& [name, amount] : LoadsOf(task)) {
    double on_board = task.has_drop_off() ? amount : record.peaks[name] + amount;
    for (const auto& [id, other] : task.has_drop_off() ? before_.tasks : std::map<std::string, TaskSpec>()) {
      const auto carried = tasks_[id].parts.find(row.agent);
      if (carried != tasks_[id].parts.end() && carried->second.is_carrying) on_board += AmountOf(LoadsOf(other), name);
    }
    record.peaks[name] = std::max(record.peaks[name], on_board);
  }
}

void Referee::FollowEnd(const Assignment& row) {
  ++seen_[row.is_break() ? "breaks taken" : row.role.kind == VisitKind::kWork ? "work done" : "drop-offs made"];
  if (row.is_break() || !before_.tasks.contains(row.task)) return;
  const TaskSpec& task = (scene_.tasks.contains(row.task) ? scene_ : before_).tasks.at(row.task);
  Part& part = tasks_[row.task].parts[row.agent];
  part.is_carrying = row.role.kind == VisitKind::kWork && task.has_drop_off();
  part.is_over = !part.is_carrying;
  if (row.role.kind == VisitKind::kWork) part.end = row.end;
  Require(part.is_carrying || !IsReported(task) || completed_tasks_.contains(row.task), row.agent, " has left ",
          row.task, " without a report");
}

// A delivery is on board once its agent has been out with it, and stays there unless the caller steps in.
void Referee::FollowDeliveries(const Crew& before) {
  const std::string& id = before.spec.id;
  if (!scene_.agents.contains(id)) return;
  const Crew& agent = scene_.agents.at(id);
  for (const Assignment& row : Planned(before)) {
    if (!scene_.tasks.contains(row.task) || tasks_[row.task].parts.contains(id)) continue;
    const TaskSpec& task = scene_.tasks.at(row.task);
    TaskRecord& record = tasks_[row.task];
    if (agent.set_out_at && !task.has_drop_off() && !LoadsOf(task).empty()) {
      record.loaded.insert(id);
      if (scene_.now > before_.now) record.aboard.insert(id);
    }
    if (task.has_drop_off()) record.aboard.clear();
    if (HasStop(agent.rows, row) || record.aboard.erase(id) == 0) continue;
    const auto is_successor = [&](const auto& entry) {
      return std::ranges::count(entry.second.after, task.id, &Precedence::task) > 0;
    };
    const bool is_tied = task.together || !task.after.empty() || std::ranges::any_of(scene_.tasks, is_successor);
    Require(is_tied || changed_tasks_.contains(task.id) || agent.spec.unavailable || MayBeCutOff(agent) ||
                !IsQualified(agent.spec, task, row.role.number),
            id, " has lost ", task.id, ", which it had on board");
  }
}

// An agent that has gone or is unavailable leaves what it had not finished.
void Referee::FollowLoss(const Crew& before) {
  const std::string& id = before.spec.id;
  if (scene_.agents.contains(id) && !scene_.agents.at(id).spec.unavailable) return;
  for (auto& [task, record] : tasks_) {
    const auto part = record.parts.find(id);
    if (part == record.parts.end() || part->second.is_over) continue;
    if (part->second.is_carrying) record.bounds = {};
    record.parts.erase(part);
  }
}

void Referee::FollowOutcome(const Outcome& outcome) {
  const std::string& id = outcome.task;
  ++seen_[outcome.ending == Ending::kCompleted ? "completed" : "expired"];
  // One that came and went between two looks, or that a change has just ended, has a price that was never seen.
  if (!before_.tasks.contains(id) || changed_tasks_.contains(id)) is_spent_known_ = false;
  if (!before_.tasks.contains(id)) return;
  const TaskSpec& task = before_.tasks.at(id);
  const TaskRecord& record = tasks_[id];
  if (outcome.ending != Ending::kCompleted) {
    spent_ += task.costs.drop.value_or(0);
    const bool has_closed = std::min({LastClose(task.windows), LastClose(task.drop_off.windows)}) < scene_.now;
    Require(has_closed || !task.after.empty() || task.release > 0 ||
                record.bounds.latest < OpenAt(task.windows, std::max(scene_.now, record.bounds.earliest)) ||
                changed_tasks_.contains(id),
            id, " has expired with a window open");
    return;
  }
  Seconds first_start = scene_.now;
  Seconds last_end = 0;
  for (const auto& [agent, part] : record.parts) {
    first_start = std::min(first_start, part.start);
    last_end = std::max(last_end, part.is_over || part.is_carrying ? part.end : scene_.now);
    Require(part.is_over || completed_tasks_.contains(id) || changed_tasks_.contains(id) ||
                !scene_.agents.contains(agent) || scene_.agents.at(agent).spec.unavailable,
            id, " is completed before ", agent, " is done");
  }
  Require(completed_tasks_.contains(id) || changed_tasks_.contains(id) || (!record.parts.empty() && !IsReported(task)),
          id, " is completed, though nobody has done it or said so");
  for (const auto& [other, successor] : before_.tasks) {
    for (const Precedence& lags : successor.after) {
      if (lags.task != id) continue;
      Window& bounds = tasks_[other].bounds;
      bounds.earliest = std::max(bounds.earliest, lags.min_lag ? first_start + *lags.min_lag : last_end);
      if (lags.max_lag) bounds.latest = std::min(bounds.latest, first_start + *lags.max_lag);
    }
  }
}

// Work in progress and loads that have been picked up stay with their agent, whatever else changes.
void Referee::CheckKeptWork(const Crew& before, std::span<const Assignment> finished) {
  const std::string& id = before.spec.id;
  if (!scene_.agents.contains(id) || scene_.agents.at(id).spec.unavailable) return;
  const Crew& agent = scene_.agents.at(id);
  if (before.has_begun && !before.rows.empty() && scene_.tasks.contains(before.rows[0].task) &&
      !HasStop(finished, before.rows[0])) {
    Require(
        agent.has_begun && IsSameStop(agent.rows.at(0), before.rows[0]) && agent.rows[0].start == before.rows[0].start,
        id, " is taken off ", before.rows[0].task, ", which it had begun");
  }
  for (const auto& [task, spec] : scene_.tasks) {
    const auto part = tasks_[task].parts.find(id);
    if (part == tasks_[task].parts.end() || part->second.is_over || !spec.has_drop_off()) continue;
    ++seen_["loads on board"];
    Require(MayBeCutOff(agent) || HasStop(agent.rows, {.task = task, .role = {VisitKind::kDropOff}}), id,
            " has no drop-off for ", task, ", which is on board");
  }
}

void Referee::CheckObjective() {
  double planned = 0;
  for (const auto& [id, agent] : scene_.agents) {
    Seconds driving = 0;
    Seconds working = 0;
    Spot spot = agent.spec.location;
    for (const Assignment& row : Planned(agent)) {
      if (row.is_break()) continue;
      const TaskSpec& task = scene_.tasks.at(row.task);
      driving += Trip(agent, spot, SpotOf(task, row.role));
      working += DurationOf(task, row.role);
      if (SpotOf(task, row.role)) spot = SpotOf(task, row.role);
      if (row.role.kind == VisitKind::kWork)
        planned += CostOfStart(scene_.config, task, tasks_[row.task].since, row.start);
    }
    const bool serves = NextStop(Planned(agent)) != nullptr;
    const Seconds home = Trip(agent, spot, agent.spec.base);
    if (home != kNever && (serves || (agent.set_out_at && !agent.spec.unavailable))) driving += home;
    planned += CostOfEffort(scene_.config, agent.spec, agents_[id].busy, driving, working);
    if (serves && !agents_[id].has_served) planned += CostOfUse(scene_.config, agent.spec);
  }
  for (const auto& [id, task] : scene_.tasks) {
    if (tasks_[id].parts.empty() && PlannedWork(id).empty()) planned += task.costs.drop.value_or(0);
  }
  if (!std::exchange(is_spent_known_, true)) spent_ = scene_.objective - planned;
  Require(std::abs(scene_.objective - spent_ - planned) < 1e-6, "the objective is ", scene_.objective, ", not ", spent_,
          " spent and ", planned, " planned");
}

}  // namespace muster::dispatch_referee
