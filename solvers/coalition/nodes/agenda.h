// The queue of nodes that wait for a turn, with the limits that make a repair end and keep it near its change.
//
// A node that a change touches is always admitted to the repair. A node that a message wakes is admitted while
//
//   the links of the woken nodes admitted so far < reach + 8 * the links of the touched nodes.
//
// A woken node gets no more than `turns` turns after each notice. A node that is refused still receives its messages,
// and acts on them in the next repair that wakes it.
#pragma once

#include <deque>
#include <limits>
#include <vector>

#include "solvers/coalition/nodes/links.h"
#include "solvers/world/solver.h"

namespace muster::nodes {

struct Limits {
  // The parameters that set them.
  static std::vector<ParameterSpec> Specs(int default_turns);
  static Limits From(const Parameters& parameters);

  uint32_t turns = std::numeric_limits<uint32_t>::max();
  int64_t reach = 0;
};

// First in, first out; a node waits at most once. Not thread-safe.
class Agenda {
 public:
  explicit Agenda(const Links& links, Limits limits = {}) : links_(links), limits_(limits), room_(limits.reach) {}

  // A notice has come: every node has its turns again.
  void Renew() { ++notice_; }
  // The repair is over: the next starts with nobody let in.
  void Close();

  // For a node that the change touches, or that must answer whatever the limits.
  void Require(Node node);
  // For any other.
  void Wake(Node node);

  bool empty() const { return queue_.empty(); }
  size_t size() const { return queue_.size(); }
  Node Take();
  // Those taken since the last notice.
  uint32_t turns(Node node) const { return entries_[node].notice == notice_ ? entries_[node].turns : 0; }

 private:
  struct Entry {
    uint64_t repair = 0;  // The last that let it in.
    uint64_t notice = 0;  // The one that `turns` counts from.
    uint32_t turns = 0;
    bool waiting = false;
  };

  void Enqueue(Node node);

  const Links& links_;
  const Limits limits_;
  int64_t room_;
  uint64_t repair_ = 1;
  uint64_t notice_ = 1;
  IndexMap<Node, Entry> entries_;
  std::deque<Node> queue_;
};

}  // namespace muster::nodes
