#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/solvers/controls/referee.h"

namespace muster::referee {
namespace {

bool HasLevel(const v1::Agent& agent, const v1::SkillNeed& need) {
  return agent.skills().contains(need.name()) && agent.skills().at(need.name()) >= need.min_level();
}

size_t LargestTeam(const v1::Task& task) {
  size_t counted = 0;
  for (const v1::SkillNeed& need : task.skills()) counted += need.count();
  return task.has_max_team() ? task.max_team() : std::max<size_t>({1, task.min_team(), counted});
}

}  // namespace

double SecondsOfWork(const v1::Agent& agent, const v1::Task& task) {
  return task.workload() <= 1e-6 ? 0 : std::ceil((task.workload() - 1e-6) / agent.work_rate());
}

double DeadlineOf(const v1::Task& task) { return task.has_deadline() ? task.deadline() : 1e12; }

Facts::Facts(const Published& published) : published_(published) {
  for (const v1::Agent& agent : published.problem.agents()) agents_[agent.id()] = &agent;
  for (const v1::Task& task : published.problem.tasks()) {
    if (task.release() <= now()) tasks_[task.id()] = &task;
  }
}

std::vector<v1::Assignment> Facts::RowsOf(const v1::Agent& agent) const {
  std::vector<v1::Assignment> rows;
  for (const v1::Assignment& row : published_.allocation.assignments()) {
    if (row.agent() == agent.id()) rows.push_back(row);
  }
  return rows;
}

std::vector<v1::Assignment> Facts::RowsOf(const v1::Task& task) const {
  std::vector<v1::Assignment> rows;
  for (const v1::Assignment& row : published_.allocation.assignments()) {
    if (row.task() == task.id()) rows.push_back(row);
  }
  return rows;
}

const v1::Group* Facts::GroupOf(const v1::Task& task) const {
  for (const v1::Group& group : published_.problem.groups()) {
    if (std::count(group.tasks().begin(), group.tasks().end(), task.id()) > 0) return &group;
  }
  return nullptr;
}

bool Facts::IsOnDuty(const v1::Agent& agent) const {
  if (agent.unavailable() || (agent.has_shift_end() && agent.shift_end() <= now())) return false;
  return !agent.has_max_silence() || now() - published_.heard_at.at(agent.id()) < agent.max_silence();
}

bool Facts::HasSkills(const v1::Agent& agent, const v1::Task& task) {
  bool has_counted = false;
  size_t largest_count = 0;
  for (const v1::SkillNeed& need : task.skills()) {
    if (need.count() == 0 && !HasLevel(agent, need)) return false;
    has_counted |= need.count() > 0 && HasLevel(agent, need);
    largest_count = std::max<size_t>(largest_count, need.count());
  }
  // Without a counted skill, it needs a place that no such skill takes up.
  return has_counted || LargestTeam(task) > largest_count;
}

bool Facts::IsForbidden(const v1::Agent& agent, const v1::Task& task) {
  return std::count(task.forbidden().begin(), task.forbidden().end(), agent.id()) > 0;
}

bool Facts::IsPinned(const v1::Agent& agent, const v1::Task& task) {
  return std::count(task.pinned().begin(), task.pinned().end(), agent.id()) > 0;
}

bool Facts::IsPinnedAnywhere(const v1::Agent& agent) const {
  return std::ranges::any_of(tasks_, [&agent](const auto& task) { return IsPinned(agent, *task.second); });
}

bool Facts::MayServe(const v1::Agent& agent, const v1::Task& task) const {
  return IsOnDuty(agent) && HasSkills(agent, task) && !IsForbidden(agent, task);
}

bool Facts::EndsByReport(const v1::Task& task) const {
  return (task.completion() == v1::COMPLETION_UNSPECIFIED ? config().completion() : task.completion()) ==
         v1::COMPLETION_REPORTED;
}

double Facts::ArrivalRadius() const {
  if (config().has_arrival_radius()) return config().arrival_radius();
  return config().metric() == v1::METRIC_HAVERSINE ? 50 : 0;
}

double Facts::Distance(const v1::Location* from, const v1::Location* to) const {
  if (from == nullptr || to == nullptr) return 0;
  if (config().metric() == v1::METRIC_MANHATTAN) return std::abs(from->x() - to->x()) + std::abs(from->y() - to->y());
  if (config().metric() == v1::METRIC_EUCLIDEAN) return std::hypot(from->x() - to->x(), from->y() - to->y());
  // The tests stay within some kilometres, where the Earth is flat.
  const double metres_per_degree = 6371008.8 * std::numbers::pi / 180;
  const double east = (from->longitude() - to->longitude()) * std::cos(from->latitude() * std::numbers::pi / 180);
  return metres_per_degree * std::hypot(from->latitude() - to->latitude(), east);
}

std::optional<double> Facts::Trip(const v1::Agent& agent, const v1::Location* from, const v1::Location* to) const {
  if (from == nullptr || to == nullptr) return 0;
  for (const v1::TravelTime& time : published_.problem.travel_times()) {
    if (time.profile() != agent.profile() || to->place().empty()) continue;
    if (from->place().empty()) return std::nullopt;
    if (from->place() == to->place()) return 0;
    if (time.origin() == from->place() && time.destination() == to->place())
      return time.unreachable() ? HUGE_VAL : time.seconds();
  }
  const double distance = Distance(from, to);
  if (distance == 0) return 0;
  // Rounding errors decide the trips of an agent that hardly moves.
  if (agent.speed() > 0 && agent.speed() < 1e-3) return std::nullopt;
  return std::max(0.0, std::ceil(distance / (agent.has_speed() ? agent.speed() : 1) - 1e-6));
}

std::optional<double> Facts::TripFromHere(const v1::Agent& agent, const v1::Task& task) const {
  return Trip(agent, PlaceOf(agent), PlaceOf(task));
}

std::optional<double> Facts::LeaveBy(const v1::Agent& agent, const v1::Task& task, const v1::Location* from) const {
  if (!agent.has_shift_end()) return HUGE_VAL;
  const v1::Location* base = agent.has_base() ? &agent.base() : nullptr;
  const auto home = task.has_location() ? Trip(agent, &task.location(), base) : Trip(agent, from, base);
  return home ? std::optional(agent.shift_end() - *home) : std::nullopt;
}

std::optional<std::pair<double, double>> Facts::Offer(const v1::Agent& agent, const v1::Task& task) const {
  for (const v1::Candidate& candidate : task.candidates()) {
    if (candidate.agent() == agent.id()) return std::pair(candidate.value(), candidate.load());
  }
  const std::optional<double> trip = TripFromHere(agent, task);
  if (!task.has_value() || !trip || *trip == HUGE_VAL) return std::nullopt;
  const double margin = IsPinned(agent, task) ? ArrivalRadius() : 0;
  if (task.has_range() && Distance(PlaceOf(agent), PlaceOf(task)) > task.range() + margin) return std::nullopt;
  const double travel = *trip * (task.has_travel_cost() ? task.travel_cost() : task.value() / 86400);
  return std::pair((config().model() == v1::MODEL_CAPACITY ? task.value() : 0) - travel,
                   task.has_load() ? task.load() : 1);
}

bool Facts::IsComplete(const v1::Task& task, const std::set<std::string>& team) const {
  if (!task.has_value()) return true;
  for (const v1::SkillNeed& need : task.skills()) {
    const auto has_it = [&](const std::string& member) { return HasLevel(*agents_.at(member), need); };
    if (std::ranges::count_if(team, has_it) < need.count()) return false;
  }
  return team.size() >= task.min_team() && team.size() <= LargestTeam(task);
}

std::optional<double> Facts::TeamValue(const v1::Task& task, const std::set<std::string>& team) const {
  if (team.empty() || !IsComplete(task, team)) return 0;
  long double value = task.value();
  for (const std::string& member : team) {
    const auto offer = Offer(*agents_.at(member), task);
    if (!offer) return std::nullopt;
    value += offer->first;
  }
  if (!task.value_by_size().empty())
    value += task.value_by_size(std::min<int>(static_cast<int>(team.size()), task.value_by_size_size() - 1));
  int mask = 0;
  for (int i = 0; i < task.candidates_size(); ++i) mask |= team.contains(task.candidates(i).agent()) ? 1 << i : 0;
  return static_cast<double>(task.value_table().empty() ? value : value + task.value_table(mask));
}

std::optional<bool> Facts::Completes(const v1::Task& task) const {
  const std::vector<v1::Assignment> rows = RowsOf(task);
  if (rows.empty() || now() > DeadlineOf(task)) return false;
  if (config().has_rates()) return std::nullopt;
  double work = 0;
  for (const v1::Assignment& row : rows) {
    if (!row.has_end()) return false;
    const double seconds = std::min(row.end(), DeadlineOf(task)) - std::max(row.start(), now());
    work += agents_.at(row.agent())->work_rate() * std::max(0.0, seconds);
  }
  return work >= task.workload() - 1e-6 &&
         std::ranges::any_of(rows, [&](const v1::Assignment& row) { return row.start() <= DeadlineOf(task); });
}

}  // namespace muster::referee
