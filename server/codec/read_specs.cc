#include "server/codec/read_specs.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "server/codec/enums.h"
#include "server/codec/travel.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// Of skills, points of a curve and rate factors.
constexpr size_t kMaxListEntries = 1000;

std::optional<Completion> ReadCompletion(v1::Completion completion, FieldReader& reader) {
  reader.Known("completion", v1::Completion_IsValid(completion), completion);
  return kCompletions.Read(completion);
}

Growth ReadGrowth(const v1::Growth& growth, FieldReader& reader) {
  reader.Known("growth.curve", v1::Curve_IsValid(growth.curve()), growth.curve());
  if (growth.curve() == v1::CURVE_UNSPECIFIED) reader.Fail("growth.curve", "is missing");
  const auto only_for = [&](v1::Curve curve, const char* field, bool is_set) {
    if (is_set && growth.curve() != curve)
      reader.Fail(field, "would be ignored: only " + v1::Curve_Name(curve) + " uses it");
  };
  only_for(v1::CURVE_POWER, "growth.exponent", growth.exponent() != 0);
  only_for(v1::CURVE_SIGMOID, "growth.steepness", growth.steepness() != 0);
  only_for(v1::CURVE_SIGMOID, "growth.midpoint", growth.midpoint() != 0);
  only_for(v1::CURVE_PIECEWISE_LINEAR, "growth.points", !growth.points().empty());
  Growth read{.curve = kCurves.Read(growth.curve()).value_or(Curve::kPower),
              .coefficient = reader.Amount("growth.coefficient", growth.coefficient()),
              .exponent = reader.Amount("growth.exponent", growth.exponent()),
              .steepness = reader.Amount("growth.steepness", growth.steepness()),
              .midpoint = reader.Amount("growth.midpoint", growth.midpoint()),
              .fit = growth.fit()};
  if (read.curve != Curve::kPiecewiseLinear) return read;
  if (!growth.has_coefficient()) read.coefficient = 1;
  if (growth.points().empty()) reader.Fail("growth.points", "is empty");
  reader.AtMost("growth.points", growth.points_size(), kMaxListEntries);
  for (const v1::CurvePoint& point : growth.points()) {
    FieldReader nested;
    if (!read.points.empty() && point.cost() <= read.points.back().cost)
      nested.Fail("cost", "is not above the one before");
    read.points.push_back({nested.Amount("cost", point.cost()), nested.Amount("growth", point.growth())});
    reader.Adopt("growth.points", read.points.size() - 1, nested);
  }
  return read;
}

void ReadListedValues(const v1::Task& task, Dialect dialect, TaskSpec& spec, FieldReader& reader) {
  spec.candidates.reserve(task.candidates_size());
  for (const v1::Candidate& candidate : task.candidates()) {
    FieldReader nested;
    if (candidate.has_load()) nested.OnlyFieldsOf(dialect.model, candidate);
    spec.candidates.push_back({.agent = nested.Id("agent", candidate.agent()),
                               .value = nested.Signed("value", candidate.value()),
                               .load = candidate.has_load() ? nested.Amount("load", candidate.load()) : 1});
    reader.Adopt("candidates", spec.candidates.size() - 1, nested);
  }
  spec.value_by_size = reader.SignedList("value_by_size", task.value_by_size());
  spec.value_table = reader.SignedList("value_table", task.value_table());
  constexpr const char* kEmptyTeam = "would be ignored: it is the entry of the empty team, which is worth 0";
  if (spec.value_by_size.size() > 1 && spec.value_by_size[0] != 0) reader.Fail("value_by_size[0]", kEmptyTeam);
  if (!spec.value_table.empty() && spec.value_table[0] != 0) reader.Fail("value_table[0]", kEmptyTeam);
}

Demand ReadDemand(const v1::Task& task, Dialect dialect, FieldReader& reader) {
  const auto amount = [&reader](const char* field, bool is_set, double value) {
    return is_set ? std::optional(reader.Amount(field, value)) : std::nullopt;
  };
  const auto count = [&reader](const char* field, bool is_set, uint32_t value) {
    if (is_set && value == 0) reader.Fail(field, "is 0, but must be at least 1");
    return is_set ? std::optional(value) : std::nullopt;
  };
  Demand demand{.value = amount("value", task.has_value(), task.value()),
                .min_team = count("min_team", task.has_min_team(), task.min_team()),
                .max_team = count("max_team", task.has_max_team(), task.max_team()),
                .range = amount("range", task.has_range(), task.range()),
                .travel_cost = amount("travel_cost", task.has_travel_cost(), task.travel_cost()),
                .level_value = amount("level_value", task.has_level_value(), task.level_value()),
                .load = amount("load", task.has_load(), task.load()),
                .max_candidates = count("max_candidates", task.has_max_candidates(), task.max_candidates())};
  reader.AtMost("skills", task.skills_size(), kMaxListEntries);
  for (const v1::SkillNeed& need : task.skills()) {
    FieldReader nested;
    nested.OnlyFieldsOf(dialect.model, need);
    demand.skills.push_back({.name = nested.NewId("name", need.name(), dialect),
                             .min_level = nested.Amount("min_level", need.min_level()),
                             .count = need.count()});
    reader.Adopt("skills", demand.skills.size() - 1, nested);
  }
  return demand;
}

// Sorted.
std::vector<std::string> ReadAgentIds(const char* field, const google::protobuf::RepeatedPtrField<std::string>& given,
                                      FieldReader& reader) {
  std::vector<std::string> ids(given.begin(), given.end());
  std::ranges::sort(ids);
  if (const auto twice = std::ranges::adjacent_find(ids); twice != ids.end()) {
    reader.Fail(field, absl::StrCat("names ", Quoted(*twice), " twice"));
  }
  return ids;
}

CoalitionRates ReadRates(const v1::CoalitionRates& rates, FieldReader& reader) {
  reader.Known("rates.rule", v1::RateRule_IsValid(rates.rule()), rates.rule());
  CoalitionRates read{.rule = kRateRules.Read(rates.rule()).value_or(RateRule::kAdditive), .seed = rates.seed()};
  reader.AtMost("rates.factor_by_size", rates.factor_by_size_size(), kMaxListEntries);
  for (const double factor : rates.factor_by_size()) {
    const std::string field = absl::StrCat("rates.factor_by_size[", read.factor_by_size.size(), "]");
    read.factor_by_size.push_back(reader.Amount(field, factor));
  }
  if (read.rule == RateRule::kBySize && read.factor_by_size.empty()) {
    reader.Fail("rates.factor_by_size", "is missing: RATE_RULE_BY_SIZE needs it");
  }
  if (read.rule != RateRule::kBySize && !read.factor_by_size.empty()) {
    reader.Fail("rates.factor_by_size", "would be ignored: only RATE_RULE_BY_SIZE uses it");
  }
  if (read.rule == RateRule::kAdditive || read.rule == RateRule::kBySize) {
    constexpr const char* kOnlyRandom = "would be ignored: only the UC rules use it";
    if (rates.seed() != 0) reader.Fail("rates.seed", kOnlyRandom);
    if (rates.has_horizon()) reader.Fail("rates.horizon", kOnlyRandom);
    if (rates.has_fleet_size()) reader.Fail("rates.fleet_size", kOnlyRandom);
  }
  if (rates.has_horizon()) read.horizon = reader.Time("rates.horizon", rates.horizon());
  if (rates.has_fleet_size()) read.fleet_size = rates.fleet_size();
  return read;
}

template <typename Message, typename Spec>
absl::Status ReadItems(const char* field, const google::protobuf::RepeatedPtrField<Message>& items, Dialect dialect,
                       Spec (*read)(const Message&, Dialect, FieldReader&), std::vector<Spec>& specs) {
  specs.reserve(items.size());
  for (const Message& item : items) {
    FieldReader reader;
    specs.push_back(read(item, dialect, reader));
    if (reader.ok()) continue;
    return Within(absl::StrFormat("%s[%d] %s: ", field, specs.size() - 1, Quoted(item.id())), reader.status());
  }
  return absl::OkStatus();
}

}  // namespace

AgentSpec ReadAgent(const v1::Agent& agent, Dialect dialect, FieldReader& reader) {
  AgentSpec spec{.id = reader.NewId("id", agent.id(), dialect)};
  reader.OnlyFieldsOf(dialect.model, agent);
  if (agent.has_location()) spec.location = reader.Place("location", agent.location(), dialect.metric);
  spec.place = agent.location().place();
  if (agent.has_base()) spec.base = reader.Place("base", agent.base(), dialect.metric);
  spec.base_place = agent.base().place();
  if (!agent.profile().empty()) spec.profile = reader.NewId("profile", agent.profile(), dialect);
  spec.unavailable = agent.unavailable();
  if (agent.has_shift_end())
    spec.shift_end = static_cast<Seconds>(std::floor(reader.Time("shift_end", agent.shift_end())));
  if (agent.has_max_silence())
    spec.max_silence = static_cast<Seconds>(std::ceil(reader.Time("max_silence", agent.max_silence())));
  if (spec.max_silence == 0) reader.Fail("max_silence", "is 0, which would keep the agent off duty for good");
  if (agent.has_speed()) spec.speed = reader.Amount("speed", agent.speed());
  if (agent.has_work_rate()) spec.work_rate = reader.Amount("work_rate", agent.work_rate());
  if (agent.has_capacity()) spec.capacity = reader.Amount("capacity", agent.capacity());
  reader.AtMost("skills", agent.skills_size(), kMaxListEntries);
  for (const auto& [name, level] : agent.skills()) spec.skills.emplace(name, level);
  for (const auto& [name, level] : spec.skills) {
    reader.NewId("skills: a name", name, dialect);
    reader.Amount(absl::StrCat("skills[", Quoted(name), "]"), level);
  }
  return spec;
}

TaskSpec ReadTask(const v1::Task& task, Dialect dialect, FieldReader& reader) {
  TaskSpec spec{.id = reader.NewId("id", task.id(), dialect)};
  reader.OnlyFieldsOf(dialect.model, task);
  if (task.has_location()) spec.location = reader.Place("location", task.location(), dialect.metric);
  spec.place = task.location().place();
  spec.tier = std::min(task.tier(), kHighestTier);
  if (task.tier() > kHighestTier)
    reader.Fail("tier", absl::StrFormat("is %d, outside 0..%d", task.tier(), kHighestTier));
  spec.pinned = ReadAgentIds("pinned", task.pinned(), reader);
  spec.forbidden = ReadAgentIds("forbidden", task.forbidden(), reader);
  spec.workload = reader.Amount("workload", task.workload());
  spec.deadline = static_cast<Seconds>(std::floor(reader.Time("deadline", task.deadline())));
  spec.release = static_cast<Seconds>(std::ceil(reader.Time("release", task.release())));
  if (task.has_priority()) spec.priority = reader.Amount("priority", task.priority());
  spec.completion = ReadCompletion(task.completion(), reader);
  if (task.has_growth()) spec.growth = ReadGrowth(task.growth(), reader);
  ReadListedValues(task, dialect, spec, reader);
  spec.delay_cost = reader.Amount("delay_cost", task.delay_cost());
  spec.demand = ReadDemand(task, dialect, reader);
  return spec;
}

GroupSpec ReadGroup(const v1::Group& group, Dialect dialect, FieldReader& reader) {
  GroupSpec spec{.id = reader.NewId("id", group.id(), dialect),
                 .tasks = {group.tasks().begin(), group.tasks().end()},
                 .count = group.count()};
  if (dialect.model != Model::kCapacity) reader.Fail("groups", "would be ignored: only the capacity model has them");
  reader.OnlyFieldsOf(dialect.model, group);
  if (spec.tasks.empty()) reader.Fail("tasks", "is empty");
  if (spec.count > spec.tasks.size()) {
    reader.Fail("count", absl::StrFormat("is %d, more than the group's %d tasks", spec.count, spec.tasks.size()));
  }
  return spec;
}

absl::StatusOr<Config> ReadConfig(const v1::Config& config) {
  FieldReader reader;
  reader.Known("model", v1::Model_IsValid(config.model()), config.model());
  reader.Known("metric", v1::Metric_IsValid(config.metric()), config.metric());
  reader.Known("clock", v1::Clock_IsValid(config.clock()), config.clock());
  if (config.model() == v1::MODEL_UNSPECIFIED) {
    reader.Fail("model", "is missing; it is MODEL_COALITION, MODEL_CAPACITY, MODEL_DEADLINE or MODEL_GROWTH");
  }
  Config read{.model = kModels.Read(config.model()).value_or(Model::kDeadline),
              .metric = kMetrics.Read(config.metric()).value_or(Metric::kEuclidean),
              .solver = {.name = config.solver().empty() ? "auto" : config.solver(),
                         .parameters = {config.parameters().begin(), config.parameters().end()},
                         .seed = config.seed()},
              .wall_clock = config.clock() == v1::CLOCK_WALL,
              .start_time = reader.WholeTime("start_time", config.start_time()),
              .completion = ReadCompletion(config.completion(), reader).value_or(Completion::kEstimated)};
  reader.OnlyFieldsOf(read.model, config);
  read.rates = ReadRates(config.rates(), reader);
  read.interrupt_work = config.interrupt_work();
  if (config.has_switching_cost())
    read.solver.switching_cost = reader.Amount("switching_cost", config.switching_cost());
  if (read.wall_clock && read.start_time != 0) reader.Fail("start_time", "would be ignored: the clock is CLOCK_WALL");
  MUSTER_RETURN_IF_ERROR(Within("config: ", reader.status()));
  return read;
}

absl::StatusOr<ProblemSpec> ReadProblem(const v1::Problem& problem, size_t max_id_bytes) {
  ProblemSpec spec;
  MUSTER_ASSIGN_OR_RETURN(spec.config, ReadConfig(problem.config()));
  const Dialect dialect{spec.config.model, spec.config.metric, max_id_bytes};
  FieldReader reader;
  spec.travel = ReadTravel(problem.places(), problem.travel_times(), dialect, Removals::kRefused, reader);
  MUSTER_RETURN_IF_ERROR(reader.status());
  MUSTER_RETURN_IF_ERROR(ReadItems("agents", problem.agents(), dialect, &ReadAgent, spec.agents));
  MUSTER_RETURN_IF_ERROR(ReadItems("tasks", problem.tasks(), dialect, &ReadTask, spec.tasks));
  MUSTER_RETURN_IF_ERROR(ReadItems("groups", problem.groups(), dialect, &ReadGroup, spec.groups));
  return spec;
}

}  // namespace muster
