// Problems and changes for the dispatch model, in text format. Each generator uses only some of the model's features,
// so that a rare combination is not drowned by the rest. Some changes are refused.
#pragma once

#include <algorithm>
#include <bitset>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace muster {

class RandomDay {
 public:
  enum Feature {
    kWindows,
    kTargets,
    kCrews,
    kTogether,
    kSkills,
    kLoads,
    kNamedLoads,
    kDropOffs,
    kAfter,
    kPrices,
    kDrops,
    kTiers,
    kForbidden,
    kShifts,
    kMaxDuty,
    kBreaks,
    kTurnout,
    kMatrices,
    kNowhere,
    // The rest have no part in a problem that is solved once.
    kPreferred,
    kPins,
    kFirstStops,
    kRoutes,
    kReleases,
    kReported,
    kAbsences,
    kFeatures,
  };

  static constexpr const char* kQuickAuto = " solver: 'auto' parameters { key: 'effort' value: 0.1 }";

  // `pick(n)` gives a number below n: from a seeded generator, or from a fuzzer's input.
  explicit RandomDay(std::function<size_t(size_t)> pick, Feature below = kFeatures) : pick_(std::move(pick)) {
    const size_t rarity = 2 + pick_(4);
    const bool is_rich = pick_(4) == 0;
    for (int feature = 0; feature < below; ++feature) features_[feature] = OneIn(rarity) != is_rich;
    has_bare_places_ = features_[kMatrices] && OneIn(2);
    has_gaps_ = OneIn(2);
  }

  // The fields of a Config, but for the solver.
  std::string Config() {
    std::string text = OneIn(2) ? "model: MODEL_DISPATCH" : "model: MODEL_DISPATCH metric: METRIC_MANHATTAN";
    if (Uses(kReported, 2)) text += " completion: COMPLETION_REPORTED";
    if (Uses(kPrices, 2)) absl::StrAppend(&text, " costs {", AgentPrices(), TaskPrices(), " }");
    return text;
  }

  // The fields of a Problem, but for the config.
  std::string Problem(size_t agents, size_t tasks) {
    std::string text = features_[kMatrices] ? Travel() : "";
    for (size_t i = 0; i < agents; ++i) text += Message("agents", NewAgent());
    for (size_t i = 0; i < tasks; ++i) text += Message("tasks", NewTask());
    return text;
  }

  // Without this, the generator takes it that all that it has added is still there.
  void SetOpen(std::vector<std::string> agents, std::vector<std::string> tasks) {
    agents_ = std::move(agents);
    tasks_ = std::move(tasks);
  }

  // The field of a Change. `now` is the instance's clock.
  std::string Change(int64_t now) {
    now_ = now;
    if (features_[kMatrices] && !has_places_) return Message("update_travel", Travel());
    for (;;) {
      if (std::string text = OneIn(2) ? CommonChange() : RareChange(); !text.empty()) return text;
      if (OneIn(4)) return Advance();
    }
  }

  std::string Advance() { return Message("advance_clock", Field("by", 1 + pick_(OneIn(3) ? 100 : 15))); }

 private:
  static constexpr size_t kPlaces = 6;
  using Fields = std::vector<std::pair<std::string, std::string>>;  // Names, and their texts if they are set.

  static std::string Message(const std::string& name, const std::string& body) {
    return absl::StrCat(" ", name, " {", body, " }");
  }
  static std::string Field(const char* name, const absl::AlphaNum& value) {
    return absl::StrCat(" ", name, ": ", value);
  }
  static std::string Text(const char* name, const std::string& value) { return Field(name, "'" + value + "'"); }
  static std::string Entry(const char* name, const char* key, size_t value) {
    return Message(name, Text("key", key) + Field("value", value));
  }
  static std::string PlaceId(size_t place) { return absl::StrCat("p", place); }

  bool OneIn(size_t count) { return pick_(count) == 0; }
  bool Uses(Feature feature, size_t one_in) { return features_[feature] && OneIn(one_in); }
  std::string Maybe(size_t one_in, const std::string& text) { return OneIn(one_in) ? text : ""; }
  std::string If(Feature feature, size_t one_in, const std::string& text) { return Uses(feature, one_in) ? text : ""; }
  std::string OneOf(const std::vector<std::string>& ids) { return ids.empty() ? "none" : ids[pick_(ids.size())]; }
  int64_t Soon(size_t within) { return now_ + static_cast<int64_t>(pick_(within)); }
  size_t Duration() { return OneIn(5) ? 0 : pick_(30); }
  // A braced list is evaluated in order, unlike the operands of +, so a seed gives the same text with any compiler.
  static std::string Join(std::initializer_list<std::string> parts) { return absl::StrJoin(parts, ""); }

  std::string Point() { return Join({Field("x", 10 * pick_(4)), Field("y", 10 * pick_(3))}); }
  std::string Where(const char* name) {
    const bool is_named = features_[kMatrices] && (has_bare_places_ || !OneIn(5));
    return Message(name, is_named ? Text("place", PlaceId(pick_(kPlaces))) : Point());
  }
  std::string WhereIfAnywhere() { return Uses(kNowhere, 4) ? "" : Where("location"); }

  std::string Travel() {
    has_places_ = true;
    std::string text;
    for (size_t i = 0; i < kPlaces && !has_bare_places_; ++i)
      text += Message("places", Text("id", PlaceId(i)) + Message("location", Point()));
    return text + Matrix(kPlaces, "");
  }
  std::string Matrix(size_t size, const std::string& profile) {
    std::string text = Text("profile", profile);
    const size_t first = pick_(kPlaces);
    for (size_t i = 0; i < size; ++i) text += Text("places", PlaceId((first + i) % kPlaces));
    std::vector<int> seconds;
    for (size_t i = 0; i < size * size; ++i)
      seconds.push_back(i % (size + 1) == 0      ? 0
                        : has_gaps_ && OneIn(10) ? -1
                                                 : static_cast<int>(pick_(OneIn(4) ? 90 : 30)));
    return Message("travel_matrices", absl::StrCat(text, " seconds: [", absl::StrJoin(seconds, ","), "]"));
  }

  std::string AgentPrices() {
    return Join({Maybe(2, Field("travel", pick_(3))), Maybe(3, Field("use", pick_(100))),
                 Maybe(3, Field("balance", 9 * pick_(10)))});
  }
  std::string TaskPrices() {
    return Join(
        {Maybe(2, Field("wait", pick_(3))), Maybe(3, Field("late", pick_(5))), Maybe(3, Field("miss", pick_(100)))});
  }
  std::string Skill() { return Message("skills", Text("name", OneIn(2) ? "s" : "r")); }

  std::string Windows(size_t within) {
    std::string text;
    for (size_t count = OneIn(3) ? 2 : 1; count > 0; --count) {
      const int64_t opens = Soon(within);
      const int64_t closes = opens + static_cast<int64_t>(pick_(80));
      text += Message("windows", Field("earliest", opens) + (OneIn(8) ? "" : Field("latest", closes)));
    }
    return text;
  }
  std::string Breaks() {
    std::string text;
    int64_t opens = now_;
    for (size_t count = 1 + pick_(2); count > 0; --count) {
      opens += static_cast<int64_t>(pick_(70));
      const int64_t closes = opens + static_cast<int64_t>(pick_(40));
      const auto duration = static_cast<int64_t>(1 + pick_(25));
      text += Message("breaks", Field("earliest", opens) + Field("latest", closes) + Field("duration", duration));
      opens += duration;
    }
    return text;
  }
  std::string Needs() {
    std::string text;
    for (size_t count = 1 + pick_(2); count > 0; --count) {
      text += Message("needs", Join({If(kSkills, 2, Skill()), Maybe(3, Field("count", 2)),
                                     Maybe(3, Field("duration", Duration()))}));
    }
    return text;
  }
  std::string After() {
    if (tasks_.empty()) return "";
    const size_t least = pick_(40);
    return Message("after", Join({Text("task", OneOf(tasks_)), Maybe(2, Field("min_lag", least)),
                                  Maybe(3, Field("max_lag", least + pick_(50)))}));
  }
  std::string DropOff() {
    return Message("drop_off", Join({Where("location"), Field("duration", Duration()), If(kWindows, 3, Windows(200)),
                                     Maybe(4, Where("alternatives"))}));
  }
  std::string Stops(const char* name, size_t most) {
    std::vector<std::string> stops;
    for (size_t count = pick_(most + 1); count > 0; --count) {
      std::string task = OneOf(tasks_);
      if (std::ranges::count(stops, task) == 0 || Uses(kDropOffs, 2)) stops.push_back(std::move(task));
    }
    std::string text;
    for (const std::string& task : stops) text += Text(name, task);
    return text;
  }

  Fields AgentFields() {
    return {{"location", WhereIfAnywhere()},
            {"speed", Maybe(4, Field("speed", OneIn(8) ? 0 : 2))},
            {"base", Maybe(2, Where("base"))},
            {"skills", Join({If(kSkills, 2, Entry("skills", "s", 1)), If(kSkills, 2, Entry("skills", "r", 1))})},
            {"capacity", If(kLoads, 1, Field("capacity", 1 + pick_(6)))},
            {"capacities", If(kNamedLoads, 1, Entry("capacities", "seats", 1 + pick_(4)))},
            {"shift_start", If(kShifts, 3, Field("shift_start", Soon(60)))},
            {"shift_end", If(kShifts, 2, Field("shift_end", 60 + Soon(250)))},
            {"max_duty", If(kMaxDuty, 2, Field("max_duty", 30 + pick_(150)))},
            {"breaks", If(kBreaks, 1, Breaks())},
            {"turnout", If(kTurnout, 2, Field("turnout", pick_(20)))},
            {"costs", If(kPrices, 2, Message("costs", AgentPrices()))},
            {"profile", If(kMatrices, 8, Text("profile", "bike"))},
            {"max_silence", If(kAbsences, 6, Field("max_silence", 20 + pick_(100)))}};
  }
  Fields TaskFields() {
    const std::string prices = Join({If(kPrices, 2, TaskPrices()), If(kDrops, 2, Field("drop", pick_(150)))});
    return {{"location", WhereIfAnywhere()},
            {"duration", Field("duration", Duration())},
            {"windows", If(kWindows, 2, Windows(120))},
            {"target", If(kTargets, 2, Field("target", Soon(80)))},
            {"needs", features_[kCrews] || features_[kTogether] ? Maybe(2, Needs()) : ""},
            {"together", If(kTogether, 2, " together: true")},
            {"skills", If(kSkills, 4, Skill())},
            {"load", If(kLoads, 2, Field("load", 1 + pick_(3)))},
            {"loads", If(kNamedLoads, 2, Entry("loads", "seats", 1 + pick_(2)))},
            {"drop_off", If(kDropOffs, 2, DropOff())},
            {"after", If(kAfter, 2, After())},
            {"costs", prices.empty() ? "" : Message("costs", prices)},
            {"tier", If(kTiers, 2, Field("tier", pick_(3)))},
            {"forbidden", If(kForbidden, 4, Text("forbidden", OneOf(agents_)))},
            {"preferred_agent", If(kPreferred, 3, Text("preferred_agent", OneOf(agents_)))},
            {"release", If(kReleases, 3, Field("release", Soon(60)))},
            {"completion", If(kReported, 4, " completion: COMPLETION_REPORTED")}};
  }

  static std::string Whole(const std::string& id, const Fields& fields) {
    std::string text = Text("id", id);
    for (const auto& [name, value] : fields) text += value;
    return text;
  }
  std::string NewAgent() { return Whole(agents_.emplace_back(absl::StrCat("a", agents_made_++)), AgentFields()); }
  std::string NewTask() {
    const Fields fields = TaskFields();
    return Whole(tasks_.emplace_back(absl::StrCat("t", tasks_made_++)), fields);
  }
  // Sets or clears a few fields.
  std::string Update(const std::string& noun, const std::string& id, const Fields& fields) {
    std::string values = Text("id", id);
    std::string mask;
    const size_t surely = pick_(fields.size());
    for (size_t i = 0; i < fields.size(); ++i) {
      if (i != surely && !OneIn(fields[i].second.empty() ? 12 : 3)) continue;
      values += fields[i].second;
      mask += Text("paths", fields[i].first);
    }
    return Message("update_" + noun, Message(noun, values) + Message("update_mask", mask));
  }
  std::string SetAgent(const char* name, const std::string& value) {
    return Message("update_agent",
                   Message("agent", Text("id", OneOf(agents_)) + value) + Message("update_mask", Text("paths", name)));
  }
  std::string Pair(const char* rule) {
    return Message("set_pair", Join({Text("agent", OneOf(agents_)), Text("task", OneOf(tasks_)), rule}));
  }

  std::string CommonChange() {
    const size_t kind = pick_(8);
    if (agents_.empty()) return Message("add_agent", Message("agent", NewAgent()));
    if (kind < 3 || tasks_.empty()) return Message("add_task", Message("task", NewTask()));
    if (kind < 6) return Advance();
    const std::string id = OneOf(kind == 6 ? tasks_ : agents_);
    return kind == 6 ? Update("task", id, TaskFields()) : Update("agent", id, AgentFields());
  }

  // Empty for a feature that is not in use.
  std::string RareChange() {
    switch (pick_(16)) {
      case 0:
        return agents_.size() < 4 ? Message("add_agent", Message("agent", NewAgent())) : "";
      case 1:
        return Maybe(3, Message("remove_agent", Text("id", OneOf(agents_))));
      case 2:
        return Message("remove_task", Text("id", OneOf(tasks_)));
      case 3:
        return Message("complete_task", Text("id", OneOf(tasks_)));
      case 4:
        return SetAgent("location", Where("location"));
      case 5:
        return If(kAbsences, 1, SetAgent("unavailable", Maybe(3, " unavailable: true")));
      case 6:
        return If(kPins, 1, Pair(" rule: PAIR_RULE_PINNED"));
      case 7:
        return If(kPins, 1, Pair(" rule: PAIR_RULE_PINNED force: true"));
      case 8:
        return If(kForbidden, 1, Pair(" rule: PAIR_RULE_FORBIDDEN"));
      case 9:
        return If(kPins, 1, Pair(" rule: PAIR_RULE_FREE"));
      case 10:
        return If(kFirstStops, 1, SetAgent("first_stops", Stops("first_stops", 3)));
      case 11:
        return If(kRoutes, 1,
                  Message("set_routes", Message("routes", Join({Text("agent", OneOf(agents_)), Stops("stops", 5)}))));
      case 12:
        return If(kPrices, 1, Message("set_costs", Message("costs", Join({AgentPrices(), TaskPrices()}))));
      case 13: {
        const size_t size = 2 + pick_(kPlaces - 1);
        return If(kMatrices, 1, Message("update_travel", Matrix(size, OneIn(4) ? "bike" : "")));
      }
      case 14:
        return Maybe(3, Message("set_solver", OneIn(3) ? " solver: 'nearest'" : kQuickAuto));
      default:
        return Advance();
    }
  }

  std::function<size_t(size_t)> pick_;
  std::bitset<kFeatures> features_;
  bool has_bare_places_ = false;  // No place has coordinates.
  bool has_gaps_ = false;         // Some trips are unreachable.
  bool has_places_ = false;
  int64_t now_ = 0;
  std::vector<std::string> agents_;
  std::vector<std::string> tasks_;
  int agents_made_ = 0;
  int tasks_made_ = 0;
};

}  // namespace muster
