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

using NamedNumbers = std::map<std::string, double, std::less<>>;

// A time that was left open: later than any clock can show, and earlier than the end of an endless trip.
inline constexpr Seconds kNoDeadline = 4 * kLatestTime;

// No schedule has a later time.
inline constexpr Seconds kLatestPlannedTime = 100 * kLatestTime;

struct Window {
  Seconds earliest = 0;
  Seconds latest = kNoDeadline;

  bool operator==(const Window&) const = default;
};

struct BreakRule {
  Seconds earliest = 0;
  Seconds latest = kNoDeadline;
  Seconds duration = 0;

  bool operator==(const BreakRule&) const = default;
};

struct AgentSpec {
  std::string id;
  std::optional<Location> location;
  double speed = 1;
  double work_rate = 1;
  double capacity = 1;
  NamedNumbers skills;
  std::string place;  // Without a `location`, it gives one.
  std::string profile;
  bool unavailable = false;
  std::optional<Seconds> shift_end;
  std::optional<Location> base;
  std::string base_place;
  std::optional<Seconds> max_silence;

  // The dispatch model's.
  std::optional<double> max_load;  // `capacity` in the API. The member of that name is the capacity model's.
  NamedNumbers capacities;
  Seconds shift_start = 0;
  std::optional<Seconds> max_duty;
  std::vector<BreakRule> breaks;
  Seconds turnout = 0;
  Costs costs;
  std::vector<std::string> first_stops;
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

struct Need {
  std::vector<SkillNeed> skills;
  uint32_t count = 1;
  std::optional<Seconds> duration;

  bool operator==(const Need&) const = default;
};

struct NamedLocation {
  std::optional<Location> location;
  std::string place;  // Without a `location`, it gives one.

  bool operator==(const NamedLocation&) const = default;
};

struct DropOff {
  std::vector<NamedLocation> locations;  // `location`, then the `alternatives`. Empty: the task has no drop-off.
  Seconds duration = 0;
  std::vector<Window> windows;

  bool operator==(const DropOff&) const = default;
};

struct Precedence {
  std::string task;
  std::optional<Seconds> min_lag;
  std::optional<Seconds> max_lag;

  bool operator==(const Precedence&) const = default;
};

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

  // The dispatch model's.
  Seconds duration = 0;
  std::vector<Window> windows;
  std::optional<Seconds> target;
  std::vector<Need> needs;
  DropOff drop_off;
  std::vector<Precedence> after;
  Costs costs;
  double load = 0;
  NamedNumbers loads;
  std::string preferred_agent;
  bool together = false;
  bool force_pins = false;

  bool has_drop_off() const { return !drop_off.locations.empty(); }
  // The places in its crew.
  size_t CrewSize() const {
    size_t places = 0;
    for (const Need& need : needs) places += need.count;
    return needs.empty() ? 1 : places;
  }
};

struct RouteSpec {
  std::string agent;
  std::vector<std::string> stops;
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
  std::vector<RouteSpec> routes;
};

}  // namespace muster
