// The forms that are single values and simple lists. nested_forms.cc has the messages.
#include "server/codec/forms.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "google/protobuf/reflection.h"
#include "solvers/base/text.h"

namespace muster::forms {
namespace {

double NumberOf(const Source& in) { return in.reflection.GetDouble(in.message, in.field); }
double TimeOf(const Source& in) { return in.reader.Time(in.name(), NumberOf(in)); }
void SetTime(const Target& out, Seconds time) {
  out.reflection.SetDouble(out.message, out.field, static_cast<double>(time));
}

}  // namespace

void Read(const Source& in, fields::Plain /*form*/, bool& value) {
  value = in.reflection.GetBool(in.message, in.field);
}
void Write(const Target& out, fields::Plain /*form*/, bool value) {
  out.reflection.SetBool(out.message, out.field, value);
}

void Read(const Source& in, fields::Plain /*form*/, uint64_t& value) {
  value = in.reflection.GetUInt64(in.message, in.field);
}
void Write(const Target& out, fields::Plain /*form*/, uint64_t value) {
  out.reflection.SetUInt64(out.message, out.field, value);
}

void Read(const Source& in, fields::Plain /*form*/, std::string& value) {
  value = in.reflection.GetString(in.message, in.field);
}
void Write(const Target& out, fields::Plain /*form*/, const std::string& value) {
  out.reflection.SetString(out.message, out.field, value);
}

// To reflection, a map is a list of entries.
void Read(const Source& in, fields::Plain /*form*/, NamedNumbers& value) {
  for (int i = 0, size = in.reflection.FieldSize(in.message, in.field); i < size; ++i) {
    const google::protobuf::Message& entry = in.reflection.GetRepeatedMessage(in.message, in.field, i);
    const google::protobuf::Reflection& reflection = *entry.GetReflection();
    value[reflection.GetString(entry, entry.GetDescriptor()->map_key())] =
        reflection.GetDouble(entry, entry.GetDescriptor()->map_value());
  }
}

void Write(const Target& out, fields::Plain /*form*/, const NamedNumbers& value) {
  for (const auto& [name, number] : value) {
    google::protobuf::Message* entry = out.reflection.AddMessage(out.message, out.field);
    entry->GetReflection()->SetString(entry, entry->GetDescriptor()->map_key(), name);
    entry->GetReflection()->SetDouble(entry, entry->GetDescriptor()->map_value(), number);
  }
}

void Read(const Source& in, fields::Amount /*form*/, double& value) {
  value = in.reader.Amount(in.name(), NumberOf(in));
}
void Write(const Target& out, fields::Amount /*form*/, double value) {
  out.reflection.SetDouble(out.message, out.field, value);
}

void Read(const Source& in, fields::Count /*form*/, uint32_t& value) {
  value = in.reflection.GetUInt32(in.message, in.field);
  if (value == 0) in.reader.Fail(in.name(), "is 0, but must be at least 1");
}

void Write(const Target& out, fields::Count /*form*/, uint32_t value) {
  out.reflection.SetUInt32(out.message, out.field, value);
}

void Read(const Source& in, fields::Tier /*form*/, uint32_t& value) {
  const uint32_t tier = in.reflection.GetUInt32(in.message, in.field);
  if (tier > kHighestTier) in.reader.Fail(in.name(), absl::StrFormat("is %d, outside 0..%d", tier, kHighestTier));
  value = std::min(tier, kHighestTier);
}

void Write(const Target& out, fields::Tier /*form*/, uint32_t value) { Write(out, fields::Count(), value); }

void Read(const Source& in, fields::Name /*form*/, std::string& value) {
  Read(in, fields::Plain(), value);
  in.reader.NewId(in.name(), value, in.dialect);
}

void Write(const Target& out, fields::Name /*form*/, const std::string& value) { Write(out, fields::Plain(), value); }

void Read(const Source& in, fields::TimeDown /*form*/, Seconds& value) {
  value = static_cast<Seconds>(std::floor(TimeOf(in)));
}
void Write(const Target& out, fields::TimeDown /*form*/, Seconds value) { SetTime(out, value); }

void Read(const Source& in, fields::TimeUp /*form*/, Seconds& value) {
  value = static_cast<Seconds>(std::ceil(TimeOf(in)));
}
void Write(const Target& out, fields::TimeUp /*form*/, Seconds value) { SetTime(out, value); }

void Read(const Source& in, fields::WholeTime /*form*/, Seconds& value) {
  value = in.reader.WholeTime(in.name(), NumberOf(in));
}
void Write(const Target& out, fields::WholeTime /*form*/, Seconds value) { SetTime(out, value); }

void Read(const Source& in, fields::Period /*form*/, Seconds& value) {
  Read(in, fields::TimeUp(), value);
  if (value == 0) in.reader.Fail(in.name(), "is 0, which would be over at once; leave it out for no limit");
}

void Write(const Target& out, fields::Period /*form*/, Seconds value) { SetTime(out, value); }

void Read(const Source& in, fields::Levels /*form*/, NamedNumbers& value) {
  Read(in, fields::Plain(), value);
  in.reader.AtMost(in.name(), value.size(), kMaxListEntries);
  for (const auto& [name, level] : value) {
    in.reader.NewId(absl::StrCat(in.name(), ": a name"), name, in.dialect);
    in.reader.Amount(absl::StrCat(in.name(), "[", Quoted(name), "]"), level);
  }
}

void Write(const Target& out, fields::Levels /*form*/, const NamedNumbers& value) {
  Write(out, fields::Plain(), value);
}

void Read(const Source& in, fields::AgentIds /*form*/, std::vector<std::string>& value) {
  for (int i = 0, size = in.reflection.FieldSize(in.message, in.field); i < size; ++i) {
    value.push_back(in.reflection.GetRepeatedString(in.message, in.field, i));
  }
  std::ranges::sort(value);
  if (const auto twice = std::ranges::adjacent_find(value); twice != value.end()) {
    in.reader.Fail(in.name(), absl::StrCat("names ", Quoted(*twice), " twice"));
  }
}

void Write(const Target& out, fields::AgentIds /*form*/, const std::vector<std::string>& value) {
  for (const std::string& id : value) out.reflection.AddString(out.message, out.field, id);
}

// A list of one serves teams of every size.
void Read(const Source& in, fields::TeamValues /*form*/, std::vector<double>& value) {
  const auto given = in.reflection.GetRepeatedFieldRef<double>(in.message, in.field);
  value.resize(given.size());
  for (int i = 0; i < given.size(); ++i) value[i] = given.Get(i);
  in.reader.SignedList(in.name(), value);
  if (value.size() > 1 && value[0] != 0) {
    in.reader.Fail(in.name() + "[0]", "would be ignored: it is the entry of the empty team, which is worth 0");
  }
}

void Write(const Target& out, fields::TeamValues /*form*/, const std::vector<double>& value) {
  const auto written = out.reflection.GetMutableRepeatedFieldRef<double>(out.message, out.field);
  for (const double entry : value) written.Add(entry);
}

int ReadEnumNumber(const Source& in) {
  const int number = in.reflection.GetEnumValue(in.message, in.field);
  in.reader.Known(in.name(), in.field->enum_type()->FindValueByNumber(number) != nullptr, number);
  return number;
}

void Read(const Source& in, fields::ClockKind /*form*/, bool& value) { value = ReadEnumNumber(in) == v1::CLOCK_WALL; }

void Write(const Target& out, fields::ClockKind /*form*/, bool value) {
  out.reflection.SetEnumValue(out.message, out.field, value ? v1::CLOCK_WALL : v1::CLOCK_MANUAL);
}

}  // namespace muster::forms
