#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/base/index.h"
#include "solvers/base/random.h"

namespace muster {

// What happened to the items of a roster since its reader last looked. Read `removed` first: an index that is in both
// sets is a newcomer in a reused slot. `removed` may name an item that came and went unseen.
template <typename Key>
struct RosterDelta {
  IndexSet<Key> removed;
  IndexSet<Key> changed;  // Added or updated, and still there.

  bool empty() const { return removed.empty() && changed.empty(); }
  void clear() {
    removed.clear();
    changed.clear();
  }
};

// The agents, tasks or groups of a problem: found by id, addressed by index. An Item has an `id`, a `key` and a
// `serial`.
template <typename Key, typename Item>
class Roster {
 public:
  // None if the id is unknown.
  Key Find(const std::string& id) const {
    const auto found = by_id_.find(id);
    return found == by_id_.end() ? Key() : found->second;
  }
  const Item& operator[](Key index) const { return items_[index.slot()]; }
  // For changing what is stored of an item. The solver hears of it only through Touch.
  Item& Edit(Key index) {
    if (tracks_unsaved_) unsaved_.insert(index);
    return items_[index.slot()];
  }
  // For changing what is worked out from the rest.
  Item& Annotate(Key index) { return items_[index.slot()]; }

  bool contains(Key index) const { return live_.contains(index); }
  bool empty() const { return live_.empty(); }
  size_t size() const { return live_.size(); }
  // Every index is below this.
  size_t slots() const { return items_.size(); }
  auto begin() const { return live_.begin(); }
  auto end() const { return live_.end(); }

  // Oldest first.
  std::vector<Key> InOrder() const { return Sorted(live_); }

  Key Add(Item item) {
    Key index(items_.size());
    if (free_.empty()) {
      items_.emplace_back();
    } else {
      index = free_.back();
      free_.pop_back();
    }
    item.key = StableHash(item.id);
    item.serial = added_++;
    by_id_.emplace(item.id, index);
    Edit(index) = std::move(item);
    live_.insert(index);
    Touch(index);
    return index;
  }

  void Remove(Key index) {
    by_id_.erase(items_[index.slot()].id);
    if (tracks_unsaved_) removed_ids_.push_back(items_[index.slot()].id);
    unsaved_.erase(index);
    items_[index.slot()] = Item();
    live_.erase(index);
    free_.push_back(index);
    delta_.changed.erase(index);
    delta_.removed.insert(index);
  }

  void Touch(Key index) { delta_.changed.insert(index); }
  const RosterDelta<Key>& delta() const { return delta_; }
  void ClearDelta() { delta_.clear(); }
  // Makes the delta describe the whole roster, for a reader that knows nothing.
  void ResetDelta() {
    delta_.clear();
    for (const Key index : live_) Touch(index);
  }

  // From now on, keeps note of what is removed and edited.
  void TrackUnsaved() { tracks_unsaved_ = true; }
  bool HasUnsaved() const { return !removed_ids_.empty() || !unsaved_.empty(); }
  // The ids removed and the items edited, oldest first, since the last call.
  std::pair<std::vector<std::string>, std::vector<Key>> TakeUnsaved() {
    std::pair unsaved(std::exchange(removed_ids_, {}), Sorted(unsaved_));
    unsaved_.clear();
    return unsaved;
  }

 private:
  std::vector<Key> Sorted(const IndexSet<Key>& set) const {
    std::vector<Key> keys(set.begin(), set.end());
    std::ranges::sort(keys, {}, [this](Key index) { return items_[index.slot()].serial; });
    return keys;
  }

  std::vector<Item> items_;
  IndexSet<Key> live_;
  std::vector<Key> free_;
  absl::flat_hash_map<std::string, Key> by_id_;
  RosterDelta<Key> delta_;
  uint64_t added_ = 0;
  bool tracks_unsaved_ = false;
  IndexSet<Key> unsaved_;
  std::vector<std::string> removed_ids_;
};

}  // namespace muster
