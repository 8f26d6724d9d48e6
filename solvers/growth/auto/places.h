#pragma once

#include <algorithm>
#include <optional>

#include "solvers/base/index.h"
#include "solvers/base/random.h"
#include "solvers/travel/spatial/spatial_index.h"

namespace muster::growth {

// Items by place. One that has no location is near to everything. Not thread-safe.
template <typename Key>
class Places {
 public:
  explicit Places(Metric metric) : index_(metric) {}

  const IndexSet<Key>& all() const { return all_; }

  void Put(Key key, const std::optional<Location>& location) {
    if (all_.contains(key) && locations_[key] == location) return;
    Erase(key);
    all_.insert(key);
    locations_[key] = location;
    if (location) {
      index_.Put(key.slot(), *location);
    } else {
      nowhere_.insert(key);
    }
  }

  void Erase(Key key) {
    all_.erase(key);
    nowhere_.erase(key);
    index_.Erase(key.slot());
  }

  // Adds to `found` the `count` nearest accepted ones that it lacks, and as many of those without a location. Returns
  // the work done.
  uint64_t Gather(
      const std::optional<Location>& centre, size_t count, Random& random, IndexSet<Key>& found,
      absl::FunctionRef<bool(Key)> accepts = [](Key /*key*/) { return true; }) const {
    const size_t before = found.size();
    if (centre) {
      index_.Nearest(
          *centre, count, [&](size_t slot) { return !found.contains(Key(slot)) && accepts(Key(slot)); },
          [&found](size_t slot) { found.insert(Key(slot)); });
    }
    const IndexSet<Key>& rest = centre ? nowhere_ : all_;
    const size_t first = rest.empty() ? 0 : random.Below(rest.size());
    for (size_t i = 0, added = 0; i < rest.size() && added < count; ++i) {
      const Key key = rest[(first + i) % rest.size()];
      added += accepts(key) && found.insert(key) ? 1 : 0;
    }
    return 20 + 4 * (found.size() - before);
  }

 private:
  SpatialIndex index_;
  IndexSet<Key> all_;
  IndexSet<Key> nowhere_;
  IndexMap<Key, std::optional<Location>> locations_;
};

}  // namespace muster::growth
