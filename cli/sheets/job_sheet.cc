#include "cli/sheets/job_sheet.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"

namespace muster::sheets {
namespace {

std::vector<ColumnSpec> JobColumns() {
  constexpr ColumnSpec::Kind kTime = ColumnSpec::kTime;
  constexpr ColumnSpec::Kind kDuration = ColumnSpec::kDuration;
  return {{{"id", "job id", "task id", "order id", "job number", "job no", "order number", "order no", "work order",
            "job", "task", "order", "ticket", "reference", "ref", "stop", "name", "customer"}},
          {{"duration", "service time", "service duration", "job duration", "time on site", "pickup duration",
            "service", "minutes", "hours"},
           kDuration},
          {{"date", "day", "job date", "appointment date", "delivery date"}, kTime},
          {{"earliest", "earliest start", "window start", "time window start", "tw start", "window from", "time from",
            "from", "not before", "ready time", "ready", "open", "opens", "start time", "start", "pickup earliest"},
           kTime},
          {{"latest", "latest start", "window end", "time window end", "tw end", "window to", "time to", "to", "until",
            "not after", "close", "closes", "end time", "end", "pickup latest"},
           kTime},
          {{"deadline", "finish by", "complete by", "due", "due by", "due time", "due date"}, kTime},
          {{"window", "windows", "time window", "time windows", "slot", "time slot", "arrival window"}},
          {{"appointment", "appointment time", "time"}, kTime},
          {{"target", "target time", "target start"}, kTime},
          {{"skills", "skill", "required skills", "skills required", "required skill", "trade"}},
          {{"priority", "tier", "urgency"}},
          {{"load", "demand", "weight", "quantity", "qty", "size", "parcels", "pallets"}},
          {{"volume"}},
          {{"crew", "crew size", "people", "agents needed", "team size"}},
          {{"after", "depends on", "predecessor", "predecessors"}},
          {{"assigned to", "agent", "technician", "engineer", "driver", "vehicle", "pinned"}},
          {{"penalty", "drop cost", "prize"}},
          {{"drop-off duration", "drop-off service", "delivery duration", "delivery service"}, kDuration},
          {{"drop-off earliest", "drop-off from", "delivery earliest", "delivery from"}, kTime},
          {{"drop-off latest", "drop-off by", "delivery latest", "deliver by"}, kTime},
          {{"drop-off window", "delivery window"}}};
}

void AddWindows(const std::vector<Period>& periods, google::protobuf::RepeatedPtrField<v1::Window>& windows) {
  for (const Period& period : periods) {
    if (!period.from && !period.to) continue;
    v1::Window& window = *windows.Add();
    window.set_earliest(period.from.value_or(0));
    if (period.to) window.set_latest(*period.to);
  }
}

// From the column `list`, or else from the two others.
std::vector<Period> ReadWindows(Sheet& sheet, Timetable& timetable, const std::string& list, const std::string& from,
                                const std::string& to) {
  std::vector<Period> periods = timetable.Periods(sheet, list);
  const Period between = timetable.Between(sheet, from, to);
  if (!between.from && !between.to) return periods;
  if (!periods.empty()) sheet.Fail(list, "is given beside an earliest or a latest time");
  return {between};
}

void ReadTimes(Sheet& sheet, Timetable& timetable, v1::Task& task) {
  if (const std::optional<double> duration = sheet.Duration("duration")) task.set_duration(*duration);
  if (const std::optional<double> target = timetable.Time(sheet, "target", true)) task.set_target(*target);
  std::vector<Period> periods = ReadWindows(sheet, timetable, "window", "earliest", "latest");
  if (const std::optional<double> time = timetable.Time(sheet, "appointment")) {
    if (!periods.empty()) sheet.Fail("appointment", "is given beside a window");
    periods = {{time, timetable.Time(sheet, "appointment", true)}};
  }
  if (periods.empty()) periods.emplace_back();
  const Period day = timetable.Day(sheet);
  const std::optional<double> deadline = timetable.Time(sheet, "deadline", true);
  for (Period& period : periods) {
    if (!period.from) period.from = day.from;
    if (deadline) period.to = std::min(period.to.value_or(HUGE_VAL), *deadline - std::ceil(task.duration()));
    if (!period.to) period.to = day.to;
  }
  std::erase_if(periods, [](const Period& it) { return it.to && *it.to < it.from.value_or(0); });
  if (periods.empty())
    sheet.Fail(deadline ? "deadline" : "date", "leaves no time for the job after its earliest start");
  AddWindows(periods, *task.mutable_windows());
}

void ReadDropOff(Sheet& sheet, Timetable& timetable, v1::Task& task) {
  const std::optional<v1::Location> place = sheet.Place("drop-off");
  if (!place) {
    for (const char* name : {"drop-off duration", "drop-off earliest", "drop-off latest", "drop-off window"}) {
      if (!sheet.Text(name).empty()) sheet.Fail(name, "is given, and the job has no place to drop off");
    }
    return;
  }
  v1::DropOff& drop_off = *task.mutable_drop_off();
  *drop_off.mutable_location() = *place;
  drop_off.set_duration(sheet.Duration("drop-off duration").value_or(0));
  AddWindows(ReadWindows(sheet, timetable, "drop-off window", "drop-off earliest", "drop-off latest"),
             *drop_off.mutable_windows());
}

// A job without a priority is "normal" among words, and 0 among numbers.
void ReadPriority(Sheet& sheet, bool has_numbers, v1::Task& task) {
  static const std::map<std::string, uint32_t> kWords = {{"low", 0},  {"normal", 1}, {"medium", 1},   {"standard", 1},
                                                         {"high", 2}, {"urgent", 3}, {"critical", 4}, {"emergency", 4}};
  if (!sheet.Has("priority")) return;
  const std::string text = sheet.Text("priority");
  if (has_numbers) {
    const double tier = text.empty() ? 0 : ParseNumber(text, sheet.decimal_mark()).value_or(-1);
    if (tier >= 0 && tier <= 9 && tier == std::floor(tier)) return task.set_tier(static_cast<uint32_t>(tier));
    return sheet.Fail("priority", "is not a whole number from 0 to 9, where 9 goes first");
  }
  const auto word = kWords.find(text.empty() ? "normal" : NameKey(text));
  if (word == kWords.end()) return sheet.Fail("priority", "is not low, normal, high, urgent or emergency");
  task.set_tier(word->second);
}

void ReadCrew(Sheet& sheet, const std::set<std::string>& agents, v1::Task& task) {
  for (const std::string& skill : sheet.List("skills")) task.add_skills()->set_name(skill);
  const double crew = sheet.Amount("crew").value_or(1);
  if (crew < 1 || crew > 1000 || crew != std::floor(crew)) return sheet.Fail("crew", "is not a count from 1 to 1000");
  if (crew > 1) {
    task.add_needs()->set_count(static_cast<uint32_t>(crew));
    task.set_together(true);
  }
  const std::string whole = sheet.Text("assigned to");
  for (const std::string& agent : agents.contains(whole) ? std::vector{whole} : sheet.List("assigned to")) {
    if (!agents.contains(agent)) sheet.Fail("assigned to", "is not in the sheet of agents");
    task.add_pinned(agent);
  }
}

// Whether the first priority that the sheet gives is a number.
bool HasNumberedPriorities(Sheet ahead) {
  while (ahead.Next()) {
    if (!ahead.Text("priority").empty()) return HasDigit(ahead.Text("priority"));
  }
  return true;
}

}  // namespace

Sheet OpenJobSheet(const TextFile& file) {
  Sheet sheet(file, JobColumns());
  sheet.FindPlace("place", {"pickup", "from", "origin", "job", "customer", ""});
  // A sheet that has only the places of deliveries has jobs there.
  sheet.FindPlace(sheet.HasPlace("place") ? "drop-off" : "place",
                  {"drop-off", "drop", "delivery", "to", "destination"});
  if (sheet.IsPlanar("place")) sheet.Note("x and y are read as points on a plane, not as degrees");
  if (!sheet.Has("duration")) sheet.Note("there is no column of durations, so jobs take no time");
  if (!sheet.HasPlace("place")) {
    sheet.Fail(sheet.csv().Lacks("latitude and longitude, or x and y", "Muster does not look up addresses"));
  }
  return sheet;
}

void ReadJobs(Sheet& sheet, Timetable& timetable, v1::Problem& problem) {
  std::set<std::string> agents;
  for (const v1::Agent& agent : problem.agents()) agents.insert(agent.id());
  const bool has_numbers = HasNumberedPriorities(sheet);
  if (has_numbers && sheet.Has("priority")) sheet.Note("of two priorities, the higher number goes first");
  while (sheet.Next()) {
    v1::Task& task = *problem.add_tasks();
    task.set_id(sheet.NewId("job"));
    const std::optional<v1::Location> place = sheet.Place("place");
    if (!place) sheet.Fail("", absl::StrCat("job \"", Excerpt(task.id()), "\" has no place"));
    *task.mutable_location() = place.value_or(v1::Location());
    ReadTimes(sheet, timetable, task);
    ReadDropOff(sheet, timetable, task);
    ReadPriority(sheet, has_numbers, task);
    ReadCrew(sheet, agents, task);
    if (const std::optional<double> load = sheet.Amount("load")) task.set_load(*load);
    if (const std::optional<double> volume = sheet.Amount("volume")) (*task.mutable_loads())["volume"] = *volume;
    if (const std::optional<double> penalty = sheet.Amount("penalty")) task.mutable_costs()->set_drop(*penalty);
    for (const std::string& other : sheet.List("after")) task.add_after()->set_task(other);
  }
}

}  // namespace muster::sheets
