// What a model is. A new one is a folder that offers a ModelType, and a line in registry.cc.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "solvers/world/solver.h"

namespace muster {

class Explainer;
class TierCheck;

// A pin that a batch asks for, in the problem as the changes before it leave it. Places have been turned into
// locations.
struct PinRequest {
  const Problem& problem;  // For the config and the time; its rosters are as before the batch.
  const AgentSpec& agent;
  const TaskSpec& task;  // Its `pinned` already names the agent.
  std::span<const TaskSpec* const> other_pins;
  Traveller traveller;
  std::optional<Location> position;
  std::optional<Location> destination;
  std::optional<Location> base;
  std::function<std::optional<Location>(const NamedLocation&)> locate;  // For any other.

  Seconds Trip() const { return traveller.Trip(position, destination); }
  absl::Status CheckReach() const {
    return Trip() < kNever ? absl::OkStatus() : absl::FailedPreconditionError("cannot reach the task");
  }
};

struct ModelType {
  Model model = {};
  ModelTraits traits;
  std::unique_ptr<Rules> (*make_rules)(State&) = nullptr;
  // Refuses a new pin that the agent could not follow. Duty and skills have been checked. The message goes after the
  // agent's name.
  absl::Status (*check_pin)(const PinRequest&) = nullptr;
  // Null if the rules keep the tiers themselves.
  std::unique_ptr<TierCheck> (*make_tier_check)(const WorldView&) = nullptr;
  const Explainer* explainer = nullptr;
  std::vector<SolverType> solvers;  // The first is the default.
};

// Defined in registry.cc, which is the one place that lists the models.
const ModelType& TypeOf(Model model);

}  // namespace muster
