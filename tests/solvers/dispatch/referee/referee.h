// Follows a live dispatch instance, and says where it breaks a rule of the API.
//
// It keeps its own record of what has been done and spent. It has to see the instance after each batch of changes and
// at each event of the clock. After a complaint it is of no more use.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solvers/problem/change.h"
#include "tests/solvers/dispatch/referee/facts.h"

namespace muster::dispatch_referee {

class Referee {
 public:
  // Call with a batch that has been accepted, before the next Look.
  void Hear(const Batch& batch);
  // Takes the world's outcomes and finished stays. Returns the first complaint, or nothing.
  std::string Look(World& world);

  // How often each sort of thing has been seen, so that a test can tell that its changes reach them.
  const std::map<std::string, int>& seen() const { return seen_; }
  const Roads& roads() const { return roads_; }

 private:
  using Crew = Scene::Crew;

  // An agent's work at a task, once it has begun.
  struct Part {
    uint16_t need = 0;
    Seconds start = 0;
    Seconds end = 0;
    bool is_carrying = false;
    bool is_over = false;
  };
  struct TaskRecord {
    Seconds since = 0;
    std::map<std::string, Part> parts;  // By agent.
    std::set<std::string> loaded;       // The agents that have set out with it as a delivery.
    std::set<std::string> aboard;       // Those of them that have had a stop for it ever since.
    Window bounds;                      // From completed predecessors.
    bool has_changed = false;           // The caller has updated it since its work began.
  };
  struct AgentRecord {
    Seconds busy = 0;
    Seconds latest_shift_start = 0;  // A break that was due before it is not owed.
    bool has_served = false;
    bool stands_idle = true;  // It has had no stop since the clock last moved.
    NamedNumbers peaks;       // Of its loads so far, as if it had none of the deliveries that are still to make.
  };

  template <typename... Words>
  void Require(bool holds, const Words&... words) {
    if (!holds && complaint_.empty()) complaint_ = absl::StrCat("at ", scene_.now, ": ", words...);
  }
  Seconds Trip(const Crew& agent, const Spot& from, const Spot& to) const {
    return roads_.Trip(*world_, agent.spec, from, to);
  }
  static std::span<const Assignment> Planned(const Crew& agent) {
    return std::span(agent.rows).subspan(agent.has_begun && !agent.rows.empty() ? 1 : 0);
  }
  static const Assignment* NextStop(std::span<const Assignment> rows);
  bool IsOnDuty(const Crew& agent) const;
  // Whether there may be stops that no trip leads to.
  bool MayBeCutOff(const Crew& agent) const { return agent.spec.speed == 0 || roads_.has_gaps(); }
  bool IsReported(const TaskSpec& task) const;
  std::vector<const Assignment*> PlannedWork(const std::string& task) const;

  // In referee.cc: what has happened since the last look.
  void FollowAgent(const Crew& before, std::span<const Assignment> finished);
  void FollowStart(const Crew& agent, const Assignment& row);
  void FollowEnd(const Assignment& row);
  void FollowDeliveries(const Crew& before);
  void FollowLoss(const Crew& before);
  void FollowOutcome(const Outcome& outcome);
  void CheckKeptWork(const Crew& before, std::span<const Assignment> finished);
  void CheckObjective();

  // In referee_routes.cc.
  void CheckRoute(const Crew& agent);
  void CheckStop(const Crew& agent, const Assignment& row);
  void CheckReturn(const Crew& agent, const Spot& from, Seconds free_at, std::span<const Assignment> breaks);
  void CheckBreaks(const Crew& agent);
  void CheckLoads(const Crew& agent);
  void CheckFirstStops(const Crew& agent);
  // Whether the agent makes the stop even if that passes a limit.
  bool IsBinding(const Crew& agent, const Assignment& row) const;
  bool HasBindingStop(const Crew& agent) const;

  // In referee_tasks.cc.
  void CheckCrew(const TaskSpec& task);
  void CheckLags(const TaskSpec& task);
  void CheckPins(const TaskSpec& task);
  void CheckWaiting(const TaskSpec& task);
  bool CouldServeAlone(const Crew& agent, const TaskSpec& task, uint16_t need) const;

  const World* world_ = nullptr;
  Roads roads_;
  Scene before_;
  Scene scene_;
  std::map<std::string, TaskRecord> tasks_;
  std::map<std::string, AgentRecord> agents_;
  double spent_ = 0;
  bool is_spent_known_ = true;
  // What the changes since the last look have named.
  std::set<std::string> changed_tasks_;
  std::set<std::string> changed_agents_;
  std::set<std::string> completed_tasks_;
  std::string complaint_;
  std::map<std::string, int> seen_;
};

}  // namespace muster::dispatch_referee
