#pragma once

#include <optional>
#include <string>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "solvers/problem/problem.h"

namespace muster {

// A problem's places and travel times as they would be after the changes of a batch so far. Not thread-safe.
class TravelDraft {
 public:
  TravelDraft(const Problem& problem, const ProblemLimits& limits) : problem_(problem), limits_(limits) {}

  // Checks the change, and takes it into the draft.
  absl::Status Apply(const TravelSpec& change);
  // `id` may be empty.
  absl::Status CheckPlace(absl::string_view field, const std::string& id) const;

  // A spec's location and place.
  struct End {
    const std::optional<Location>& location;
    const std::string& place;
  };
  std::optional<Location> Locate(End end) const;
  // As Problem::Travel.
  Seconds Travel(const AgentSpec& agent, End from, End to) const;

 private:
  using Key = std::tuple<std::string, std::string, std::string>;
  struct Entry {
    std::optional<Seconds> seconds;
    size_t step = 0;
  };

  std::optional<Location> Find(const std::string& id) const;
  std::optional<Seconds> Listed(const std::string& profile, const std::string& origin,
                                const std::string& destination) const;
  absl::Status ApplyTime(const TravelTimeSpec& time);

  const Problem& problem_;
  const ProblemLimits& limits_;
  size_t step_ = 0;
  size_t added_ = 0;
  absl::flat_hash_map<std::string, std::optional<Location>> places_;
  absl::flat_hash_map<std::string, size_t> removed_at_;
  absl::flat_hash_map<Key, Entry> times_;
  absl::flat_hash_set<std::string> new_profiles_;
};

}  // namespace muster
