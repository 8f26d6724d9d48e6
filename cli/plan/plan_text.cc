#include "cli/plan/plan_text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

constexpr std::array kActivityNames = {"work", "pick-up", "drop-off", "break"};
constexpr double kSecondsOfDay = 86400;

std::vector<double> TimesOf(const Plan& plan) {
  std::vector<double> times;
  for (const Activity& it : plan.activities) {
    if (it.stop.has_arrival()) times.push_back(it.stop.arrival());
    if (it.stop.has_start()) times.push_back(it.stop.start());
    if (it.stop.has_end()) times.push_back(it.stop.end());
  }
  return times;
}

std::string StopText(const Activity& it) {
  if (it.kind == Activity::kWork) return it.stop.task();
  return absl::StrCat(it.stop.task(), it.kind == Activity::kBreak ? "(" : " (", kActivityNames[it.kind], ")");
}

std::string Remarks(const Activity& it, TimeStyle style) {
  const auto span = [style](double seconds) {
    return FormatSpan(seconds, style) + (style == TimeStyle::kSeconds ? " s" : "");
  };
  std::vector<std::string> remarks;
  if (it.stop.has_late_by()) remarks.push_back("late by " + span(it.stop.late_by()));
  if (it.past_target > 0) remarks.push_back(span(it.past_target) + " past its target");
  if (it.stop.has_overtime()) remarks.push_back(span(it.stop.overtime()) + " of overtime");
  if (it.stop.has_alternative()) remarks.push_back(absl::StrCat("at alternative ", it.stop.alternative()));
  return absl::StrJoin(remarks, ", ");
}

std::string DaysText(const Plan& plan, TimeStyle style) {
  const std::vector<double> times = TimesOf(plan);
  if (times.empty()) return "";
  // A date that all times share is written once.
  const double midnight = std::floor(times[0] / kSecondsOfDay) * kSecondsOfDay;
  const bool is_one_day = style == TimeStyle::kDate && std::ranges::min(times) >= midnight &&
                          std::ranges::max(times) < midnight + kSecondsOfDay;
  const bool with_seconds = std::ranges::any_of(times, [](double it) { return std::fmod(it, 60) != 0; });
  const auto time = [&](bool is_set, double value) -> std::string {
    if (!is_set) return "";
    return is_one_day ? FormatTime(value - midnight, TimeStyle::kClock, with_seconds)
                      : FormatTime(value, style, with_seconds);
  };
  Table table({{"agent"},
               {"stop"},
               {"arrival", Table::kRight},
               {"wait", Table::kRight},
               {"start", Table::kRight},
               {"end", Table::kRight},
               {""}});
  const std::string* agent = nullptr;
  for (const Activity& it : plan.activities) {
    const v1::Assignment& stop = it.stop;
    const bool is_first = agent == nullptr || *agent != stop.agent();
    if (is_first && agent != nullptr) table.AddRow({});
    agent = &stop.agent();
    table.AddRow({is_first ? *agent : "", absl::StrCat(it.mark, it.mark.empty() ? "" : " ", StopText(it)),
                  time(stop.has_arrival(), stop.arrival()), it.wait > 0 ? FormatSpan(it.wait, style) : "",
                  time(stop.has_start(), stop.start()), time(stop.has_end(), stop.end()), Remarks(it, style)});
  }
  const std::string date = FormatTime(midnight, TimeStyle::kDate);
  return (is_one_day ? date.substr(0, date.find(' ')) + "\n" : "") + table.ToString();
}

std::string IdleText(const std::vector<std::string>& agents) {
  constexpr size_t kMaxNamed = 10;
  if (agents.empty()) return "";
  const auto named = static_cast<ptrdiff_t>(std::min(agents.size(), kMaxNamed));
  return absl::StrCat("idle: ", Printable(absl::StrJoin(agents.begin(), agents.begin() + named, ", ")),
                      agents.size() > kMaxNamed ? absl::StrCat(" and ", agents.size() - kMaxNamed, " more") : "", "\n");
}

std::string UnassignedText(const std::vector<Unassigned>& tasks) {
  if (tasks.empty()) return "";
  Table table({{"unassigned"}, {"reason"}});
  for (const Unassigned& it : tasks) table.AddRow({it.task, it.reason});
  return table.ToString();
}

std::string CsvRow(std::vector<std::string> cells) {
  for (std::string& cell : cells) {
    if (cell.find_first_of(",\"\r\n") == std::string::npos) continue;
    cell = absl::StrCat("\"", absl::StrReplaceAll(cell, {{"\"", "\"\""}}), "\"");
  }
  return absl::StrJoin(cells, ",") + "\n";
}

}  // namespace

TimeStyle StyleOf(const Plan& plan, std::optional<TimeStyle> chosen, double now, TimeStyle usual) {
  for (const Activity& it : plan.activities) now = std::max(now, it.stop.start());
  return chosen.value_or(StyleFor(now, usual));
}

std::string PlanText(const Plan& plan, TimeStyle style) {
  std::vector<std::string> parts = {DaysText(plan, style), IdleText(plan.idle_agents), UnassignedText(plan.unassigned)};
  std::erase(parts, "");
  return absl::StrJoin(parts, "\n");
}

std::string Indented(const std::string& text) {
  std::vector<std::string> lines = absl::StrSplit(text, '\n');
  for (std::string& line : lines) line.insert(0, line.empty() ? 0 : 2, ' ');
  return absl::StrJoin(lines, "\n");
}

std::string PlanCsv(const Plan& plan, TimeStyle style) {
  const auto number = [](bool is_set, double value) { return is_set ? FormatNumber(value) : ""; };
  const auto time = [style](bool is_set, double value) { return is_set ? FormatTime(value, style, true) : ""; };
  std::string csv =
      "agent,stop,kind,task,need,alternative,arrival,start,end,wait,late_by,past_target,overtime,reason\n";
  const std::string* agent = nullptr;
  int position = 0;
  for (const Activity& it : plan.activities) {
    const v1::Assignment& stop = it.stop;
    position = agent != nullptr && *agent == stop.agent() ? position + 1 : 1;
    agent = &stop.agent();
    csv += CsvRow({stop.agent(), absl::StrCat(position), kActivityNames[it.kind], stop.task(),
                   number(stop.has_need(), stop.need()), number(stop.has_alternative(), stop.alternative()),
                   time(stop.has_arrival(), stop.arrival()), time(stop.has_start(), stop.start()),
                   time(stop.has_end(), stop.end()), number(stop.has_arrival(), it.wait),
                   number(stop.has_late_by(), stop.late_by()), number(it.past_target > 0, it.past_target),
                   number(stop.has_overtime(), stop.overtime()), ""});
  }
  for (const Unassigned& it : plan.unassigned) {
    csv += CsvRow({"", "", "unassigned", it.task, "", "", "", "", "", "", "", "", "", it.reason});
  }
  return csv;
}

}  // namespace muster
