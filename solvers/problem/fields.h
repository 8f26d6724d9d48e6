// The table of the fields of Agent, Task and Config: a row for each, with its name in the API, the models that take it,
// the form of its value, and where a spec keeps it.
//
// Update masks, patches, the refusal of a field that a model would ignore, and the reading and writing of messages, in
// requests and in storage alike, all follow from these rows. So a new field is a line of proto, a member of the spec,
// and a row with its enumerator. A field that models keep in different members has a row for each.
// A field of the proto that has no row fails tests/server/fields_test.cc.
#pragma once

#include <initializer_list>
#include <string_view>
#include <tuple>

#include "solvers/problem/specs.h"

namespace muster {

class ModelSet {
 public:
  constexpr ModelSet() = default;
  constexpr ModelSet(std::initializer_list<Model> models) {
    for (const Model model : models) bits_ |= 1U << static_cast<unsigned>(model);
  }
  static constexpr ModelSet All() {
    ModelSet all;
    all.bits_ = ~0U;
    return all;
  }

  constexpr bool contains(Model model) const { return (bits_ >> static_cast<unsigned>(model) & 1) != 0; }

 private:
  unsigned bits_ = 0;
};

enum class AgentField {
  kLocation,
  kSpeed,
  kWorkRate,
  kCapacity,
  kSkills,
  kProfile,
  kUnavailable,
  kShiftEnd,
  kBase,
  kMaxSilence,
  kMaxLoad,
  kCapacities,
  kShiftStart,
  kMaxDuty,
  kBreaks,
  kTurnout,
  kCosts,
  kFirstStops,
};

enum class TaskField {
  kLocation,
  kWorkload,
  kDeadline,
  kRelease,
  kPriority,
  kCompletion,
  kGrowth,
  kCandidates,
  kValueBySize,
  kValueTable,
  kDelayCost,
  kValue,
  kSkills,
  kMinTeam,
  kMaxTeam,
  kRange,
  kTravelCost,
  kLevelValue,
  kLoad,
  kMaxCandidates,
  kTier,
  kPinned,
  kForbidden,
  kDuration,
  kWindows,
  kTarget,
  kNeeds,
  kTogether,
  kDropOff,
  kAfter,
  kCosts,
  kCargo,
  kLoads,
  kPreferredAgent,
  kForcePins,
};

// A config takes no masks, so its rows need no enumerators.
enum class ConfigField { kAny };

namespace fields {

// The forms of a value. server/codec/forms.h reads, checks and writes each.
struct Plain {};       // Any value of its type.
struct Amount {};      // A number from 0.
struct Count {};       // A whole number from 1.
struct Tier {};        // From 0 to kHighestTier.
struct Name {};        // A text that is kept, and so is limited like an id.
struct TimeDown {};    // Seconds, rounded down.
struct TimeUp {};      // Seconds, rounded up.
struct WholeTime {};   // Seconds that must be whole.
struct Period {};      // Seconds above 0, rounded up.
struct Position {};    // Coordinates, the id of a place, or both.
struct Levels {};      // An amount for each name.
struct AgentIds {};    // Each at most once; kept sorted.
struct TaskIds {};     // In order, and perhaps more than once.
struct AgentCosts {};  // The message Costs, with only the prices that an agent sets.
struct TaskCosts {};   // Likewise for a task.
struct BaseCosts {};   // Likewise for a config.
struct TeamValues {};  // Signed numbers, of which the first is the empty team's.
struct Choice {};      // A value of an enum.
struct ClockKind {};   // The enum Clock, kept as whether it is the wall's.
struct Nested {};      // A message, or a list of them.

// Finds a member of a spec, or a member of that member.
template <typename... Pointers>
constexpr auto At(Pointers... path) {
  return [path...](auto& spec) -> auto& { return (spec.*....*path); };
}

// Finds two members that one field fills.
template <typename First, typename Second>
constexpr auto Both(First first, Second second) {
  return [first, second](auto& spec) { return std::tie(spec.*first, spec.*second); };
}

template <typename Id, typename Form, typename Member>
struct Row {
  Id id;
  std::string_view name;
  ModelSet taken_by;
  Form form;
  Member member;
  ModelSet shown_by = {};  // The models in which it is written out even at its default.
};

template <typename Id, typename Form, typename Member>
Row(Id, std::string_view, ModelSet, Form, Member, ModelSet = {}) -> Row<Id, Form, Member>;

inline constexpr ModelSet kAll = ModelSet::All();
inline constexpr ModelSet kCoalition = {Model::kCoalition};
inline constexpr ModelSet kCapacity = {Model::kCapacity};
inline constexpr ModelSet kDeadline = {Model::kDeadline};
inline constexpr ModelSet kGrowth = {Model::kGrowth};
inline constexpr ModelSet kDispatch = {Model::kDispatch};
inline constexpr ModelSet kWithWorkloads = {Model::kDeadline, Model::kGrowth};
inline constexpr ModelSet kTimed = {Model::kDeadline, Model::kGrowth, Model::kDispatch};
inline constexpr ModelSet kUntimed = {Model::kCoalition, Model::kCapacity};

constexpr auto TableOf(const AgentSpec* /*spec*/) {
  using F = AgentField;
  using A = AgentSpec;
  return std::tuple(Row{F::kLocation, "location", kAll, Position(), Both(&A::location, &A::place)},
                    Row{F::kSpeed, "speed", kAll, Amount(), At(&A::speed), kTimed},
                    Row{F::kWorkRate, "work_rate", kWithWorkloads, Amount(), At(&A::work_rate), kWithWorkloads},
                    Row{F::kCapacity, "capacity", kCapacity, Amount(), At(&A::capacity), kCapacity},
                    Row{F::kSkills, "skills", kAll, Levels(), At(&A::skills)},
                    Row{F::kProfile, "profile", kAll, Name(), At(&A::profile)},
                    Row{F::kUnavailable, "unavailable", kAll, Plain(), At(&A::unavailable)},
                    Row{F::kShiftEnd, "shift_end", kAll, TimeDown(), At(&A::shift_end)},
                    Row{F::kBase, "base", kTimed, Position(), Both(&A::base, &A::base_place)},
                    Row{F::kMaxSilence, "max_silence", kAll, Period(), At(&A::max_silence)},
                    Row{F::kMaxLoad, "capacity", kDispatch, Amount(), At(&A::max_load)},
                    Row{F::kCapacities, "capacities", kDispatch, Levels(), At(&A::capacities)},
                    Row{F::kShiftStart, "shift_start", kDispatch, TimeUp(), At(&A::shift_start)},
                    Row{F::kMaxDuty, "max_duty", kDispatch, TimeDown(), At(&A::max_duty)},
                    Row{F::kBreaks, "breaks", kDispatch, Nested(), At(&A::breaks)},
                    Row{F::kTurnout, "turnout", kDispatch, TimeUp(), At(&A::turnout)},
                    Row{F::kCosts, "costs", kDispatch, AgentCosts(), At(&A::costs)},
                    Row{F::kFirstStops, "first_stops", kDispatch, TaskIds(), At(&A::first_stops)});
}

constexpr auto TableOf(const TaskSpec* /*spec*/) {
  using F = TaskField;
  using T = TaskSpec;
  return std::tuple(
      Row{F::kLocation, "location", kAll, Position(), Both(&T::location, &T::place)},
      Row{F::kWorkload, "workload", kWithWorkloads, Amount(), At(&T::workload), kWithWorkloads},
      Row{F::kDeadline, "deadline", kDeadline, TimeDown(), At(&T::deadline)},
      Row{F::kRelease, "release", kTimed, TimeUp(), At(&T::release)},
      Row{F::kPriority, "priority", kDeadline, Amount(), At(&T::priority)},
      Row{F::kCompletion, "completion", kTimed, Choice(), At(&T::completion)},
      Row{F::kGrowth, "growth", kGrowth, Nested(), At(&T::growth), kGrowth},
      Row{F::kCandidates, "candidates", kUntimed, Nested(), At(&T::candidates)},
      Row{F::kValueBySize, "value_by_size", kCoalition, TeamValues(), At(&T::value_by_size)},
      Row{F::kValueTable, "value_table", kCoalition, TeamValues(), At(&T::value_table)},
      Row{F::kDelayCost, "delay_cost", kCapacity, Amount(), At(&T::delay_cost)},
      Row{F::kValue, "value", kUntimed, Amount(), At(&T::demand, &Demand::value)},
      Row{F::kSkills, "skills", kAll, Nested(), At(&T::demand, &Demand::skills)},
      Row{F::kMinTeam, "min_team", kCoalition, Count(), At(&T::demand, &Demand::min_team)},
      Row{F::kMaxTeam, "max_team", kCoalition, Count(), At(&T::demand, &Demand::max_team)},
      Row{F::kRange, "range", kUntimed, Amount(), At(&T::demand, &Demand::range)},
      Row{F::kTravelCost, "travel_cost", kUntimed, Amount(), At(&T::demand, &Demand::travel_cost)},
      Row{F::kLevelValue, "level_value", kUntimed, Amount(), At(&T::demand, &Demand::level_value)},
      Row{F::kLoad, "load", kCapacity, Amount(), At(&T::demand, &Demand::load)},
      Row{F::kMaxCandidates, "max_candidates", kUntimed, Count(), At(&T::demand, &Demand::max_candidates)},
      Row{F::kTier, "tier", kAll, Tier(), At(&T::tier)}, Row{F::kPinned, "pinned", kAll, AgentIds(), At(&T::pinned)},
      Row{F::kForbidden, "forbidden", kAll, AgentIds(), At(&T::forbidden)},
      Row{F::kDuration, "duration", kDispatch, TimeUp(), At(&T::duration)},
      Row{F::kWindows, "windows", kDispatch, Nested(), At(&T::windows)},
      Row{F::kTarget, "target", kDispatch, TimeDown(), At(&T::target)},
      Row{F::kNeeds, "needs", kDispatch, Nested(), At(&T::needs)},
      Row{F::kTogether, "together", kDispatch, Plain(), At(&T::together)},
      Row{F::kDropOff, "drop_off", kDispatch, Nested(), At(&T::drop_off)},
      Row{F::kAfter, "after", kDispatch, Nested(), At(&T::after)},
      Row{F::kCosts, "costs", kDispatch, TaskCosts(), At(&T::costs)},
      Row{F::kCargo, "load", kDispatch, Amount(), At(&T::load)},
      Row{F::kLoads, "loads", kDispatch, Levels(), At(&T::loads)},
      Row{F::kPreferredAgent, "preferred_agent", kDispatch, Name(), At(&T::preferred_agent)},
      Row{F::kForcePins, "force_pins", kDispatch, Plain(), At(&T::force_pins)});
}

constexpr auto TableOf(const Config* /*spec*/) {
  constexpr ConfigField kAny = ConfigField::kAny;
  using C = Config;
  return std::tuple(Row{kAny, "model", kAll, Choice(), At(&C::model), kAll},
                    Row{kAny, "metric", kAll, Choice(), At(&C::metric), kAll},
                    Row{kAny, "solver", kAll, Plain(), At(&C::solver, &SolverChoice::name), kAll},
                    Row{kAny, "parameters", kAll, Plain(), At(&C::solver, &SolverChoice::parameters)},
                    Row{kAny, "seed", kAll, Plain(), At(&C::solver, &SolverChoice::seed)},
                    Row{kAny, "clock", kAll, ClockKind(), At(&C::wall_clock), kAll},
                    Row{kAny, "start_time", kAll, WholeTime(), At(&C::start_time)},
                    Row{kAny, "completion", kTimed, Choice(), At(&C::completion), kTimed},
                    Row{kAny, "rates", kDeadline, Nested(), At(&C::rates)},
                    Row{kAny, "switching_cost", kAll, Amount(), At(&C::solver, &SolverChoice::switching_cost)},
                    Row{kAny, "interrupt_work", kDeadline, Plain(), At(&C::interrupt_work)},
                    Row{kAny, "arrival_radius", kAll, Amount(), At(&C::arrival_radius)},
                    Row{kAny, "costs", kDispatch, BaseCosts(), At(&C::costs)});
}

// Calls `visit(row)` for each row of the table of AgentSpec, TaskSpec or Config.
template <typename Spec, typename Visit>
void ForEachRow(const Visit& visit) {
  static constexpr auto kTable = TableOf(static_cast<const Spec*>(nullptr));
  std::apply([&visit](const auto&... row) { (visit(row), ...); }, kTable);
}

// What only some models take of the messages that have no table.
inline constexpr ModelSet kTakeCandidacies = kUntimed;
inline constexpr ModelSet kTakeCandidateLoads = kCapacity;
inline constexpr ModelSet kTakeValueTables = kCoalition;
inline constexpr ModelSet kTakeSkillCounts = kCoalition;
inline constexpr ModelSet kTakeGroups = kCapacity;
inline constexpr ModelSet kTakeCosts = kDispatch;
inline constexpr ModelSet kTakeRoutes = kDispatch;
inline constexpr ModelSet kTakeForcedPins = kDispatch;

}  // namespace fields
}  // namespace muster
