// Agents, tasks and groups as a caller describes them, by id. proto/muster/v1/problem.proto gives the meaning of each
// field. Numbers are taken to be finite and in range: the boundary checks that.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/config.h"
#include "solvers/travel/travel_spec.h"

namespace muster {

struct AgentSpec {
  std::string id;
  std::optional<Location> location;
  double speed = 1;
  double work_rate = 1;
  double capacity = 1;
  std::map<std::string, double, std::less<>> skills;
  std::string place;  // Without a `location`, it gives one.
  std::string profile;
  bool unavailable = false;
  std::optional<Seconds> shift_end;
  std::optional<Location> base;
  std::string base_place;
  std::optional<Seconds> max_silence;
};

struct CandidateSpec {
  std::string agent;
  double value = 0;
  double load = 1;

  bool operator==(const CandidateSpec&) const = default;
};

struct SkillNeed {
  std::string name;
  double min_level = 0;
  uint32_t count = 0;  // 0: every member.

  bool operator==(const SkillNeed&) const = default;
};

enum class Curve { kPower, kLog, kSigmoid, kPiecewiseLinear };

struct CurvePoint {
  double cost = 0;
  double growth = 0;

  bool operator==(const CurvePoint&) const = default;
};

struct Growth {
  Curve curve = Curve::kPower;
  double coefficient = 0;
  double exponent = 0;
  double steepness = 0;
  double midpoint = 0;
  std::vector<CurvePoint> points;
  bool fit = false;

  bool operator==(const Growth&) const = default;
};

// What candidates are derived from, once `value` is set.
struct Demand {
  std::optional<double> value;
  std::vector<SkillNeed> skills;
  std::optional<uint32_t> min_team;
  std::optional<uint32_t> max_team;
  std::optional<double> range;
  std::optional<double> travel_cost;
  std::optional<double> level_value;
  std::optional<double> load;
  std::optional<uint32_t> max_candidates;
};

inline constexpr size_t kMaxTableCandidates = 20;
inline constexpr uint32_t kHighestTier = 9;
// The deadline of a task that has none: later than any clock can show, and earlier than the end of an endless trip.
inline constexpr Seconds kNoDeadline = 4 * kLatestTime;

struct TaskSpec {
  std::string id;
  std::optional<Location> location;
  double workload = 0;
  Seconds deadline = kNoDeadline;
  Seconds release = 0;
  double priority = 1;
  std::optional<Completion> completion;
  Growth growth;
  std::vector<CandidateSpec> candidates;
  std::vector<double> value_by_size;
  std::vector<double> value_table;
  double delay_cost = 0;
  Demand demand;
  std::string place;  // Without a `location`, it gives one.
  uint32_t tier = 0;
  // Agents' ids, sorted.
  std::vector<std::string> pinned;
  std::vector<std::string> forbidden;
};

struct GroupSpec {
  std::string id;
  std::vector<std::string> tasks;
  uint32_t count = 0;  // 0: all.
};

struct ProblemSpec {
  Config config;
  std::vector<AgentSpec> agents;
  std::vector<TaskSpec> tasks;
  std::vector<GroupSpec> groups;
  TravelSpec travel;
};

}  // namespace muster
