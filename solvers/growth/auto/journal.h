#pragma once

#include <utility>
#include <vector>

#include "solvers/base/index.h"

namespace muster::growth {

// An IndexMap with an undo log. Not thread-safe.
template <typename Key, typename Value>
class Journal {
 public:
  const Value& operator[](Key key) const { return values_[key]; }
  // Invalidates references if the key is new.
  Value& Edit(Key key) {
    Value& value = values_[key];
    edits_.emplace_back(key, value);
    return value;
  }

  // Each edit since the last Forget, with the value before it.
  const std::vector<std::pair<Key, Value>>& edits() const { return edits_; }
  // Undoes the latest edits, until only the first `count` remain.
  void UndoTo(size_t count) {
    for (; edits_.size() > count; edits_.pop_back()) values_[edits_.back().first] = edits_.back().second;
  }
  void Forget() { edits_.clear(); }

 private:
  IndexMap<Key, Value> values_;
  std::vector<std::pair<Key, Value>> edits_;
};

}  // namespace muster::growth
