// The forms of the fields that make up a schedule: windows, breaks, crews, drop-offs, precedences and costs.
#include <algorithm>
#include <array>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "server/codec/forms.h"
#include "server/codec/nested_messages.h"
#include "server/codec/travel.h"
#include "solvers/base/text.h"

namespace muster::forms {
namespace {

constexpr size_t kMaxBreaks = 16;
constexpr size_t kMaxCrew = 1000;
constexpr size_t kMaxAlternatives = 100;

Seconds TimeUp(const char* field, double time, FieldReader& reader) {
  return static_cast<Seconds>(std::ceil(reader.Time(field, time)));
}
Seconds TimeDown(const char* field, double time, FieldReader& reader) {
  return static_cast<Seconds>(std::floor(reader.Time(field, time)));
}

// Of a Window or a BreakRule.
template <typename Message>
Window ReadWindow(const Message& window, FieldReader& reader) {
  const Window read{TimeUp("earliest", window.earliest(), reader),
                    window.has_latest() ? TimeDown("latest", window.latest(), reader) : kNoDeadline};
  if (read.latest < read.earliest) {
    reader.Fail("latest",
                absl::StrFormat("is %d, before earliest at %d: it closes before it opens", read.latest, read.earliest));
  }
  reader.OnlyKnownFields(window);
  return read;
}

template <typename Spec, typename Message>
void WriteWindow(const Spec& window, Message& out) {
  out.set_earliest(static_cast<double>(window.earliest));
  if (window.latest != kNoDeadline) out.set_latest(static_cast<double>(window.latest));
}

void LimitEntries(const Source& in, size_t most) {
  in.reader.AtMost(in.name(), in.reflection.FieldSize(in.message, in.field), most);
}

enum CostHolder { kOfAgent = 1, kOfTask = 2, kOfConfig = 4 };

struct Price {
  const char* name;
  std::optional<double> Costs::*member;
  int holders;
};

constexpr std::array<Price, 7> kPrices = {{{"travel", &Costs::travel, kOfAgent | kOfConfig},
                                           {"use", &Costs::use, kOfAgent | kOfConfig},
                                           {"balance", &Costs::balance, kOfAgent | kOfConfig},
                                           {"wait", &Costs::wait, kOfTask | kOfConfig},
                                           {"late", &Costs::late, kOfTask | kOfConfig},
                                           {"miss", &Costs::miss, kOfTask | kOfConfig},
                                           {"drop", &Costs::drop, kOfTask}}};

Costs ReadCosts(const v1::Costs& costs, CostHolder holder, FieldReader& reader) {
  Costs read;
  for (const Price& price : kPrices) {
    const google::protobuf::FieldDescriptor* field = v1::Costs::descriptor()->FindFieldByName(price.name);
    if (!v1::Costs::GetReflection()->HasField(costs, field)) continue;
    const std::string name = absl::StrCat("costs.", price.name);
    read.*price.member = reader.Amount(name, v1::Costs::GetReflection()->GetDouble(costs, field));
    if ((price.holders & holder) != 0) continue;
    reader.Fail(name, absl::StrCat("would be ignored: it is ",
                                   (price.holders & kOfAgent) != 0 ? "an agent's" : "a task's", " to set"));
  }
  reader.OnlyKnownFields(costs);
  return read;
}

void WriteCosts(const Target& out, const Costs& costs) {
  auto& written = MessageOf<v1::Costs>(out);
  for (const Price& price : kPrices) {
    if (!(costs.*price.member)) continue;
    v1::Costs::GetReflection()->SetDouble(&written, v1::Costs::descriptor()->FindFieldByName(price.name),
                                          *(costs.*price.member));
  }
}

}  // namespace

void Read(const Source& in, fields::Nested /*form*/, std::vector<Window>& value) {
  LimitEntries(in, kMaxListEntries);
  ReadEach<v1::Window>(in, value, &ReadWindow<v1::Window>);
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<Window>& value) {
  for (const Window& window : value) WriteWindow(window, AddItem<v1::Window>(out));
}

void Read(const Source& in, fields::Nested /*form*/, std::vector<BreakRule>& value) {
  LimitEntries(in, kMaxBreaks);
  ReadEach<v1::BreakRule>(in, value, [](const v1::BreakRule& rule, FieldReader& reader) {
    const Window window = ReadWindow(rule, reader);
    if (rule.duration() == 0) reader.Fail("duration", "is missing");
    return BreakRule{window.earliest, window.latest, TimeUp("duration", rule.duration(), reader)};
  });
  std::vector<BreakRule> sorted = value;
  std::ranges::stable_sort(sorted, {}, &BreakRule::earliest);
  Seconds free_at = 0;
  for (const BreakRule& rule : sorted) {
    if (free_at > rule.latest) {
      in.reader.Fail(in.name(), absl::StrFormat("overlap: one has to start by %d, and those before it last until %d",
                                                rule.latest, free_at));
    }
    free_at = std::max(free_at, rule.earliest) + rule.duration;
  }
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<BreakRule>& value) {
  for (const BreakRule& rule : value) {
    auto& written = AddItem<v1::BreakRule>(out);
    WriteWindow(rule, written);
    written.set_duration(static_cast<double>(rule.duration));
  }
}

void Read(const Source& in, fields::Nested /*form*/, std::vector<Need>& value) {
  size_t places = 0;
  ReadEach<v1::Need>(in, value, [&](const v1::Need& need, FieldReader& reader) {
    Need read{.count = need.has_count() ? need.count() : 1};
    if (read.count == 0) reader.Fail("count", "is 0, but must be at least 1");
    if (need.has_duration()) read.duration = TimeUp("duration", need.duration(), reader);
    reader.AtMost("skills", need.skills_size(), kMaxListEntries);
    for (const v1::SkillNeed& skill : need.skills()) {
      FieldReader nested;
      read.skills.push_back(ReadSkillNeed(skill, in.dialect, nested));
      reader.Adopt("skills", read.skills.size() - 1, nested);
    }
    reader.OnlyKnownFields(need);
    places += read.count;
    return read;
  });
  if (places > kMaxCrew)
    in.reader.Fail(in.name(), absl::StrFormat("ask for %d agents, and may ask for %d", places, kMaxCrew));
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<Need>& value) {
  for (const Need& need : value) {
    auto& written = AddItem<v1::Need>(out);
    for (const SkillNeed& skill : need.skills) WriteSkillNeed(skill, *written.add_skills());
    written.set_count(need.count);
    if (need.duration) written.set_duration(static_cast<double>(*need.duration));
  }
}

void Read(const Source& in, fields::Nested /*form*/, DropOff& value) {
  const auto& drop_off = MessageOf<v1::DropOff>(in);
  const auto add = [&](const std::string& field, const v1::Location& location) {
    value.locations.push_back({in.reader.Place(field, location, in.dialect.metric), location.place()});
  };
  if (!drop_off.has_location()) in.reader.Fail("drop_off.location", "is missing");
  add("drop_off.location", drop_off.location());
  in.reader.AtMost("drop_off.alternatives", drop_off.alternatives_size(), kMaxAlternatives);
  for (const v1::Location& location : drop_off.alternatives())
    add(absl::StrCat("drop_off.alternatives[", value.locations.size() - 1, "]"), location);
  value.duration = TimeUp("drop_off.duration", drop_off.duration(), in.reader);
  in.reader.AtMost("drop_off.windows", drop_off.windows_size(), kMaxListEntries);
  for (const v1::Window& window : drop_off.windows()) {
    FieldReader nested;
    value.windows.push_back(ReadWindow(window, nested));
    in.reader.Adopt("drop_off.windows", value.windows.size() - 1, nested);
  }
  in.reader.OnlyKnownFields(drop_off);
}

void Write(const Target& out, fields::Nested /*form*/, const DropOff& value) {
  auto& written = MessageOf<v1::DropOff>(out);
  for (const NamedLocation& at : value.locations) {
    WriteLocation(at.location, at.place, out.dialect.metric,
                  written.has_location() ? *written.add_alternatives() : *written.mutable_location());
  }
  written.set_duration(static_cast<double>(value.duration));
  for (const Window& window : value.windows) WriteWindow(window, *written.add_windows());
}

void Read(const Source& in, fields::Nested /*form*/, std::vector<Precedence>& value) {
  LimitEntries(in, kMaxListEntries);
  absl::flat_hash_set<std::string> named;
  ReadEach<v1::Precedence>(in, value, [&](const v1::Precedence& rule, FieldReader& reader) {
    Precedence read{.task = reader.NewId("task", rule.task(), in.dialect)};
    if (!named.insert(read.task).second) reader.Fail("task", Quoted(read.task) + " is named twice");
    if (rule.has_min_lag()) read.min_lag = TimeUp("min_lag", rule.min_lag(), reader);
    if (rule.has_max_lag()) read.max_lag = TimeDown("max_lag", rule.max_lag(), reader);
    if (read.min_lag && read.max_lag && *read.max_lag < *read.min_lag) {
      reader.Fail("max_lag", absl::StrFormat("is %d, less than min_lag of %d", *read.max_lag, *read.min_lag));
    }
    reader.OnlyKnownFields(rule);
    return read;
  });
}

void Write(const Target& out, fields::Nested /*form*/, const std::vector<Precedence>& value) {
  for (const Precedence& rule : value) {
    auto& written = AddItem<v1::Precedence>(out);
    written.set_task(rule.task);
    if (rule.min_lag) written.set_min_lag(static_cast<double>(*rule.min_lag));
    if (rule.max_lag) written.set_max_lag(static_cast<double>(*rule.max_lag));
  }
}

void Read(const Source& in, fields::TaskIds /*form*/, std::vector<std::string>& value) {
  LimitEntries(in, kMaxListEntries);
  for (int i = 0, size = in.reflection.FieldSize(in.message, in.field); i < size; ++i) {
    value.push_back(
        in.reader.Id(absl::StrCat(in.name(), "[", i, "]"), in.reflection.GetRepeatedString(in.message, in.field, i)));
  }
}

void Write(const Target& out, fields::TaskIds /*form*/, const std::vector<std::string>& value) {
  Write(out, fields::AgentIds(), value);
}

Costs ReadBaseCosts(const v1::Costs& costs, FieldReader& reader) { return ReadCosts(costs, kOfConfig, reader); }

void Read(const Source& in, fields::AgentCosts /*form*/, Costs& value) {
  value = ReadCosts(MessageOf<v1::Costs>(in), kOfAgent, in.reader);
}
void Write(const Target& out, fields::AgentCosts /*form*/, const Costs& value) { WriteCosts(out, value); }

void Read(const Source& in, fields::TaskCosts /*form*/, Costs& value) {
  value = ReadCosts(MessageOf<v1::Costs>(in), kOfTask, in.reader);
}
void Write(const Target& out, fields::TaskCosts /*form*/, const Costs& value) { WriteCosts(out, value); }

void Read(const Source& in, fields::BaseCosts /*form*/, Costs& value) {
  value = ReadBaseCosts(MessageOf<v1::Costs>(in), in.reader);
}
void Write(const Target& out, fields::BaseCosts /*form*/, const Costs& value) { WriteCosts(out, value); }

}  // namespace muster::forms
