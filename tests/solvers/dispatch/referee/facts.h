// What the referee knows of a dispatch instance, and what the API's comments say that it means. Nothing in this folder
// uses solvers/dispatch.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "solvers/problem/saved.h"
#include "solvers/world/world.h"

namespace muster::dispatch_referee {

using Spot = std::optional<Location>;

// An instance at one moment, as it would be described and stored.
struct Scene {
  struct Crew {
    AgentSpec spec;  // With its position now.
    Seconds heard_at = 0;
    bool has_begun = false;  // Its first row.
    std::optional<Seconds> set_out_at;
    Seconds departs_at = 0;
    std::vector<Assignment> rows;
  };

  Scene() = default;
  explicit Scene(const World& world);

  Config config;
  Seconds now = 0;
  double objective = 0;
  std::map<std::string, Crew> agents;
  std::map<std::string, TaskSpec> tasks;  // The released ones.
};

// Trips by the caller's matrices, and otherwise by the metric.
class Roads {
 public:
  void Learn(const TravelSpec& change);
  bool empty() const { return listed_.empty(); }
  // Whether some trip has been unreachable, or some place has no coordinates.
  bool has_gaps() const { return has_gaps_; }
  // kNever if there is no way. Only for an agent that is between two named places does this ask the world.
  Seconds Trip(const World& world, const AgentSpec& agent, const Spot& from, const Spot& to) const;

 private:
  std::map<std::tuple<std::string, std::string, std::string>, Seconds> listed_;  // By profile, origin, destination.
  bool has_gaps_ = false;
};

const Spot& SpotOf(const TaskSpec& task, VisitRole role);
Seconds DurationOf(const TaskSpec& task, VisitRole role);
std::span<const Window> WindowsOf(const TaskSpec& task, VisitRole role);
// The first time from `time` on at which a window is open; kNever if there is none.
Seconds OpenAt(std::span<const Window> windows, Seconds time);
Seconds LastClose(std::span<const Window> windows);

// The places of a crew, as the indices of their needs.
std::vector<uint16_t> PlacesOf(const TaskSpec& task);
bool IsQualified(const AgentSpec& agent, const TaskSpec& task, size_t need);
bool IsForbidden(const AgentSpec& agent, const TaskSpec& task);

// The unnamed load or capacity has the empty name.
NamedNumbers LoadsOf(const TaskSpec& task);
NamedNumbers CapacitiesOf(const AgentSpec& agent);
double AmountOf(const NamedNumbers& amounts, const std::string& name);

// `since` is when the task was added or released.
double CostOfStart(const Config& config, const TaskSpec& task, Seconds since, Seconds start);
// What `driving` and `working` add for an agent that has been busy for `busy` seconds.
double CostOfEffort(const Config& config, const AgentSpec& agent, Seconds busy, Seconds driving, Seconds working);
double CostOfUse(const Config& config, const AgentSpec& agent);

}  // namespace muster::dispatch_referee
