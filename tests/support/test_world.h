#pragma once

#include <map>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "solvers/world/changes/batch_check.h"
#include "solvers/world/world.h"

namespace muster {

inline void PrintTo(const Assignment& a, std::ostream* out) {
  *out << a.agent << " at " << a.task << " " << a.start << ".." << a.end;
}

inline Assignment Row(std::string agent, std::string task, Seconds start = 0, Seconds end = 0) {
  return {.agent = std::move(agent), .start = start, .end = end, .task = std::move(task)};
}

// A world without a solver: the test makes the changes and the proposals, by id.
class TestWorld : public World {
 public:
  explicit TestWorld(const Config& config = {}) : World(config) {}

  absl::Status Try(std::vector<Change> changes) {
    absl::StatusOr<CheckedBatch> checked = CheckBatch(*this, {.changes = std::move(changes)});
    if (!checked.ok()) return checked.status();
    Apply(*std::move(checked));
    return absl::OkStatus();
  }
  void Do(std::vector<Change> changes) { ASSERT_EQ(Try(std::move(changes)), absl::OkStatus()); }

  absl::Status Propose(const std::map<std::string, std::vector<std::string>>& lists) {
    Proposal proposal;
    for (const auto& [agent, ids] : lists) {
      std::vector<TaskIndex> tasks;
      for (const std::string& id : ids) tasks.push_back(task(id));
      proposal.Assign(problem().agents.Find(agent), tasks);
    }
    return Commit(proposal).status();
  }
  void Assign(const std::map<std::string, std::vector<std::string>>& lists) {
    ASSERT_EQ(Propose(lists), absl::OkStatus());
  }

  void RunTo(Seconds time) {
    while (now() < time) AdvanceTo(std::min(time, NextEvent()));
  }

  AgentIndex agent(const std::string& id) const { return problem().agents.Find(id); }
  TaskIndex task(const std::string& id) const { return problem().tasks.Find(id); }
  std::vector<Assignment> rows() const { return allocation().Assignments(); }
};

}  // namespace muster
