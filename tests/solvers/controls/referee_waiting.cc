// Who waits, and whether they need to.
#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/solvers/controls/referee.h"

namespace muster::referee {
namespace {

// Work of a tier below `tier` may be given up; with 0, none.
class WaitingJudge {
 public:
  WaitingJudge(const Published& published, const Facts& facts, const v1::Task& task, uint32_t tier)
      : published_(published), facts_(facts), task_(task), tier_(tier) {}

  // Who should have it, or nothing.
  std::string Find() const {
    switch (facts_.config().model()) {
      case v1::MODEL_COALITION:
        return FindTeam();
      case v1::MODEL_CAPACITY:
        return FindRoom();
      case v1::MODEL_GROWTH:
        return FindHelp();
      default:
        return FindInTime();
    }
  }

 private:
  // A group is of the highest tier among its tasks.
  uint32_t TierOf(const v1::Task& task) const {
    uint32_t tier = task.tier();
    if (const v1::Group* group = facts_.GroupOf(task)) {
      for (const std::string& id : group->tasks()) tier = std::max(tier, facts_.tasks().at(id)->tier());
    }
    return tier;
  }

  bool CanLeave(const v1::Assignment& row) const {
    const v1::Task& task = *facts_.tasks().at(row.task());
    if (TierOf(task) >= tier_ || Facts::IsPinned(*facts_.agents().at(row.agent()), task)) return false;
    if (!facts_.is_timed() || row.start() > facts_.now()) return true;
    if (facts_.config().model() == v1::MODEL_GROWTH) return task.workload() > 1e-9;
    const bool awaits_report = row.has_end() && row.end() <= facts_.now();
    return !awaits_report && (row.start() == facts_.now() || facts_.config().interrupt_work());
  }

  bool IsSpare(const v1::Agent& agent) const {
    return facts_.MayServe(agent, task_) &&
           std::ranges::all_of(facts_.RowsOf(agent), [this](const auto& row) { return CanLeave(row); });
  }

  std::string FindTeam() const {
    if (facts_.RowsOf(task_).size() > static_cast<size_t>(task_.pinned_size()) || task_.has_max_candidates()) return "";
    std::vector<std::string> spare;
    for (const auto& [id, agent] : facts_.agents()) {
      if (IsSpare(*agent) && facts_.Offer(*agent, task_) && spare.size() < 8) spare.push_back(id);
    }
    const std::set<std::string> pinned(task_.pinned().begin(), task_.pinned().end());
    const double worth = facts_.TeamValue(task_, pinned).value_or(HUGE_VAL);
    for (size_t mask = 1; mask < size_t{1} << spare.size(); ++mask) {
      std::set<std::string> team = pinned;
      for (size_t i = 0; i < spare.size(); ++i) {
        if ((mask >> i & 1) != 0) team.insert(spare[i]);
      }
      const double gain = facts_.TeamValue(task_, team).value_or(-HUGE_VAL) - worth;
      if (facts_.IsComplete(task_, team) && gain > 1e-6 && std::abs(worth) < 1e9) return absl::StrJoin(team, "+");
    }
    return "";
  }

  std::string FindRoom() const {
    if (!facts_.RowsOf(task_).empty() || facts_.GroupOf(task_) != nullptr || task_.has_max_candidates()) return "";
    for (const auto& [id, agent] : facts_.agents()) {
      const auto offer = facts_.Offer(*agent, task_);
      if (!offer || !facts_.MayServe(*agent, task_) || offer->first + task_.delay_cost() <= 1e-6) continue;
      double load = offer->second;
      for (const v1::Assignment& row : facts_.RowsOf(*agent)) {
        if (!CanLeave(row))
          load += facts_.Offer(*agent, *facts_.tasks().at(row.task())).value_or(std::pair(0, HUGE_VAL)).second;
      }
      if (load <= agent->capacity()) return id;
    }
    return "";
  }

  // Whether a growing task is certain to be open at this time: its crew could not finish it even if it did not grow.
  bool IsOpenAt(double time) const {
    double work = 0;
    for (const v1::Assignment& row : facts_.RowsOf(task_)) {
      work += facts_.agents().at(row.agent())->work_rate() * std::max(0.0, time - std::max(row.start(), facts_.now()));
    }
    return work < task_.workload() - 1e-9;
  }

  // No agent that could end a growing task sooner may be on a lower tier; and a task should not be without any.
  std::string FindHelp() const {
    const auto& lost = published_.allocation.uncontainable();
    if (task_.workload() <= 1e-9 || std::count(lost.begin(), lost.end(), task_.id()) > 0) return "";
    for (const auto& [id, agent] : facts_.agents()) {
      if (!IsSpare(*agent) || (tier_ > 0 ? facts_.RowsOf(*agent).empty() : !facts_.RowsOf(task_).empty())) continue;
      const double arrival = facts_.now() + facts_.TripFromHere(*agent, task_).value_or(HUGE_VAL);
      if (arrival >= 1e9 || !IsOpenAt(arrival + 1)) continue;
      if (arrival + 1 < facts_.LeaveBy(*agent, task_, PlaceOf(*agent)).value_or(0)) return id;
    }
    return "";
  }

  // By when another agent would have to be at a task that is planned, to be worth turning round for.
  double MuchSooner() const {
    if (tier_ == 0 || !task_.pinned().empty() || facts_.config().switching_cost() > 0) return -1;
    double sooner = HUGE_VAL;
    for (const v1::Assignment& row : facts_.RowsOf(task_)) {
      const double noise = facts_.ArrivalRadius() / std::max(1e-9, facts_.agents().at(row.agent())->speed());
      sooner = std::min(sooner, row.start() - std::clamp(noise, 10.0, 120.0) - 2);
    }
    return sooner;
  }

  // A listed trip may beat the metric, and bring a task within reach between two events, when tiers are not judged.
  bool MayBeOnAListedTrip(const v1::Agent& agent) const {
    const std::vector<v1::Assignment> rows = facts_.RowsOf(agent);
    const v1::Location& goal = rows.empty() ? agent.base() : facts_.tasks().at(rows[0].task())->location();
    return !facts_.Trip(agent, PlaceOf(agent), &goal) && !goal.place().empty();
  }

  std::string FindInTime() const {
    const std::optional<bool> completes = facts_.Completes(task_);
    const std::vector<v1::Assignment> rows = facts_.RowsOf(task_);
    if (facts_.config().has_rates() || !completes) return "";
    // A task that has agents who cannot finish it is judged by their shifts too.
    if ((!*completes && !rows.empty()) || (facts_.EndsByReport(task_) && facts_.now() >= DeadlineOf(task_))) return "";
    const double latest = *completes ? MuchSooner() : DeadlineOf(task_);
    double work_together = 0;
    for (const auto& [id, agent] : facts_.agents()) {
      const double arrival = facts_.now() + facts_.TripFromHere(*agent, task_).value_or(HUGE_VAL);
      if (!IsSpare(*agent) || arrival > latest || MayBeOnAListedTrip(*agent)) continue;
      const double leave = facts_.LeaveBy(*agent, task_, PlaceOf(*agent)).value_or(0);
      // An agent on its way gains or loses a second by rounding.
      if (arrival + SecondsOfWork(*agent, task_) < std::min(leave, DeadlineOf(task_))) return id;
      if (agent->has_shift_end()) work_together = -HUGE_VAL;
      work_together += agent->work_rate() * std::max(0.0, DeadlineOf(task_) - arrival - 1);
    }
    return tier_ > 0 && !*completes && work_together > task_.workload() ? "a coalition" : "";
  }

  const Published& published_;
  const Facts& facts_;
  const v1::Task& task_;
  uint32_t tier_;
};

}  // namespace

Faults JudgeTiers(const Published& published) {
  const Facts facts(published);
  uint32_t lowest = 9;
  for (const auto& [id, task] : facts.tasks()) lowest = std::min(lowest, task->tier());
  Faults faults;
  for (const auto& [id, task] : facts.tasks()) {
    const std::string who = task->tier() > lowest ? WaitingJudge(published, facts, *task, task->tier()).Find() : "";
    if (!who.empty()) faults.push_back(absl::StrCat(id, " waits for lower tiers, and should have ", who));
  }
  return faults;
}

Faults JudgeIdleAgents(const Published& published) {
  const Facts facts(published);
  Faults faults;
  for (const auto& [id, task] : facts.tasks()) {
    const std::string who = WaitingJudge(published, facts, *task, 0).Find();
    if (!who.empty()) faults.push_back(absl::StrCat(id, " waits beside the idle ", who));
  }
  return faults;
}

}  // namespace muster::referee
