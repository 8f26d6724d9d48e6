// The base of the capacity model's message-passing solvers. They work on Holdings in small steps, and propose once they
// are quiet: no message is in flight and no node has anything to do. The paper's experiments drive them a round at a
// time instead.
#pragma once

#include <deque>
#include <memory>

#include "solvers/capacity/holdings.h"
#include "solvers/world/solver.h"

namespace muster::capacity {

// Not thread-safe.
class Protocol : public Solver {
 public:
  explicit Protocol(const SolverContext& context)
      : problem_(context.view().problem()), meter_(context.meter), holdings_(context.view()) {}

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) final;
  // Proposes what is held, unless the standing allocation is better. The work in hand goes on after the next notice.
  void Conclude(Proposal& proposal) override;

  virtual bool quiet() const = 0;
  // Delivers one message, or lets one node act. Work charges the budget for the checks and messages that the meter
  // counts, so Step charges only for other work.
  virtual void Step(Budget& budget) = 0;
  // What happens in one time step of the paper's simulator.
  virtual void Round() = 0;

  Holdings& holdings() { return holdings_; }

 protected:
  const Problem& problem_;
  Meter& meter_;
  Holdings holdings_;
};

// Nodes that have something to do, first come first served, each at most once. Not thread-safe.
template <typename Key>
class Agenda {
 public:
  bool empty() const { return queue_.empty(); }
  void Add(Key key) {
    if (waiting_.insert(key)) queue_.push_back(key);
  }
  // It may have left the problem since.
  Key Take() {
    const Key key = queue_.front();
    queue_.pop_front();
    waiting_.erase(key);
    return key;
  }

 private:
  std::deque<Key> queue_;
  IndexSet<Key> waiting_;
};

// Counts a node's moves or attempts since the last notice. Limits on these counts are what makes every repair end.
class Allowance {
 public:
  // `epoch` counts notices.
  size_t used(uint64_t epoch) const { return epoch == epoch_ ? used_ : 0; }
  void Use(uint64_t epoch) {
    used_ = used(epoch) + 1;
    epoch_ = epoch;
  }

 private:
  uint64_t epoch_ = 0;
  size_t used_ = 0;
};

}  // namespace muster::capacity
