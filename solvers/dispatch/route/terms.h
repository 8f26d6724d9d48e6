// A dispatch problem in the form that routes are made of. docs/solvers/dispatch.md has the terms:
//
//   request  a task
//   job      one place in a request's crew, which one vehicle fills
//   stop     a visit that a job needs: its work, and its drop-off. A vehicle's start and end are stops too.
//   vehicle  an agent
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/problem/specs.h"
#include "solvers/problem/visit.h"
#include "solvers/travel/traveller.h"

namespace muster::dispatch {

// Plain numbers, since the search indexes arrays by them in its innermost loops. A vehicle's is its agent's slot.
using StopId = int32_t;
using JobId = int32_t;
using VehicleId = int32_t;
inline constexpr int32_t kNone = -1;

inline VehicleId VehicleOf(AgentIndex agent) { return agent ? static_cast<VehicleId>(agent.slot()) : kNone; }
inline AgentIndex AgentOf(VehicleId vehicle) { return AgentIndex(vehicle); }

// The limit of a time that has none.
inline constexpr Seconds kNoLimit = kLatestPlannedTime / 2;
// The time of a trip that cannot be made. It passes every limit, and thousands of them still fit in a Seconds.
inline constexpr Seconds kNoTrip = static_cast<Seconds>(kNoWay);

enum class StopKind : uint8_t {
  kUnused,
  kStart,
  kEnd,
  kWork,     // Of a job without a drop-off. Its load is on board until then.
  kPickUp,   // The work of a job with one.
  kDropOff,  // After the pick-up.
  kUnload,   // The drop-off of a job that has been picked up.
};

struct Stop {
  Seconds earliest = 0;
  // The last start that a schedule accepts. It is `closes`, unless the stop is kept though late, or is pinned.
  Seconds latest = kNoLimit;
  Seconds duration = 0;
  JobId job = kNone;
  StopKind kind = StopKind::kUnused;
  bool has_gaps = false;        // It has several windows.
  bool has_time_costs = false;  // Its start has a price.
  bool is_tied = false;         // Its start and those of other jobs depend on each other.

  double load = 0;  // Its job's, in the unnamed dimension.
  Seconds closes = kNoLimit;
  TaskIndex task;
  uint16_t location = 0;    // As in VisitRole.
  bool is_nowhere = false;  // It is made wherever the vehicle is.
  uint64_t serial = 0;      // Tells it from an earlier stop with the same id.

  bool is_visit() const { return kind >= StopKind::kWork; }
  bool is_work() const { return kind == StopKind::kWork || kind == StopKind::kPickUp; }
};

// What ties a job to one vehicle.
enum class Claim : uint8_t {
  kFree,
  kReserved,  // Only that vehicle may serve it, and does before all tiers if the job's ties allow.
  // The rest cannot be left out of the route.
  kPinned,     // Nothing that would delay it goes before it.
  kFirstStop,  // It is in the fixed first part of the route.
  kOnBoard,
};

// An amount in one of the named dimensions, which are numbered from 1.
struct NamedLoad {
  int dimension = 0;
  double amount = 0;
};

struct Job {
  TaskIndex task;
  StopId work = kNone;                       // None once it has been picked up.
  absl::InlinedVector<StopId, 2> drop_offs;  // It makes one of them, if there are any.
  uint64_t skills = 0;                       // As Vehicle::skills.
  VehicleId claimed_by = kNone;
  Claim claim = Claim::kFree;
  bool is_restricted = false;  // `skills` does not say all about who may serve it.
  uint16_t need = 0;
  double load = 0;
  std::vector<NamedLoad> named_loads;

  bool is_kept() const { return claim >= Claim::kPinned; }
  StopId first_stop() const { return work != kNone ? work : drop_offs[0]; }
  double LoadIn(int dimension) const {
    if (dimension == 0) return load;
    for (const NamedLoad& named : named_loads) {
      if (named.dimension == dimension) return named.amount;
    }
    return 0;
  }
};

// What the start of a request's work costs, for each of its vehicles.
struct TimeCosts {
  double wait = 0;
  double late = 0;
  double miss = 0;
  Seconds since = 0;
  Seconds target = kNoLimit;
};

// One entry of an `after`, seen from either end.
struct Link {
  TaskIndex other;
  std::optional<Seconds> min_lag;
  std::optional<Seconds> max_lag;
};

struct Request {
  std::vector<JobId> jobs;  // Those that have stops left to make.
  TimeCosts time_costs;
  std::optional<double> drop;
  uint32_t tier = 0;
  VehicleId preferred = kNone;
  bool together = false;
  bool is_blocked = false;  // It is after a task that is not open, and never was completed.
  std::vector<Link> predecessors;
  std::vector<Link> successors;
  // The first start and the last end of the work that has begun.
  std::optional<Seconds> began;
  Seconds ended = 0;
  std::vector<VehicleId> barred;  // Forbidden, or already in its crew for good.
  uint64_t changed_at = 0;        // See Day::changes.

  // Whether it can be served only if other jobs are.
  bool is_dependent() const { return together || is_blocked || !predecessors.empty(); }
};

struct LoadLimit {
  int dimension = 0;
  double most = 0;
  // Deliveries have been on board since the start of the shift, beside all that the vehicle has carried since.
  double most_deliveries = 0;
};

struct Vehicle {
  bool exists = false;
  bool takes_work = false;  // It is on duty.
  bool has_served = false;  // Its `use` has been paid.
  bool has_set_out = false;
  StopId start = kNone;
  StopId end = kNone;           // Its `latest` is the end of the duty.
  Seconds ready = 0;            // When it can leave its start.
  Seconds max_duty = kNoLimit;  // Until it has set out.
  uint64_t skills = 0;          // Bit i: it has the i-th of the skills, with their levels, that requests ask for.
  size_t fixed_stops = 0;

  double travel_cost = 0;
  double use_cost = 0;
  double balance_cost = 0;
  Seconds busy_before = 0;

  absl::InlinedVector<LoadLimit, 1> limits;
  std::vector<BreakRule> breaks;  // Those still to take, in order.

  Traveller traveller;
  // Its profile's matrix, if it has one: see TravelMatrix.
  const int32_t* matrix = nullptr;
  const int32_t* rows = nullptr;  // For every place.
  size_t matrix_size = 0;
  bool is_symmetric = false;

  uint64_t changed_at = 0;  // See Day::changes.
};

}  // namespace muster::dispatch
