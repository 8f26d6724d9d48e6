#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/problem/specs.h"

namespace muster {

// Tasks before their release. They take no slot in the problem, so nothing that a solver sees depends on them.
class UpcomingTasks {
 public:
  void Add(TaskSpec task) {
    const Place place(task.release, added_++);
    places_.emplace(task.id, place);
    if (!task.forbidden.empty() || !task.place.empty() || task.has_drop_off() || !task.preferred_agent.empty() ||
        !task.after.empty())
      naming_.insert(place);
    if (tracks_unsaved_) unsaved_.insert(place);
    queue_.emplace(place, std::move(task));
  }
  // Null if the id is unknown.
  const TaskSpec* Find(const std::string& id) const {
    const auto found = places_.find(id);
    return found == places_.end() ? nullptr : &queue_.at(found->second);
  }
  TaskSpec Take(const std::string& id) {
    const Place place = places_.extract(id).mapped();
    if (tracks_unsaved_) removed_ids_.push_back(id);
    unsaved_.erase(place);
    naming_.erase(place);
    return std::move(queue_.extract(place).mapped());
  }
  TaskSpec TakeNext() { return Take(queue_.begin()->second.id); }

  // Offers `edit` the tasks that name an agent, a place or a task. It says whether it has changed one.
  template <typename Edit>
  void EditNames(const Edit& edit) {
    for (const Place& place : naming_) {
      if (edit(queue_.at(place)) && tracks_unsaved_) unsaved_.insert(place);
    }
  }

  Seconds NextRelease() const { return queue_.empty() ? kNever : queue_.begin()->first.first; }
  size_t size() const { return queue_.size(); }
  // Pairs whose second part is the task, in order of release.
  auto begin() const { return queue_.begin(); }
  auto end() const { return queue_.end(); }

  // As in Roster.
  void TrackUnsaved() { tracks_unsaved_ = true; }
  bool HasUnsaved() const { return !removed_ids_.empty() || !unsaved_.empty(); }
  std::vector<const TaskSpec*> TakeUnsaved(std::vector<std::string>& removed_ids) {
    for (std::string& id : std::exchange(removed_ids_, {})) removed_ids.push_back(std::move(id));
    std::vector<const TaskSpec*> added;
    for (const Place& place : std::exchange(unsaved_, {})) added.push_back(&queue_.at(place));
    return added;
  }

 private:
  using Place = std::pair<Seconds, uint64_t>;

  std::map<Place, TaskSpec> queue_;
  absl::flat_hash_map<std::string, Place> places_;
  std::set<Place> naming_;
  uint64_t added_ = 0;
  bool tracks_unsaved_ = false;
  std::set<Place> unsaved_;
  std::vector<std::string> removed_ids_;
};

}  // namespace muster
