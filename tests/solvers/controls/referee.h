// Judges what an instance publishes by the manual alone. It reads the API's messages, and shares no code with the
// rules, the checks or the solvers: it has its own distances, trips, work and values.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "muster/v1/allocation.pb.h"
#include "muster/v1/explanation.pb.h"
#include "muster/v1/problem.pb.h"

namespace muster::referee {

// What a caller can know of an instance.
struct Published {
  v1::Problem problem;  // As GetInstance gives it.
  v1::Allocation allocation;
  std::map<std::string, double> heard_at;  // When the caller last added or updated each agent.
};

// A sentence for each thing that is wrong.
using Faults = std::vector<std::string>;

// Rows that break a rule, times that do not add up, and an objective that is not theirs.
Faults JudgePlan(const Published& published);
// Tasks that wait for the sake of lower tiers.
Faults JudgeTiers(const Published& published);
// Tasks without any agent that an idle one could serve alone, to some gain.
Faults JudgeIdleAgents(const Published& published);
// Obstacles and figures of a pair that are untrue, or missing.
Faults JudgePairing(const Published& published, const v1::Pairing& pairing);
// The agents that have lost a task which is still open: in the timed models, the one in hand. Negative if the
// order of a route cannot be told.
int CountReassignments(const Published& before, const Published& after);

// What the functions above look things up in.
class Facts {
 public:
  explicit Facts(const Published& published);

  const v1::Config& config() const { return published_.problem.config(); }
  bool is_timed() const { return config().model() == v1::MODEL_DEADLINE || config().model() == v1::MODEL_GROWTH; }
  double now() const { return published_.allocation.time(); }
  const std::map<std::string, const v1::Agent*>& agents() const { return agents_; }
  const std::map<std::string, const v1::Task*>& tasks() const { return tasks_; }  // Released ones.
  // In order of start.
  std::vector<v1::Assignment> RowsOf(const v1::Agent& agent) const;
  std::vector<v1::Assignment> RowsOf(const v1::Task& task) const;
  const v1::Group* GroupOf(const v1::Task& task) const;

  bool IsOnDuty(const v1::Agent& agent) const;
  static bool HasSkills(const v1::Agent& agent, const v1::Task& task);
  static bool IsForbidden(const v1::Agent& agent, const v1::Task& task);
  static bool IsPinned(const v1::Agent& agent, const v1::Task& task);
  bool IsPinnedAnywhere(const v1::Agent& agent) const;
  bool MayServe(const v1::Agent& agent, const v1::Task& task) const;
  bool EndsByReport(const v1::Task& task) const;

  double ArrivalRadius() const;
  // Null stands for no location.
  double Distance(const v1::Location* from, const v1::Location* to) const;
  // Infinite if there is no way. Empty where it depends on the named places that an agent has left or is heading for,
  // which are not published.
  std::optional<double> Trip(const v1::Agent& agent, const v1::Location* from, const v1::Location* to) const;
  std::optional<double> TripFromHere(const v1::Agent& agent, const v1::Task& task) const;
  // When an agent that goes there from `from` has to leave the task.
  std::optional<double> LeaveBy(const v1::Agent& agent, const v1::Task& task, const v1::Location* from) const;

  // Untimed models: the value and the load of a candidate; empty if the agent could not be one, or that cannot be told.
  std::optional<std::pair<double, double>> Offer(const v1::Agent& agent, const v1::Task& task) const;
  // Coalition model: empty if that cannot be told. An incomplete team is worth 0.
  std::optional<double> TeamValue(const v1::Task& task, const std::set<std::string>& team) const;
  bool IsComplete(const v1::Task& task, const std::set<std::string>& team) const;
  // Deadline model: whether the rows complete the task; empty where the rates are not additive.
  std::optional<bool> Completes(const v1::Task& task) const;

 private:
  const Published& published_;
  std::map<std::string, const v1::Agent*> agents_;
  std::map<std::string, const v1::Task*> tasks_;
};

template <typename Item>
const v1::Location* PlaceOf(const Item& item) {
  return item.has_location() ? &item.location() : nullptr;
}

// The whole seconds that an agent needs for a task of the deadline model alone; infinite if it never ends.
double SecondsOfWork(const v1::Agent& agent, const v1::Task& task);
double DeadlineOf(const v1::Task& task);

}  // namespace muster::referee
