#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "solvers/model/specs.h"

namespace muster {

// Tasks before their release. They take no slot in the problem, so nothing that a solver sees depends on them.
class UpcomingTasks {
 public:
  void Add(TaskSpec task) {
    const Place place(task.release, added_++);
    places_.emplace(task.id, place);
    queue_.emplace(place, std::move(task));
  }
  // Null if the id is unknown.
  const TaskSpec* Find(const std::string& id) const {
    const auto found = places_.find(id);
    return found == places_.end() ? nullptr : &queue_.at(found->second);
  }
  TaskSpec Take(const std::string& id) { return std::move(queue_.extract(places_.extract(id).mapped()).mapped()); }
  TaskSpec TakeNext() { return Take(queue_.begin()->second.id); }

  Seconds NextRelease() const { return queue_.empty() ? kNever : queue_.begin()->first.first; }
  size_t size() const { return queue_.size(); }
  // Pairs whose second part is the task, in order of release.
  auto begin() const { return queue_.begin(); }
  auto end() const { return queue_.end(); }

 private:
  using Place = std::pair<Seconds, uint64_t>;

  std::map<Place, TaskSpec> queue_;
  absl::flat_hash_map<std::string, Place> places_;
  uint64_t added_ = 0;
};

}  // namespace muster
