// Who can reach a place soonest: by travel time, not by distance.
//
// Agents are filed in one R-tree for each class of speed, whose members differ by less than a factor of two, so that a
// fast agent far off is found beside slow ones nearby. Listed times follow no geometry, so for a named place every
// agent that has them is asked.
//
// Cost of a query: one of each tree, and a look-up for each agent with listed times. Not thread-safe.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/index.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/travel/traveller.h"

namespace muster {

class ReachIndex {
 public:
  struct Reach {
    double seconds = 0;
    double distance = 0;
    AgentIndex agent;
  };

  explicit ReachIndex(Metric metric) : metric_(metric) {}

  const IndexSet<AgentIndex>& agents() const { return agents_; }
  // No agent that was ever put is faster.
  double top_speed() const { return top_speed_; }

  // Says whether the agent is new or has changed. It has to be put again when its table goes.
  bool Put(AgentIndex agent, const std::optional<Location>& position, const Traveller& traveller);
  void Erase(AgentIndex agent);

  // Up to `count` accepted agents that have a way there, the soonest first. Within a class of speed it takes the
  // nearest. Agents without a location are there at once, as all are at a place without one; `draw` picks among those.
  // The answer is valid until the next query.
  const std::vector<Reach>& Soonest(const std::optional<Location>& place, size_t count, uint64_t draw,
                                    absl::FunctionRef<bool(AgentIndex)> accepts);

  // Visits at least every agent that is within both limits of the place, once and in no order.
  void Within(const std::optional<Location>& place, double seconds, double distance,
              absl::FunctionRef<void(AgentIndex)> visit) const;

 private:
  struct Entry {
    std::optional<Location> position;
    Waypoint waypoint;
    Traveller traveller;
  };
  struct SpeedClass {
    explicit SpeedClass(Metric metric) : places(metric) {}

    SpatialIndex places;
    double top_speed = 0;
    size_t size = 0;
  };

  static int ClassOf(const Traveller& traveller);
  bool GoesByTable(AgentIndex agent, const Location& place) const {
    return place.behind.place != 0 && listed_.contains(agent);
  }

  Metric metric_;
  IndexMap<AgentIndex, Entry> entries_;
  IndexSet<AgentIndex> agents_;
  IndexSet<AgentIndex> placeless_;
  IndexSet<AgentIndex> listed_;  // Those with a table, and a landmark by which to reach it.
  std::map<int, SpeedClass> classes_;
  double top_speed_ = 0;
  std::vector<Reach> found_;
};

}  // namespace muster
