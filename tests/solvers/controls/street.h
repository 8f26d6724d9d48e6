// Problems in text format whose places are metres along one street, and whose units go 10 m/s.
#pragma once

#include <string>

#include "tests/solvers/controls/desk.h"

namespace muster::street {

inline constexpr const char* kReported = "config { completion: COMPLETION_REPORTED } ";

inline std::string Unit(const std::string& id, double x, const std::string& more = "") {
  return absl::StrCat("agents { id: '", id, "' location { x: ", x, " } speed: 10 ", more, " } ");
}

inline std::string Job(const std::string& id, double x, const std::string& more = "") {
  return absl::StrCat("tasks { id: '", id, "' location { x: ", x, " } ", more, " } ");
}

// What makes a task of the model that one agent can serve, and that is worth a long trip.
inline std::string Work(Model model) {
  return model == Model::kDeadline ? "workload: 600 deadline: 86400 "
         : model == Model::kGrowth ? "workload: 600 growth { curve: CURVE_POWER coefficient: 0.0001 exponent: 1 } "
                                   : "value: 100 travel_cost: 0.01 ";
}

// Turns a Unit or a Job into the change that adds it.
inline std::string Add(const std::string& item) {
  return item[0] == 'a' ? "add_agent { agent" + item.substr(6) + "}" : "add_task { task" + item.substr(5) + "}";
}

inline std::string Report(const std::string& agent, double x, double y = 0) {
  return absl::StrCat("update_agent { agent { id: '", agent, "' location { x: ", x, " y: ", y, " } } }");
}

inline std::string To(int time) { return absl::StrCat("advance_clock { to: ", time, " }"); }

inline std::string Place(const std::string& id, double x) {
  return absl::StrCat("places { id: '", id, "' location { x: ", x, " } } ");
}

// A negative time is unreachable.
inline std::string Road(const std::string& origin, const std::string& destination, int seconds) {
  return absl::StrCat("travel_times { origin: '", origin, "' destination: '", destination, "' ",
                      seconds < 0 ? "unreachable: true" : absl::StrCat("seconds: ", seconds), " } ");
}

// The agents of a task, like "a b".
inline std::string CrewOf(const Desk& desk, const std::string& task) {
  std::vector<std::string> agents;
  for (const Assignment& row : desk.world().allocation().Assignments()) {
    if (row.task == task) agents.push_back(row.agent);
  }
  return absl::StrJoin(agents, " ");
}

}  // namespace muster::street
