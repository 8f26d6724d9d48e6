// The few edits that a world knows. Every kind of change is turned into these, by batch_check.cc.
//
// An edit has been checked, and cannot fail. It points into the batch that it came from.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "solvers/problem/change.h"

namespace muster {
namespace edit {

struct InsertAgent {
  AgentSpec* agent;  // It is moved from.
};

struct PatchAgent {
  const UpdateAgent* update;
};

// With its offers, pins and forbidden pairs.
struct EraseAgent {
  std::string id;
};

// Makes the agent the last listed candidate of a task.
struct InsertOffer {
  std::string agent;
  const Candidacy* candidacy;
};

struct InsertTask {
  TaskSpec* task;  // It is moved from.
};

struct PatchTask {
  const UpdateTask* update;
};

// A group goes with its last task.
struct EraseTask {
  std::string id;
  bool is_done = false;  // It then leaves an outcome.
};

struct InsertGroup {
  const GroupSpec* group;
};

struct SetGroupCount {
  std::string id;
  uint32_t count = 0;
};

struct EraseGroup {
  std::string id;
};

struct ChooseSolver {
  const SolverChoice* choice;
};

struct PatchTravel {
  const TravelSpec* change;
};

struct PatchCosts {
  const Costs* costs;
};

struct AdoptRoute {
  const RouteSpec* route;
};

}  // namespace edit

using Edit = std::variant<edit::InsertAgent, edit::PatchAgent, edit::EraseAgent, edit::InsertOffer, edit::InsertTask,
                          edit::PatchTask, edit::EraseTask, edit::InsertGroup, edit::SetGroupCount, edit::EraseGroup,
                          edit::ChooseSolver, edit::PatchTravel, edit::PatchCosts, edit::AdoptRoute>;

// A batch that has passed its checks. It holds for the world as it was then.
struct CheckedBatch {
  std::vector<Edit> edits;
  std::optional<Seconds> clock_target;

  // What the edits point into. Moving these moves none of their items.
  Batch batch;
  std::vector<std::unique_ptr<UpdateTask>> derived_updates;
  std::vector<std::unique_ptr<SolverChoice>> solver_choices;  // The last stands.
};

}  // namespace muster
