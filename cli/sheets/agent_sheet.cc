#include "cli/sheets/agent_sheet.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/formats/imported.h"
#include "cli/records/durations.h"
#include "report/text.h"

namespace muster::sheets {
namespace {

std::vector<ColumnSpec> AgentColumns() {
  constexpr ColumnSpec::Kind kTime = ColumnSpec::kTime;
  constexpr ColumnSpec::Kind kDuration = ColumnSpec::kDuration;
  return {{{"id", "agent id", "vehicle id", "technician id", "driver id", "robot id", "employee id", "agent", "vehicle",
            "technician", "engineer", "driver", "robot", "van", "unit", "name"}},
          {{"date", "day", "shift date"}, kTime},
          {{"shift start", "start time", "work start", "available from", "start", "from", "earliest"}, kTime},
          {{"shift end", "end time", "work end", "available until", "available to", "end", "finish", "to", "until",
            "latest"},
           kTime},
          {{"shift", "working hours", "work hours", "hours", "availability", "time window"}},
          {{"max duty", "max hours", "max shift", "max duration", "max working hours"}, kDuration},
          {{"break start", "lunch start", "break from", "lunch from", "break earliest", "lunch earliest"}, kTime},
          {{"break end", "lunch end", "break to", "lunch to", "break until", "lunch until"}, kTime},
          {{"break latest", "lunch latest"}, kTime},
          {{"break", "breaks", "lunch", "lunch break", "break window", "lunch window"}, kDuration},
          {{"break duration", "lunch duration", "break length", "lunch length"}, kDuration},
          {{"skills", "skill", "qualifications", "trades", "trade"}},
          {{"capacity", "max load", "max weight", "weight capacity", "payload"}},
          {{"max volume", "volume capacity", "volume"}},
          {{"speed", "average speed", "speed kmh", "speed kph", "speed mph", "speed mps"}},
          {{"fixed cost", "use cost"}},
          {{"returns", "return", "round trip", "return to start", "return to base", "return to depot"}}};
}

// In metres, or on a plane in its own unit, a second.
std::optional<double> ReadSpeed(Sheet& sheet) {
  static const std::map<std::string, double> kUnits = {
      {"kmh", 1 / 3.6}, {"kph", 1 / 3.6}, {"mph", 0.44704}, {"ms", 1}, {"mps", 1}};
  const std::string text = sheet.Text("speed");
  if (text.empty()) return std::nullopt;
  const auto digits = static_cast<size_t>(std::ranges::find_if(text, absl::ascii_isalpha) - text.begin());
  const std::optional<double> number =
      ParseNumber(absl::StripAsciiWhitespace(absl::string_view(text).substr(0, digits)), sheet.decimal_mark());
  const auto unit = kUnits.find(digits < text.size() ? NameKey(text.substr(digits)) : sheet.Unit("speed"));
  if (!number || *number < 0 || (unit == kUnits.end() && digits < text.size())) {
    sheet.Fail("speed", "is not a speed such as 40 km/h, 25 mph or 1.5 m/s");
    return std::nullopt;
  }
  if (unit != kUnits.end()) return *number * unit->second;
  if (!sheet.IsPlanar("start"))
    sheet.Fail("speed", "has no unit; head the column \"speed (km/h)\", \"(mph)\" or \"(m/s)\"");
  return number;
}

void ReadShift(Sheet& sheet, Timetable& timetable, v1::Agent& agent) {
  Period shift = timetable.Between(sheet, "shift start", "shift end");
  if (const std::vector<Period> periods = timetable.Periods(sheet, "shift"); !periods.empty()) {
    if (shift.from || shift.to) sheet.Fail("shift", "is given beside the shift's start or end");
    if (periods.size() > 1) sheet.Fail("shift", "is more than one period; make the gap a break");
    shift = periods[0];
  }
  const Period day = timetable.Day(sheet);
  if (const std::optional<double> start = shift.from ? shift.from : day.from) agent.set_shift_start(*start);
  if (const std::optional<double> end = shift.to ? shift.to : day.to) agent.set_shift_end(*end);
  if (const std::optional<double> duty = sheet.Duration("max duty", 3600)) agent.set_max_duty(*duty);
}

// The break lies within `period`, and fills it unless it has a `duration`.
void AddBreak(Sheet& sheet, const std::string& name, Period period, std::optional<double> duration, v1::Agent& agent) {
  if (!period.from || !period.to) return sheet.Fail(name, "needs a start, and an end or a duration, to be a break");
  // On a night shift, 02:00 is the next day's.
  const double later = *period.to <= agent.shift_start() && *period.to + kDay <= agent.shift_end() ? kDay : 0;
  const double length = duration.value_or(*period.to - *period.from);
  if (length > *period.to - *period.from) return sheet.Fail(name, "leaves less time than the break takes");
  if (length == 0) return;
  v1::BreakRule& rule = *agent.add_breaks();
  rule.set_earliest(*period.from + later);
  rule.set_latest(*period.to + later - length);
  rule.set_duration(length);
}

void ReadBreaks(Sheet& sheet, Timetable& timetable, v1::Agent& agent) {
  // The column "break" holds either "12:00-12:30" or "30 min".
  const std::string text = sheet.Text("break");
  const bool is_length = !sheet.Has("break duration") && !absl::StrContains(text, ':') && ParseDuration(text, 1);
  const std::string length = is_length ? "break" : "break duration";
  const std::optional<double> duration = sheet.Duration(length);
  const std::vector<Period> periods = is_length ? std::vector<Period>() : timetable.Periods(sheet, "break");
  for (const Period& period : periods) AddBreak(sheet, "break", period, duration, agent);
  Period period = timetable.Between(sheet, "break start", "break end");
  const std::optional<double> latest = timetable.Between(sheet, "break start", "break latest").to;
  if (latest && (period.to || !duration)) return sheet.Fail("break latest", "goes with a duration, and with no end");
  if (!period.from && !period.to && !latest) {
    if (periods.empty() && duration > 0) sheet.Fail(length, "has no time; add a column such as \"break start\"");
    return;
  }
  if (duration && period.from && !period.to) period.to = latest.value_or(*period.from) + *duration;
  AddBreak(sheet, period.from ? "break start" : "break end", period, duration, agent);
}

}  // namespace

Sheet OpenAgentSheet(const TextFile& file) {
  Sheet sheet(file, AgentColumns());
  sheet.FindPlace("start", {"start", "", "home", "depot", "base"});
  sheet.FindPlace("end", {"end", "finish", "base", "depot", "home"});
  if (!sheet.HasPlace("start")) {
    sheet.Fail(sheet.csv().Lacks("latitude and longitude, or x and y", "Muster does not look up addresses"));
  }
  return sheet;
}

void ReadAgents(Sheet& sheet, Timetable& timetable, std::optional<double> speed, v1::Problem& problem) {
  const bool is_planar = sheet.IsPlanar("start");
  const double usual_speed = speed.value_or(is_planar ? 1 : kUsualSpeed);
  bool lacks_speed = false;
  while (sheet.Next()) {
    v1::Agent& agent = *problem.add_agents();
    agent.set_id(sheet.NewId("agent"));
    const std::optional<v1::Location> start = sheet.Place("start");
    if (!start) return sheet.Fail("", absl::StrCat("agent \"", Excerpt(agent.id()), "\" has no place"));
    *agent.mutable_location() = *start;
    const std::optional<v1::Location> end = sheet.Place("end");
    if (sheet.YesOrNo("returns").value_or(true) || end) *agent.mutable_base() = end.value_or(*start);
    const std::optional<double> own_speed = ReadSpeed(sheet);
    lacks_speed |= !own_speed;
    agent.set_speed(own_speed.value_or(usual_speed));
    ReadShift(sheet, timetable, agent);
    ReadBreaks(sheet, timetable, agent);
    for (const std::string& skill : sheet.List("skills")) (*agent.mutable_skills())[skill] = 1;
    if (const std::optional<double> capacity = sheet.Amount("capacity")) agent.set_capacity(*capacity);
    if (const std::optional<double> room = sheet.Amount("max volume")) (*agent.mutable_capacities())["volume"] = *room;
    if (const std::optional<double> cost = sheet.Amount("fixed cost")) agent.mutable_costs()->set_use(*cost);
  }
  if (lacks_speed && !speed) {
    sheet.Note(absl::StrCat("agents without a speed go straight at ", FormatNumber(usual_speed),
                            is_planar ? " a second" : " m/s", "; --speed sets another"));
  }
  if (!lacks_speed && speed) sheet.Note("--speed is not used: every agent has its own");
}

}  // namespace muster::sheets
