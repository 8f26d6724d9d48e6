#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "solvers/problem/problem.h"

namespace muster {

// A problem's places and travel times as they would be after the changes of a batch so far. Not thread-safe.
class TravelDraft {
 public:
  TravelDraft(const Problem& problem, const ProblemLimits& limits) : problem_(problem), limits_(limits) {}

  // Checks the change, and takes it into the draft, which it has to outlive.
  absl::Status Apply(const TravelSpec& change);
  // `id` may be empty.
  absl::Status CheckPlace(absl::string_view field, const std::string& id) const;

  // What a spec's location and place stand for.
  std::optional<Location> Locate(const std::optional<Location>& location, const std::string& place) const;
  // The named place that a position has behind it, if any.
  std::optional<Location> PlaceBehind(const std::optional<Location>& position) const;
  // For the locations that this draft gives.
  Traveller TravellerOf(const AgentSpec& agent) const;

 private:
  using Key = std::tuple<std::string, std::string, std::string>;
  struct Entry {
    std::optional<Seconds> seconds;
    size_t step = 0;
  };

  struct DraftedMatrix {
    const TravelMatrixSpec* spec;
    absl::flat_hash_map<std::string, size_t> rows;
    size_t step = 0;
  };

  class DraftedTable final : public TripTable {
   public:
    DraftedTable(const TravelDraft& draft, std::string profile) : draft_(draft), profile_(std::move(profile)) {}
    std::optional<Seconds> Find(uint32_t origin, uint32_t destination) const override;
    bool ListsTripsFrom(uint32_t /*origin*/) const override { return true; }
    Location LocationOf(uint32_t origin) const override {
      return draft_.Find(draft_.IdOf(origin)).value_or(Location());
    }

   private:
    const TravelDraft& draft_;
    std::string profile_;
  };

  // Places keep their numbers, and new ones are numbered on from the highest.
  const std::string& IdOf(uint32_t number) const;
  std::optional<Location> Find(const std::string& id) const;
  std::optional<Seconds> Listed(const std::string& profile, const std::string& origin,
                                const std::string& destination) const;
  void Put(const std::string& id, const Location& location);
  absl::Status AddProfile(const std::string& profile);
  absl::Status ApplyMatrix(const TravelMatrixSpec& matrix);
  absl::Status ApplyTime(const TravelTimeSpec& time);

  const Problem& problem_;
  const ProblemLimits& limits_;
  size_t step_ = 0;
  size_t added_ = 0;
  absl::flat_hash_map<std::string, std::optional<Location>> places_;
  absl::flat_hash_map<std::string, size_t> removed_at_;
  absl::flat_hash_map<Key, Entry> times_;
  std::vector<DraftedMatrix> matrices_;
  absl::flat_hash_map<std::string, absl::flat_hash_set<std::string>> new_rows_;  // By profile.
  absl::flat_hash_set<std::string> new_profiles_;
  std::vector<std::string> new_places_;
  mutable std::map<std::string, DraftedTable> tables_;  // Made when first asked for.
};

}  // namespace muster
