// Reads, checks and writes a field by the form that its row of the table of fields gives it (solvers/problem/fields.h).
// There is a pair of functions for each form and type of member, so a row that has none does not compile.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "google/protobuf/message.h"
#include "server/codec/enums.h"
#include "server/codec/fields.h"

namespace muster::forms {

// A field that is set. A fault is left in `reader`.
struct Source {
  const google::protobuf::Message& message;
  const google::protobuf::Reflection& reflection;
  const google::protobuf::FieldDescriptor* field;
  Dialect dialect;
  FieldReader& reader;

  const std::string& name() const { return field->name(); }
};

struct Target {
  google::protobuf::Message* message;
  const google::protobuf::Reflection& reflection;
  const google::protobuf::FieldDescriptor* field;
  Dialect dialect;
};

// Of skills, points of a curve and rate factors.
inline constexpr size_t kMaxListEntries = 1000;

void Read(const Source& in, fields::Plain form, bool& value);
void Write(const Target& out, fields::Plain form, bool value);
void Read(const Source& in, fields::Plain form, uint64_t& value);
void Write(const Target& out, fields::Plain form, uint64_t value);
void Read(const Source& in, fields::Plain form, std::string& value);
void Write(const Target& out, fields::Plain form, const std::string& value);
void Read(const Source& in, fields::Plain form, NamedNumbers& value);
void Write(const Target& out, fields::Plain form, const NamedNumbers& value);
void Read(const Source& in, fields::Amount form, double& value);
void Write(const Target& out, fields::Amount form, double value);
void Read(const Source& in, fields::Count form, uint32_t& value);
void Write(const Target& out, fields::Count form, uint32_t value);
void Read(const Source& in, fields::Tier form, uint32_t& value);
void Write(const Target& out, fields::Tier form, uint32_t value);
void Read(const Source& in, fields::Name form, std::string& value);
void Write(const Target& out, fields::Name form, const std::string& value);
void Read(const Source& in, fields::TimeDown form, Seconds& value);
void Write(const Target& out, fields::TimeDown form, Seconds value);
void Read(const Source& in, fields::TimeUp form, Seconds& value);
void Write(const Target& out, fields::TimeUp form, Seconds value);
void Read(const Source& in, fields::WholeTime form, Seconds& value);
void Write(const Target& out, fields::WholeTime form, Seconds value);
void Read(const Source& in, fields::Period form, Seconds& value);
void Write(const Target& out, fields::Period form, Seconds value);
void Read(const Source& in, fields::Levels form, NamedNumbers& value);
void Write(const Target& out, fields::Levels form, const NamedNumbers& value);
void Read(const Source& in, fields::AgentIds form, std::vector<std::string>& value);
void Write(const Target& out, fields::AgentIds form, const std::vector<std::string>& value);
void Read(const Source& in, fields::TeamValues form, std::vector<double>& value);
void Write(const Target& out, fields::TeamValues form, const std::vector<double>& value);
void Read(const Source& in, fields::ClockKind form, bool& value);
void Write(const Target& out, fields::ClockKind form, bool value);
void Read(const Source& in, fields::Nested form, Growth& value);
void Write(const Target& out, fields::Nested form, const Growth& value);
void Read(const Source& in, fields::Nested form, CoalitionRates& value);
void Write(const Target& out, fields::Nested form, const CoalitionRates& value);
void Read(const Source& in, fields::Nested form, std::vector<CandidateSpec>& value);
void Write(const Target& out, fields::Nested form, const std::vector<CandidateSpec>& value);
void Read(const Source& in, fields::Nested form, std::vector<SkillNeed>& value);
void Write(const Target& out, fields::Nested form, const std::vector<SkillNeed>& value);
void Read(const Source& in, fields::Nested form, std::vector<Window>& value);
void Write(const Target& out, fields::Nested form, const std::vector<Window>& value);
void Read(const Source& in, fields::Nested form, std::vector<BreakRule>& value);
void Write(const Target& out, fields::Nested form, const std::vector<BreakRule>& value);
void Read(const Source& in, fields::Nested form, std::vector<Need>& value);
void Write(const Target& out, fields::Nested form, const std::vector<Need>& value);
void Read(const Source& in, fields::Nested form, DropOff& value);
void Write(const Target& out, fields::Nested form, const DropOff& value);
void Read(const Source& in, fields::Nested form, std::vector<Precedence>& value);
void Write(const Target& out, fields::Nested form, const std::vector<Precedence>& value);
void Read(const Source& in, fields::TaskIds form, std::vector<std::string>& value);
void Write(const Target& out, fields::TaskIds form, const std::vector<std::string>& value);
void Read(const Source& in, fields::AgentCosts form, Costs& value);
void Write(const Target& out, fields::AgentCosts form, const Costs& value);
void Read(const Source& in, fields::TaskCosts form, Costs& value);
void Write(const Target& out, fields::TaskCosts form, const Costs& value);
void Read(const Source& in, fields::BaseCosts form, Costs& value);
void Write(const Target& out, fields::BaseCosts form, const Costs& value);
void Read(const Source& in, fields::Position form, std::tuple<std::optional<Location>&, std::string&> value);
void Write(const Target& out, fields::Position form,
           std::tuple<const std::optional<Location>&, const std::string&> value);

// The costs of a config. A fault is left in `reader`.
Costs ReadBaseCosts(const v1::Costs& costs, FieldReader& reader);

// The number of an enum's value, once it is known to be one.
int ReadEnumNumber(const Source& in);

constexpr const auto& PairsOf(Model /*kind*/) { return kModels; }
constexpr const auto& PairsOf(Metric /*kind*/) { return kMetrics; }
constexpr const auto& PairsOf(Completion /*kind*/) { return kCompletions; }

template <typename Enum>
requires std::is_enum_v<Enum>
void Read(const Source& in, fields::Choice /*form*/, Enum& value) {
  const auto& pairs = PairsOf(value);
  value = pairs.Read(static_cast<decltype(pairs.Write(value))>(ReadEnumNumber(in))).value_or(value);
}

template <typename Enum>
requires std::is_enum_v<Enum>
void Write(const Target& out, fields::Choice /*form*/, Enum value) {
  out.reflection.SetEnumValue(out.message, out.field, PairsOf(value).Write(value));
}

template <typename Form, typename Value>
void Read(const Source& in, Form form, std::optional<Value>& value) {
  Read(in, form, value.emplace());
}

template <typename Form, typename Value>
void Write(const Target& out, Form form, const std::optional<Value>& value) {
  if (value) Write(out, form, *value);
}

}  // namespace muster::forms
