// The forms that are messages, or lists of them. schedule_forms.cc has those of schedules.
#include "absl/strings/str_cat.h"
#include "server/codec/forms.h"
#include "server/codec/nested_messages.h"
#include "server/codec/travel.h"

namespace muster::forms {
namespace {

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

void WriteRates(const CoalitionRates& rates, v1::CoalitionRates& out) {
  out.set_rule(kRateRules.Write(rates.rule));
  out.mutable_factor_by_size()->Add(rates.factor_by_size.begin(), rates.factor_by_size.end());
  if (rates.rule == RateRule::kBySize) return;
  out.set_seed(rates.seed);
  out.set_horizon(rates.horizon);
  out.set_fleet_size(rates.fleet_size);
}

void WriteGrowth(const Growth& growth, v1::Growth& out) {
  out.set_curve(kCurves.Write(growth.curve));
  out.set_coefficient(growth.coefficient);
  out.set_exponent(growth.exponent);
  out.set_steepness(growth.steepness);
  out.set_midpoint(growth.midpoint);
  for (const CurvePoint& point : growth.points) {
    v1::CurvePoint& written = *out.add_points();
    written.set_cost(point.cost);
    written.set_growth(point.growth);
  }
  out.set_fit(growth.fit);
}

}  // namespace

void Read(const Source& in, fields::Position /*form*/, std::tuple<std::optional<Location>&, std::string&> value) {
  const auto& location = MessageOf<v1::Location>(in);
  std::get<0>(value) = in.reader.Place(in.name(), location, in.dialect.metric);
  std::get<1>(value) = location.place();
}

void Write(const Target& out, fields::Position /*form*/,
           std::tuple<const std::optional<Location>&, const std::string&> value) {
  WriteLocation(std::get<0>(value), std::get<1>(value), out.dialect.metric, MessageOf<v1::Location>(out));
}

void Read(const Source& in, fields::Nested /*form*/, Growth& value) {
  value = ReadGrowth(MessageOf<v1::Growth>(in), in.reader);
}

void Write(const Target& out, fields::Nested /*form*/, const Growth& value) {
  WriteGrowth(value, MessageOf<v1::Growth>(out));
}

void Read(const Source& in, fields::Nested /*form*/, CoalitionRates& value) {
  value = ReadRates(MessageOf<v1::CoalitionRates>(in), in.reader);
}

void Write(const Target& out, fields::Nested /*form*/, const CoalitionRates& value) {
  if (value.rule != RateRule::kAdditive) WriteRates(value, MessageOf<v1::CoalitionRates>(out));
}

void Read(const Source& in, fields::Nested /*form*/, std::vector<CandidateSpec>& value) {
  ReadEach<v1::Candidate>(in, value, [&in](const v1::Candidate& candidate, FieldReader& reader) {
    reader.OnlyIn(fields::kTakeCandidateLoads, in.dialect.model, "load", candidate.has_load());
    return CandidateSpec{.agent = reader.Id("agent", candidate.agent()),
                         .value = reader.Signed("value", candidate.value()),
                         .load = candidate.has_load() ? reader.Amount("load", candidate.load()) : 1};
  });
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<CandidateSpec>& value) {
  for (const CandidateSpec& candidate : value) {
    auto& written = AddItem<v1::Candidate>(out);
    written.set_agent(candidate.agent);
    written.set_value(candidate.value);
    if (fields::kTakeCandidateLoads.contains(out.dialect.model)) written.set_load(candidate.load);
  }
}

SkillNeed ReadSkillNeed(const v1::SkillNeed& need, Dialect dialect, FieldReader& reader) {
  reader.OnlyIn(fields::kTakeSkillCounts, dialect.model, "count", need.count() > 0);
  reader.OnlyKnownFields(need);
  return {.name = reader.NewId("name", need.name(), dialect),
          .min_level = reader.Amount("min_level", need.min_level()),
          .count = need.count()};
}

void WriteSkillNeed(const SkillNeed& need, v1::SkillNeed& out) {
  out.set_name(need.name);
  out.set_min_level(need.min_level);
  out.set_count(need.count);
}

void Read(const Source& in, fields::Nested /*form*/, std::vector<SkillNeed>& value) {
  in.reader.AtMost(in.name(), in.reflection.FieldSize(in.message, in.field), kMaxListEntries);
  ReadEach<v1::SkillNeed>(in, value, [&in](const v1::SkillNeed& need, FieldReader& reader) {
    return ReadSkillNeed(need, in.dialect, reader);
  });
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<SkillNeed>& value) {
  for (const SkillNeed& need : value) WriteSkillNeed(need, AddItem<v1::SkillNeed>(out));
}

}  // namespace muster::forms
