#include "solvers/problem/demand.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_format.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

constexpr size_t kSpareCandidates = 32;
constexpr size_t kSpareCandidatesInRange = 256;
constexpr double kSecondsPerDay = 86400;
// Of the search for a team that covers its skills: see team_marginals.h.
constexpr double kMaxCoverStates = 20'000;

uint32_t CountedPlaces(const Demand& demand) {
  uint64_t places = 0;
  for (const SkillNeed& need : demand.skills) places += need.count;
  return static_cast<uint32_t>(std::min<uint64_t>(places, std::numeric_limits<uint32_t>::max()));
}

std::optional<double> LevelIn(const SkillNeed& need, const AgentSpec& agent) {
  const auto skill = agent.skills.find(need.name);
  return skill != agent.skills.end() && skill->second >= need.min_level ? std::optional(skill->second) : std::nullopt;
}

}  // namespace

uint32_t MinTeam(const Demand& demand) { return demand.min_team.value_or(1); }

uint32_t MaxTeam(const Demand& demand) {
  return demand.max_team.value_or(std::max(MinTeam(demand), CountedPlaces(demand)));
}

size_t MaxCandidates(const Demand& demand) {
  if (demand.max_candidates) return *demand.max_candidates;
  return MaxTeam(demand) + (demand.range ? kSpareCandidatesInRange : kSpareCandidates);
}

std::optional<uint32_t> Qualify(const Demand& demand, const AgentSpec& agent) {
  uint32_t covers = 0;
  uint32_t bit = 1;
  uint32_t largest_count = 0;
  for (const SkillNeed& need : demand.skills) {
    const bool has_it = LevelIn(need, agent).has_value();
    if (need.count == 0 && !has_it) return std::nullopt;
    if (need.count == 0) continue;
    if (has_it) covers |= bit;
    bit <<= 1;
    largest_count = std::max(largest_count, need.count);
  }
  // An agent with none of the counted skills can only make up the numbers, or earn what any member earns.
  if (covers == 0 && MaxTeam(demand) <= largest_count) return std::nullopt;
  return covers;
}

double TravelCost(const Demand& demand) { return demand.travel_cost.value_or(*demand.value / kSecondsPerDay); }

double MemberValue(const Demand& demand, const AgentSpec& agent, Seconds trip) {
  double level = 0;
  for (const SkillNeed& need : demand.skills) level = std::max(level, LevelIn(need, agent).value_or(0));
  return demand.level_value.value_or(0) * level - TravelCost(demand) * static_cast<double>(trip);
}

absl::Status CheckDemand(const Demand& demand) {
  const uint32_t largest = MaxTeam(demand);
  if (MinTeam(demand) > largest) {
    return absl::InvalidArgumentError(absl::StrFormat("min_team is %d, above max_team %d", MinTeam(demand), largest));
  }
  if (MaxCandidates(demand) < MinTeam(demand)) {
    return absl::InvalidArgumentError(
        absl::StrFormat("max_candidates is %d, below min_team %d", MaxCandidates(demand), MinTeam(demand)));
  }
  if (demand.level_value && demand.skills.empty()) {
    return absl::InvalidArgumentError("level_value would be ignored: the task names no skills");
  }
  double states = largest + 2.0;
  for (const SkillNeed& need : demand.skills) {
    if (const size_t most = std::min<size_t>(largest, MaxCandidates(demand)); need.count > most) {
      return absl::InvalidArgumentError(absl::StrFormat("skills: %s is needed %d times, but %s is %d",
                                                        Quoted(need.name), need.count,
                                                        most == largest ? "max_team" : "max_candidates", most));
    }
    states *= need.count + 1.0;
  }
  if (CountedPlaces(demand) > 0 && states > kMaxCoverStates) {
    return absl::InvalidArgumentError(
        absl::StrFormat("skills: the product of each count + 1 and of max_team + 2 is %g, above %g; split the task",
                        states, kMaxCoverStates));
  }
  return absl::OkStatus();
}

}  // namespace muster
