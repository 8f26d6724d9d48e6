// What is near what, in time that does not grow with the problem. Agents are filed where they were at their last
// change, which for one on its way is where its trip began; an idle one is filed at its base. Those without a place are
// near everything. Not thread-safe.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/view.h"

namespace muster::routes {

// The items of one roster, by place.
template <typename Key>
class Places {
 public:
  explicit Places(Metric metric) : metric_(metric), index_(metric) {}

  // Says whether the item is new or has moved.
  bool Put(Key key, const std::optional<Location>& place);
  void Erase(Key key);
  size_t size() const { return all_.size(); }
  const std::optional<Location>& place(Key key) const { return places_[key]; }

  // About `count` items, nearest first. `draw` picks among those that no distance tells apart.
  void Nearest(const std::optional<Location>& centre, size_t count, uint64_t draw, std::vector<Key>& found);
  // The same among those that are accepted.
  void Nearest(const std::optional<Location>& centre, size_t count, absl::FunctionRef<bool(Key)> accepts,
               std::vector<Key>& found) const;

 private:
  Metric metric_;
  SpatialIndex index_;
  IndexMap<Key, std::optional<Location>> places_;
  IndexSet<Key> all_;
  IndexSet<Key> placeless_;
  std::vector<std::pair<double, Key>> ranked_;  // Scratch.
};

class Neighbourhood {
 public:
  explicit Neighbourhood(const WorldView& world);

  // Reads the rosters' deltas, and gives the changed items in an order that does not depend on the input's.
  void Notice(std::vector<AgentIndex>& agents, std::vector<TaskIndex>& tasks);

  // Nearest first. The lists are kept for a while, so they may lack newcomers and hold items that have gone.
  std::span<const TaskIndex> TasksNear(TaskIndex task);
  std::span<const AgentIndex> AgentsNear(TaskIndex task);

  // These are worked out afresh, and are valid until the next call.
  std::span<const AgentIndex> AgentsNear(TaskIndex task, size_t count);
  std::span<const TaskIndex> TasksNear(const std::optional<Location>& place, size_t count, uint64_t draw);

  // The agents that have come on duty or gone off it since the last call, as a share of those on duty.
  double TakeTurnover();
  // The units of work spent since the last call.
  uint64_t TakeWork() { return std::exchange(work_, 0); }

 private:
  struct Lists {
    std::vector<TaskIndex> tasks;
    std::vector<AgentIndex> agents;
    // When each expires, counted in moves of that kind of item.
    uint64_t tasks_expiry = 0;
    uint64_t agents_expiry = 0;
  };

  const WorldView& world_;
  Places<AgentIndex> agents_;
  Places<TaskIndex> tasks_;
  IndexMap<AgentIndex, uint64_t> agent_keys_;
  IndexMap<TaskIndex, uint64_t> task_keys_;
  IndexMap<TaskIndex, Lists> lists_;
  uint64_t agent_moves_ = 0;
  uint64_t task_moves_ = 0;
  size_t turnover_ = 0;
  std::vector<AgentIndex> found_agents_;
  std::vector<TaskIndex> found_tasks_;
  uint64_t work_ = 0;
};

}  // namespace muster::routes
