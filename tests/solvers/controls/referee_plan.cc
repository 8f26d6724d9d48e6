#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "tests/solvers/controls/referee.h"

namespace muster::referee {
namespace {

void JudgeRow(const Facts& facts, const v1::Assignment& row, Faults& faults) {
  const v1::Agent& agent = *facts.agents().at(row.agent());
  const v1::Task& task = *facts.tasks().at(row.task());
  if (!facts.MayServe(agent, task)) faults.push_back(absl::StrCat(row.agent(), " may not serve ", row.task()));
  if (facts.is_timed() || facts.Offer(agent, task) || !facts.TripFromHere(agent, task)) return;
  faults.push_back(absl::StrCat(row.agent(), " is no candidate of ", row.task()));
}

// Rows of the same times are in order of id, which may not be that of the route.
bool HasTies(const std::vector<v1::Assignment>& rows) {
  return std::ranges::adjacent_find(rows, {}, &v1::Assignment::start) != rows.end();
}

bool GetsHomeLate(const Facts& facts, const v1::Agent& agent, const v1::Assignment& row, double leave) {
  const v1::Task& task = *facts.tasks().at(row.task());
  const double end = facts.config().model() == v1::MODEL_GROWTH ? facts.now() : row.has_end() ? row.end() : HUGE_VAL;
  const bool awaits_report = facts.EndsByReport(task) && (task.workload() <= 1e-6 || end <= facts.now());
  return end > leave && !awaits_report && !Facts::IsPinned(agent, task);
}

void JudgeRoute(const Facts& facts, const v1::Agent& agent, Faults& faults) {
  const std::vector<v1::Assignment> rows = facts.RowsOf(agent);
  if (HasTies(rows)) return;
  const v1::Location* place = PlaceOf(agent);
  for (size_t i = 0; i < rows.size(); ++i) {
    const v1::Assignment& row = rows[i];
    const v1::Task& task = *facts.tasks().at(row.task());
    const std::string pair = absl::StrCat(row.agent(), " at ", row.task());
    const std::optional<double> trip = facts.Trip(agent, place, PlaceOf(task));
    if (i > 0 && trip) {
      // After a task that awaits its report, the agent is expected to leave some time from now.
      const bool overruns = i == 1 && rows[0].end() <= facts.now();
      const double arrival = (overruns ? facts.now() + 1 : rows[i - 1].end()) + *trip;
      if (overruns ? row.start() < arrival : row.start() != arrival)
        faults.push_back(absl::StrCat(pair, " cannot start then"));
    }
    // A listed trip keeps its time once it is under way.
    if (i == 0 && row.start() > facts.now() && trip && task.location().place().empty() &&
        std::abs(facts.now() + *trip - row.start()) > 1) {
      faults.push_back(absl::StrCat(pair, " is ", *trip, " s away"));
    }
    if (GetsHomeLate(facts, agent, row, facts.LeaveBy(agent, task, place).value_or(HUGE_VAL))) {
      faults.push_back(absl::StrCat(pair, " gets home too late"));
    }
    const bool has_begun = i == 1 && (rows[0].start() < facts.now() || rows[0].end() <= facts.now());
    if (i > 0 && !has_begun && facts.tasks().at(rows[i - 1].task())->tier() < task.tier()) {
      faults.push_back(absl::StrCat(pair, " comes after a lower tier"));
    }
    if (task.has_location()) place = &task.location();
  }
}

void JudgeLoads(const Facts& facts, const v1::Agent& agent, Faults& faults) {
  double load = 0;
  for (const v1::Assignment& row : facts.RowsOf(agent)) {
    load += facts.Offer(agent, *facts.tasks().at(row.task())).value_or(std::pair(0, 0)).second;
  }
  if (load > agent.capacity() * (1 + 1e-9) + 1e-6) faults.push_back(absl::StrCat(agent.id(), " is overloaded"));
}

// Empty if it cannot be told.
std::optional<double> WorthOf(const Facts& facts, const v1::Task& task, Faults& faults) {
  std::set<std::string> team;
  for (const v1::Assignment& row : facts.RowsOf(task)) team.insert(row.agent());
  if (facts.config().model() == v1::MODEL_COALITION) {
    if (team.size() > static_cast<size_t>(task.pinned_size()) && !facts.IsComplete(task, team)) {
      faults.push_back(absl::StrCat(task.id(), " has an incomplete team"));
    }
    return facts.TeamValue(task, team);
  }
  if (team.size() > 1) faults.push_back(absl::StrCat(task.id(), " has two agents"));
  if (team.empty()) return -task.delay_cost();
  const auto offer = facts.Offer(*facts.agents().at(*team.begin()), task);
  return offer ? std::optional(offer->first) : std::nullopt;
}

void JudgeObjective(const Facts& facts, double published, Faults& faults) {
  long double objective = 0;
  double magnitude = 1;
  for (const auto& [id, task] : facts.tasks()) {
    const double worth = WorthOf(facts, *task, faults).value_or(NAN);
    objective += worth;
    magnitude += std::abs(worth) + task->value();
  }
  if (std::abs(objective - published) > 1e-9 * magnitude + (magnitude < 1e6 ? 0.0 : 1)) {
    faults.push_back(absl::StrCat("the objective is ", static_cast<double>(objective), ", not ", published));
  }
}

std::set<std::pair<std::string, std::string>> OrdersOf(const Facts& facts, std::set<std::string>& unclear) {
  std::set<std::pair<std::string, std::string>> orders;
  for (const auto& [id, agent] : facts.agents()) {
    const std::vector<v1::Assignment> rows = facts.RowsOf(*agent);
    if (facts.is_timed() && HasTies(rows)) unclear.insert(id);
    for (size_t i = 0; i < rows.size() && (i == 0 || !facts.is_timed()); ++i) orders.emplace(id, rows[i].task());
  }
  return orders;
}

}  // namespace

Faults JudgePlan(const Published& published) {
  const Facts facts(published);
  Faults faults;
  for (const v1::Assignment& row : published.allocation.assignments()) JudgeRow(facts, row, faults);
  const v1::Model model = facts.config().model();
  for (const auto& [id, agent] : facts.agents()) {
    if (facts.is_timed()) JudgeRoute(facts, *agent, faults);
    if (model == v1::MODEL_CAPACITY) JudgeLoads(facts, *agent, faults);
    if ((model == v1::MODEL_COALITION || model == v1::MODEL_GROWTH) && facts.RowsOf(*agent).size() > 1) {
      faults.push_back(absl::StrCat(id, " has two tasks"));
    }
  }
  for (const auto& [id, task] : facts.tasks()) {
    for (const std::string& agent : task->pinned()) {
      if (std::ranges::count(facts.RowsOf(*task), agent, &v1::Assignment::agent) != 1) {
        faults.push_back(absl::StrCat(agent, " is not at ", id, ", where it is pinned"));
      }
    }
  }
  for (const v1::Group& group : published.problem.groups()) {
    const auto served = std::count_if(group.tasks().begin(), group.tasks().end(), [&](const std::string& id) {
      return !facts.RowsOf(*facts.tasks().at(id)).empty();
    });
    if (served != 0 && served != (group.count() == 0 ? group.tasks_size() : static_cast<int>(group.count()))) {
      faults.push_back(absl::StrCat("group ", group.id(), " is served in part"));
    }
  }
  if (!facts.is_timed()) JudgeObjective(facts, published.allocation.objective(), faults);
  return faults;
}

int CountReassignments(const Published& before, const Published& after) {
  const Facts now(after);
  std::set<std::string> unclear;
  const auto old_orders = OrdersOf(Facts(before), unclear);
  const auto new_orders = OrdersOf(now, unclear);
  if (!unclear.empty()) return -1;
  return static_cast<int>(std::ranges::count_if(old_orders, [&](const auto& order) {
    return now.agents().contains(order.first) && now.tasks().contains(order.second) && !new_orders.contains(order);
  }));
}

}  // namespace muster::referee
