#include "cli/dispatch_flags.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "cli/field_flags.h"
#include "cli/plan/time_style.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

using ParseText = std::function<absl::Status(const std::string&)>;

absl::Status NotOfForm(const std::string& text, const char* form) {
  return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not of the form ", form));
}

// "A..B", where either may be left out. "A-B" will do where there is no other dash.
absl::Status ParseRange(const std::string& text, absl::Status (*parse)(const std::string&, double&),
                        std::optional<double>& from, std::optional<double>& to) {
  std::vector<std::string> ends = absl::StrSplit(text, "..");
  if (ends.size() == 1) ends = absl::StrSplit(text, '-');
  if (ends.size() != 2 || (ends[0].empty() && ends[1].empty())) return NotOfForm(text, "FROM..TO");
  if (!ends[0].empty()) MUSTER_RETURN_IF_ERROR(parse(ends[0], from.emplace()));
  return ends[1].empty() ? absl::OkStatus() : parse(ends[1], to.emplace());
}

// Into a Window or a BreakRule.
template <typename Period>
absl::Status ParsePeriod(const std::string& text, Period& period) {
  std::optional<double> from;
  std::optional<double> to;
  MUSTER_RETURN_IF_ERROR(ParseRange(text, &ParseTimeFlag, from, to));
  period.set_earliest(from.value_or(0));
  if (to) period.set_latest(*to);
  return absl::OkStatus();
}

absl::Status ParseBreak(const std::string& text, v1::BreakRule& rule) {
  const std::vector<std::string> parts = absl::StrSplit(text, '@');
  if (parts.size() != 2) return NotOfForm(text, "DURATION@FROM..TO");
  double duration = 0;
  MUSTER_RETURN_IF_ERROR(ParseSpanFlag(parts[0], duration));
  rule.set_duration(duration);
  return ParsePeriod(parts[1], rule);
}

// "2", "ladder", or "2:engine,pump=3@20m".
absl::Status ParseNeed(const std::string& text, v1::Need& need) {
  const std::vector<std::string> parts = absl::StrSplit(text, '@');
  if (parts.size() > 2 || parts[0].empty()) return NotOfForm(text, "COUNT:SKILL,SKILL@DURATION");
  if (parts.size() == 2) {
    double duration = 0;
    MUSTER_RETURN_IF_ERROR(ParseSpanFlag(parts[1], duration));
    need.set_duration(duration);
  }
  std::string skills = parts[0];
  const size_t colon = std::min(skills.find(':'), skills.size());
  if (uint32_t count = 0; absl::SimpleAtoi(skills.substr(0, colon), &count)) {
    need.set_count(count);
    skills.erase(0, colon + 1);
  }
  for (const std::string& item : std::vector<std::string>(absl::StrSplit(skills, ',', absl::SkipEmpty()))) {
    v1::SkillNeed& skill = *need.add_skills();
    skill.set_name(item);
    if (item.find('=') == std::string::npos) continue;
    double level = 0;
    MUSTER_RETURN_IF_ERROR(ParseNamedNumber(item, *skill.mutable_name(), level));
    skill.set_min_level(level);
  }
  return absl::OkStatus();
}

absl::Status ParsePrecedence(const std::string& text, v1::Precedence& rule) {
  const size_t at = text.rfind('@');
  rule.set_task(text.substr(0, at));
  if (at == std::string::npos) return absl::OkStatus();
  std::optional<double> least;
  std::optional<double> most;
  MUSTER_RETURN_IF_ERROR(ParseRange(text.substr(at + 1), &ParseSpanFlag, least, most));
  if (least) rule.set_min_lag(*least);
  if (most) rule.set_max_lag(*most);
  return absl::OkStatus();
}

void AddListFlag(Command& command, const std::string& name, const std::string& form, const std::string& help,
                 ParseText parse) {
  command.AddParsed(name, help, "", true, std::move(parse)).ValueName(form).Under(kDispatchFlags);
}

// `costs` is called only if the flag is given.
void AddCostFlag(Command& command, const std::vector<std::string>& names, const std::function<v1::Costs*()>& costs) {
  const std::string choices = absl::StrJoin(names, ", ");
  AddListFlag(command, "--cost", "NAME=NUMBER", "One of " + choices, [=](const std::string& text) {
    std::string name;
    double amount = 0;
    MUSTER_RETURN_IF_ERROR(ParseNamedNumber(text, name, amount));
    if (std::ranges::count(names, name) == 0) {
      return absl::InvalidArgumentError(absl::StrCat("\"", name, "\" is not one of ", choices));
    }
    v1::Costs::GetReflection()->SetDouble(costs(), v1::Costs::descriptor()->FindFieldByName(name), amount);
    return absl::OkStatus();
  });
}

}  // namespace

void AddDispatchAgentFlags(Command& command, v1::Agent& agent) {
  AddTimeField(command, agent, "shift_start", "It leaves no sooner").Under(kDispatchFlags);
  AddSpanField(command, agent, "max_duty", "The longest from setting out to being back").Under(kDispatchFlags);
  AddListFlag(command, "--break", "DURATION@FROM..TO", "A break, and when it may start",
              [&agent](const std::string& text) { return ParseBreak(text, *agent.add_breaks()); });
  AddSpanField(command, agent, "turnout", "Before it moves off from its base").Under(kDispatchFlags);
  AddNamedNumbers(command, "--capacities", *agent.mutable_capacities(), "The most of a named load")
      .Under(kDispatchFlags);
  AddField(command, agent, "first_stops", "The tasks with which its route begins").Under(kDispatchFlags);
  AddCostFlag(command, {"travel", "use", "balance"}, [&agent] { return agent.mutable_costs(); });
}

void AddDispatchTaskFlags(Command& command, v1::Task& task) {
  AddSpanField(command, task, "duration", "How long each agent stays").Under(kDispatchFlags);
  AddListFlag(command, "--window", "FROM..TO", "When work may start",
              [&task](const std::string& text) { return ParsePeriod(text, *task.add_windows()); });
  AddTimeField(command, task, "target", "When work should start; missing it costs").Under(kDispatchFlags);
  AddListFlag(command, "--need", "COUNT:SKILLS@DURATION", "Part of its crew: 2, ladder or 2:engine,pump@20m",
              [&task](const std::string& text) { return ParseNeed(text, *task.add_needs()); });
  AddField(command, task, "together", "Whether the whole crew starts at once, or none goes").Under(kDispatchFlags);
  AddListFlag(command, "--after", "TASK[@MIN..MAX]", "A task that comes first, and the lags from its start",
              [&task](const std::string& text) { return ParsePrecedence(text, *task.add_after()); });
  AddNamedNumbers(command, "--loads", *task.mutable_loads(), "A named load").Under(kDispatchFlags);
  AddField(command, task, "preferred_agent", "Who serves it whenever it fits").Under(kDispatchFlags);
  AddCostFlag(command, {"wait", "late", "miss", "drop"}, [&task] { return task.mutable_costs(); });
  const auto stay = [&task](const std::string& text) {
    double seconds = 0;
    MUSTER_RETURN_IF_ERROR(ParseSpanFlag(text, seconds));
    task.mutable_drop_off()->set_duration(seconds);
    return absl::OkStatus();
  };
  command.AddParsed("--drop-off-duration", "How long the drop-off takes", "", false, stay)
      .ValueName("DURATION")
      .Under(kDispatchFlags);
  AddListFlag(command, "--drop-off-window", "FROM..TO", "When the drop-off may start",
              [&task](const std::string& text) { return ParsePeriod(text, *task.mutable_drop_off()->add_windows()); });
}

void AddDispatchConfigFlags(Command& command, v1::Config& config) {
  AddCostFlag(command, {"travel", "use", "balance", "wait", "late", "miss"},
              [&config] { return config.mutable_costs(); });
}

}  // namespace muster
