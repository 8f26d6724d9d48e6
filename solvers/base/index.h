// Dense, typed indices, and the flat containers that they address.
#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

namespace muster {

// The slot of an agent, task or group. Slots of removed ones are reused. A default index stands for "none".
template <typename Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(size_t slot) : slot_(static_cast<uint32_t>(slot)) {}

  constexpr size_t slot() const { return slot_; }
  constexpr explicit operator bool() const { return slot_ != kNone; }
  constexpr auto operator<=>(const Index&) const = default;  // NOLINT(modernize-use-nullptr)

  template <typename Hasher>
  friend Hasher AbslHashValue(Hasher hasher, Index index) {
    return Hasher::combine(std::move(hasher), index.slot_);
  }

 private:
  static constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();
  uint32_t slot_ = kNone;
};

using AgentIndex = Index<struct AgentTag>;
using TaskIndex = Index<struct TaskTag>;
using GroupIndex = Index<struct GroupTag>;

// A value for each index. Writing grows it, which invalidates references; an index never written reads as Value().
template <typename Key, typename Value>
class IndexMap {
 public:
  Value& operator[](Key key) {
    if (key.slot() >= cells_.size()) [[unlikely]]
      Grow(key.slot());
    return cells_[key.slot()].value;
  }
  const Value& operator[](Key key) const {
    if (key.slot() < cells_.size()) [[likely]]
      return cells_[key.slot()].value;
    static const Value absent{};
    return absent;
  }
  // One more than the highest slot written.
  size_t size() const { return cells_.size(); }

 private:
  struct Cell {  // Keeps std::vector<bool> away.
    Value value{};
  };
  [[gnu::noinline]] void Grow(size_t slot) {
    // A solver's mistake, which its engine reports. Growing to that slot would take the whole server's memory.
    if (slot >= std::numeric_limits<uint32_t>::max()) throw std::logic_error("an index that names nothing was used");
    cells_.resize(slot + 1);
  }

  std::vector<Cell> cells_;
};

// A set with constant-time updates, which iterates and clears in time proportional to its size. Its order depends only
// on the sequence of updates.
template <typename Key>
class IndexSet {
 public:
  bool contains(Key key) const { return places_[key] != 0; }
  bool empty() const { return keys_.empty(); }
  size_t size() const { return keys_.size(); }
  Key operator[](size_t place) const { return keys_[place]; }
  auto begin() const { return keys_.begin(); }
  auto end() const { return keys_.end(); }

  // Returns whether the key is new.
  bool insert(Key key) {
    if (contains(key)) return false;
    keys_.push_back(key);
    places_[key] = static_cast<uint32_t>(keys_.size());
    return true;
  }
  // Moves the last key into the gap.
  void erase(Key key) {
    if (!contains(key)) return;
    const uint32_t place = places_[key];
    keys_[place - 1] = keys_.back();
    places_[keys_.back()] = place;
    keys_.pop_back();
    places_[key] = 0;
  }
  void clear() {
    for (const Key key : keys_) places_[key] = 0;
    keys_.clear();
  }

 private:
  std::vector<Key> keys_;
  IndexMap<Key, uint32_t> places_;  // Counted from 1; 0 is absent.
};

// Removes the last key of a set that is not empty.
template <typename Key>
Key TakeLast(IndexSet<Key>& set) {
  const Key key = set[set.size() - 1];
  set.erase(key);
  return key;
}

}  // namespace muster
