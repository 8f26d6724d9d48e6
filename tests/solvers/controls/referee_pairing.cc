#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "tests/solvers/controls/referee.h"

namespace muster::referee {
namespace {

// Whether each obstacle stands. Those that cannot be told are left out.
using Expected = std::map<v1::Reason, bool>;

void ExpectInTime(const Facts& facts, const v1::Pairing& pairing, double arrival, Expected& expected, Faults& faults) {
  const v1::Agent& agent = *facts.agents().at(pairing.agent());
  const v1::Task& task = *facts.tasks().at(pairing.task());
  if (facts.config().has_rates()) return;
  const bool has_deadlines = facts.config().model() == v1::MODEL_DEADLINE;
  const double end = arrival + (has_deadlines ? SecondsOfWork(agent, task) : 1);
  if (end > 1e9) return;
  if (const auto leave = facts.LeaveBy(agent, task, PlaceOf(agent))) expected[v1::REASON_SHIFT_ENDS] = end > *leave;
  if (!has_deadlines) return;
  expected[v1::REASON_TOO_LATE] = end > DeadlineOf(task);
  if (pairing.late_by() != std::max(0.0, end - DeadlineOf(task)))
    faults.push_back(absl::StrCat("it would end at ", end));
}

void ExpectByValue(const Facts& facts, const v1::Pairing& pairing, Expected& expected, Faults& faults) {
  const v1::Agent& agent = *facts.agents().at(pairing.agent());
  const v1::Task& task = *facts.tasks().at(pairing.task());
  expected[v1::REASON_OUT_OF_RANGE] = task.has_range() && facts.Distance(PlaceOf(agent), PlaceOf(task)) > task.range();
  const auto offer = facts.Offer(agent, task);
  if (!task.has_max_candidates()) expected[v1::REASON_NOT_CANDIDATE] = !task.has_value() && !offer;
  if (!offer) return void(expected.erase(v1::REASON_BUSY));
  if (std::abs(pairing.value() - offer->first) > 1e-9 * (1 + std::abs(offer->first))) {
    faults.push_back(absl::StrCat("its value is ", offer->first));
  }
  if (facts.config().model() != v1::MODEL_CAPACITY) return;
  double pinned = offer->second;
  double load = offer->second;
  for (const v1::Assignment& row : facts.RowsOf(agent)) {
    const v1::Task& other = *facts.tasks().at(row.task());
    const auto carried = facts.Offer(agent, other);
    if (!carried) return;
    load += carried->second;
    if (Facts::IsPinned(agent, other)) pinned += carried->second;
  }
  const auto fits = [&agent](double amount) { return amount <= agent.capacity() * (1 + 1e-13) + 1e-9; };
  expected[v1::REASON_TOO_HEAVY] = !fits(offer->second);
  expected[v1::REASON_PINNED_ELSEWHERE] = fits(offer->second) && !fits(pinned);
  expected[v1::REASON_BUSY] = fits(pinned) && !fits(load);
}

}  // namespace

Faults JudgePairing(const Published& published, const v1::Pairing& pairing) {
  const Facts facts(published);
  const v1::Agent& agent = *facts.agents().at(pairing.agent());
  const v1::Task& task = *facts.tasks().at(pairing.task());
  Faults faults;
  Expected expected = {{v1::REASON_OFF_DUTY, !facts.IsOnDuty(agent)},
                       {v1::REASON_FORBIDDEN, Facts::IsForbidden(agent, task)},
                       {v1::REASON_NO_SKILL, !Facts::HasSkills(agent, task)}};
  if (facts.config().model() != v1::MODEL_CAPACITY) {
    expected[v1::REASON_PINNED_ELSEWHERE] = facts.IsPinnedAnywhere(agent);
    expected[v1::REASON_BUSY] = !facts.IsPinnedAnywhere(agent) && !facts.RowsOf(agent).empty();
  }
  const std::optional<double> trip =
      facts.is_timed() || task.has_value() ? facts.TripFromHere(agent, task) : std::nullopt;
  if (trip) expected[v1::REASON_UNREACHABLE] = *trip == HUGE_VAL;
  if (trip && *trip < HUGE_VAL) {
    if (pairing.arrival() != facts.now() + *trip) faults.push_back(absl::StrCat("it is ", *trip, " s away"));
    if (facts.is_timed()) ExpectInTime(facts, pairing, facts.now() + *trip, expected, faults);
  }
  if (!facts.is_timed()) ExpectByValue(facts, pairing, expected, faults);
  for (const auto& [reason, stands] : expected) {
    if ((std::count(pairing.obstacles().begin(), pairing.obstacles().end(), reason) > 0) == stands) continue;
    faults.push_back(absl::StrCat(v1::Reason_Name(reason), stands ? " is missing" : " is untrue"));
  }
  for (const std::string& other : pairing.busy_with()) {
    if (std::ranges::count(facts.RowsOf(agent), other, &v1::Assignment::task) == 0)
      faults.push_back("it is not on " + other);
  }
  return faults;
}

}  // namespace muster::referee
