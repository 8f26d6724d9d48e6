// The Hungarian method, by shortest augmenting paths, for a problem in which every task takes at most one agent.
//
// That is an assignment problem, and where many agents are nearly equal, as at a station, an auction needs long to
// settle it. This finds the optimum, and prices p[a] >= 0 that prove it. Tasks are added one at a time, each by
// Dijkstra's algorithm over the reduced costs surplus[t] + p[a] - value(t, a). A path ends at a free agent, or with a
// task going unserved at the cost of its surplus.
//
// Cost of a step: at most every edge, and usually those of a few tasks. It gives up after a fixed multiple of the
// edges. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster::coalition {

class Hungarian {
 public:
  enum class State { kIdle, kWorking, kSolved, kGivenUp };

  explicit Hungarian(const WorldView& world) : world_(world), problem_(world.problem()) {}

  // Says whether the problem is of this kind. It must then stay as it is until Stop.
  bool Begin();
  // Adds one task, and returns the edges that it has weighed.
  uint64_t Step();
  void Stop() { state_ = State::kIdle; }
  State state() const { return state_; }

  // These are for a problem that is solved. Nothing is proposed unless it gains.
  void Propose(Proposal& proposal) const;
  double price(AgentIndex agent) const { return columns_[agent].price; }

 private:
  struct Arc {
    AgentIndex agent;
    double value = 0;
  };
  struct Row {
    TaskIndex task;
    std::vector<Arc> arcs;  // Those of a positive value.
    Arc held;
  };
  struct Column {
    double price = 0;
    size_t row = kNone;  // That has it.
    // Of the search for the row `visit` - 1.
    size_t visit = 0;
    bool is_final = false;
    double distance = 0;
    size_t reached_from = 0;
    double reached_value = 0;
  };
  static constexpr size_t kNone = SIZE_MAX;

  void Load(Row& row) const;
  // Relaxes the arcs of a row whose surplus plus distance is `base`.
  void Scan(size_t row, double base);
  // Passes each agent of the path that ends at `agent` to the row before it.
  void Augment(AgentIndex agent);

  const WorldView& world_;
  const Problem& problem_;
  State state_ = State::kIdle;
  std::vector<Row> rows_;
  size_t next_ = 0;
  IndexMap<AgentIndex, Column> columns_;
  int64_t allowance_ = 0;  // Of edges.
  // Scratch.
  std::vector<std::pair<double, AgentIndex>> heap_;
  std::vector<AgentIndex> final_;
};

}  // namespace muster::coalition
