// Scenarios on one street, where an agent covers 1 a second.
#pragma once

#include <stdexcept>
#include <string>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/solvers/dispatch/control_room.h"

namespace muster {

// A control room in which every change has to be accepted, and the referee content.
class Street : public ControlRoom {
 public:
  explicit Street(const std::string& problem) : ControlRoom(problem) {
    if (!status().ok()) throw std::invalid_argument(status().ToString());
  }
  ~Street() { EXPECT_EQ(complaint(), ""); }

  Street& Do(const std::string& change) {
    EXPECT_EQ(Try(change), absl::OkStatus()) << change;
    return *this;
  }
  Street& RunTo(int time) { return Do(absl::StrCat("advance_clock { to: ", time, " }")); }
  Street& Add(const std::string& task) { return Do("add_task { task {" + task + "} }"); }
  Street& Tell(const std::string& agent) { return Do("update_agent { agent {" + agent + "} }"); }
  Explanation Why(const std::string& task) const { return ExplainTask(world(), task, 3).value(); }
};

inline std::string At(const std::string& id, int x, const std::string& rest = "") {
  return absl::StrCat(" id: '", id, "' location { x: ", x, " } ", rest);
}
inline std::string AgentAt(const std::string& id, int x, const std::string& rest = "") {
  return " agents {" + At(id, x, rest) + " }";
}
inline std::string TaskAt(const std::string& id, int x, const std::string& rest = "") {
  return " tasks {" + At(id, x, rest) + " }";
}
inline std::string PinOf(const std::string& agent, const std::string& task, const std::string& rest = "") {
  return absl::StrCat("set_pair { agent: '", agent, "' task: '", task, "' rule: PAIR_RULE_PINNED ", rest, " }");
}

}  // namespace muster
