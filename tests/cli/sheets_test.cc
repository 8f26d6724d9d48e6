#include "cli/sheets/sheets.h"

#include <string>
#include <tuple>
#include <vector>

#include "cli/records/durations.h"
#include "tests/cli/import_helpers.h"

namespace muster::sheets_test {
namespace {

using testing::HasSubstr;

constexpr const char* kOneAgent = "id,x,y\nvan,0,0\n";
constexpr const char* kOneJob = "id,x,y\njob,1,2\n";

absl::StatusOr<ImportedProblem> Sheets(const std::string& jobs, const std::string& agents = kOneAgent,
                                       const FormatOptions& options = {}) {
  return ParseSheets({.name = "jobs.csv", .text = jobs}, {.name = "vans.csv", .text = agents}, options);
}

// The job or the agent with these further columns, without what all such have.
v1::Task JobWith(const std::string& headings, const std::string& cells) {
  const auto imported = Sheets("id,x,y," + headings + "\njob,1,2," + cells + "\n");
  EXPECT_TRUE(imported.ok()) << imported.status();
  v1::Task task = imported.ok() ? imported->problem.tasks(0) : v1::Task();
  task.clear_id();
  task.clear_location();
  return task;
}

v1::Agent AgentWith(const std::string& headings, const std::string& cells) {
  const auto imported = Sheets(kOneJob, "id,x,y," + headings + "\nvan,1,2," + cells + "\n");
  EXPECT_TRUE(imported.ok()) << imported.status();
  v1::Agent agent = imported.ok() ? imported->problem.agents(0) : v1::Agent();
  agent.clear_id();
  agent.clear_location();
  agent.clear_base();
  agent.clear_speed();
  return agent;
}

TEST(Durations, HaveManySpellings) {
  for (const char* text :
       {"90", "1:30", "01:30:00", "1h30", "1h 30m", "1.5 hours", "1,5 h", "90 min", "5400s", "PT1H30M"}) {
    EXPECT_EQ(ParseDuration(text, 60), 5400) << text;
  }
  EXPECT_EQ(ParseDuration("1.1", 3600), 3960);
  EXPECT_EQ(ParseDuration("2m30", 60), 150);
  for (const char* text : {"", "h", "-5", "1:5", "1:75", "1h90", "30m1h", "2 days", "soon", "1:30 pm", "5s5"}) {
    EXPECT_EQ(ParseDuration(text, 60), std::nullopt) << text;
  }
}

TEST(JobSheet, ADurationHasItsHeadingsUnitOrIsMinutes) {
  EXPECT_EQ(JobWith("Duration", "45").duration(), 2700);
  EXPECT_EQ(JobWith("Duration (s)", "45").duration(), 45);
  EXPECT_EQ(JobWith("service_hours", "0.5").duration(), 1800);
  EXPECT_EQ(JobWith("serviceSeconds", "0:45").duration(), 2700);
}

TEST(JobSheet, TimesOfDayCountFromMidnight) {
  const char* nine_to_one = "{windows: [{earliest: 32400, latest: 46800}]}";
  ExpectMessage(JobWith("From,To", "9am,1:00 PM"), nine_to_one);
  ExpectMessage(JobWith("Window", "09:00 – 13:00"), nine_to_one);
  ExpectMessage(JobWith("Slot", "9:00 to 1:00 pm"), nine_to_one);
  ExpectMessage(JobWith("Slot", "1:00-3:00 pm"), "{windows: [{earliest: 46800, latest: 54000}]}");
  ExpectMessage(JobWith("Window", "22:00-02:00"), "{windows: [{earliest: 79200, latest: 93600}]}");
  ExpectMessage(JobWith("Appointment", "09:00"), "{windows: [{earliest: 32400, latest: 32400}]}");
  ExpectMessage(JobWith("Duration,Finish by", "1h,10:00"), "{duration: 3600, windows: [{latest: 32400}]}");
  ExpectMessage(JobWith("Target,Latest", "01:00,-"), "{target: 3600}");
}

TEST(JobSheet, DatesMakeUnixTime) {
  // 14 February 1970 is day 44, and starts at 3,801,600.
  const auto imported = Sheets("id,x,y,date,from\na,0,0,14/02/1970,01:00\nb,0,0,,1970-02-14 02:00\n",
                               "id,x,y,shift\nvan,0,0,00:00-10:00\n");
  ASSERT_TRUE(imported.ok()) << imported.status();
  EXPECT_EQ(imported->problem.config().start_time(), 3801600);
  ExpectMessage(imported->problem.tasks(0).windows(0), "{earliest: 3805200, latest: 3887999}");
  ExpectMessage(imported->problem.tasks(1).windows(0), "{earliest: 3808800}");
  EXPECT_EQ(imported->problem.agents(0).shift_end(), 3837600);

  const std::string ambiguous = "id,x,y,date\na,0,0,02/01/1970\n";
  EXPECT_THAT(ErrorOf(Sheets(ambiguous)), HasSubstr("--date-order"));
  EXPECT_EQ(Sheets(ambiguous, kOneAgent, {.date_order = kDayFirst})->problem.config().start_time(), 86400);
}

TEST(JobSheet, CrewsLoadsAndDropOffs) {
  ExpectMessage(
      JobWith("Skills,Crew,Priority,Technician,Depends on,Penalty", "gas; ladder,2,High,van,other,50"),
      R"({skills: [{name: 'gas'}, {name: 'ladder'}], needs: [{count: 2}], together: true, tier: 2, pinned: ['van'],
                    after: [{task: 'other'}], costs: {drop: 50}})");
  ExpectMessage(JobWith("Weight,Volume,Drop-off X,Drop-off Y,Drop-off duration,Deliver by", "3,4,5,6,2,01:00"),
                R"({load: 3, loads: {volume: 4},
                    dropOff: {location: {x: 5, y: 6}, duration: 120, windows: [{latest: 3600}]}})");
}

TEST(AgentSheet, ShiftsAndBreaks) {
  ExpectMessage(AgentWith("Start,End,Lunch,Max hours", "8am,17:00,12:00-12:30,8"),
                R"({shiftStart: 28800, shiftEnd: 61200, maxDuty: 28800,
                    breaks: [{earliest: 43200, latest: 43200, duration: 1800}]})");
  const char* by_one = "{breaks: [{earliest: 43200, latest: 46800, duration: 1800}]}";
  ExpectMessage(AgentWith("Break from,Break until,Break (min)", "12:00,13:30,30"), by_one);
  ExpectMessage(AgentWith("Break earliest,Break latest,Break duration", "12:00,13:00,0:30"), by_one);
  ExpectMessage(AgentWith("Shift,Break", "22:00-06:00,02:00-02:30"),
                "{shiftStart: 79200, shiftEnd: 108000, breaks: [{earliest: 93600, latest: 93600, duration: 1800}]}");
}

TEST(Sheets, AreReadAsExportedAndSayWhatTheyLeaveOut) {
  const auto imported =
      Sheets("Monday's jobs\n\nRef;Delivery lat;Delivery lon;Skill;Phone\nj;51,5;-0,1;GAS;123\nTotal;;;;\n",
             "Name,Home lat,Home lon,Speed (km/h),Skills,Returns\nvan,51,0.5,36,Gas,no\n");
  ASSERT_TRUE(imported.ok()) << imported.status();
  ExpectMessage(imported->problem, R"({config: {model: dispatch, metric: haversine, costs: {travel: 1, wait: 0}},
    agents: [{id: 'van', location: {latitude: 51, longitude: 0.5}, speed: 10, skills: {Gas: 1}}],
    tasks: [{id: 'j', location: {latitude: 51.5, longitude: -0.1}, skills: [{name: 'Gas'}]}]})");
  EXPECT_THAT(NotesOf(*imported), HasSubstr("jobs.csv: columns that are not used: Phone"));
  EXPECT_THAT(NotesOf(*imported), HasSubstr("skipped 1 row: a total, a note or headings (line 5)"));
}

TEST(Sheets, AnErrorNamesTheFileTheLineAndTheColumn) {
  const std::vector<std::tuple<std::string, std::string, std::string>> cases = {
      {"id,x,y,duration\na,0,0,soon\n", kOneAgent, "jobs.csv: line 2, column 4 (duration): \"soon\" is not a duration"},
      {"id,x,y,duration\na,0,0,0.03125\n", kOneAgent, "put the unit in the heading"},
      {"id,x,y,duration (days)\na,0,0,2\n", kOneAgent, "the heading's is not s, min or h"},
      {"id,x,y,from\na,0,0,28800\n", kOneAgent, "(from): \"28800\" is not a time"},
      {"id,x,y,from,to\na,0,0,9:00,5:00\n", kOneAgent, "(to): \"5:00\" ends before it starts"},
      {"id,x,y,from,window\na,0,0,9:00,9am-5pm\n", kOneAgent, "is given beside"},
      {"id,x,y,priority\na,0,0,P1\n", kOneAgent, "where 9 goes first"},
      {"id,x,y,driver\na,0,0,bike\n", kOneAgent, "is not in the sheet of agents"},
      {"id,x,y\na,0,0\na,1,1\n", kOneAgent, "line 3, column 1 (id): \"a\" is also the id on line 2"},
      {"id,x,y\na,,\n", kOneAgent, "line 2: job \"a\" has no place"},
      {"id,address\na,High Street\n", kOneAgent, "does not look up addresses"},
      {"id,x,y\n", kOneAgent, "no jobs under the headings"},
      {"id,lat,lon\na,1,1\n", kOneAgent, "both in degrees, or both x and y"},
      {"id,lat,lon\na,1,1\n", "id,lat,lon,speed\nvan,1,1,40\n",
       "vans.csv: line 2, column 4 (speed): \"40\" has no unit"},
      {"id,x,y,weight (kg)\na,0,0,1\n", "id,x,y,capacity (t)\nvan,0,0,1\n", "use one unit"},
      {kOneJob, "id,x,y,break\nvan,0,0,30\n", "(break): \"30\" has no time"},
      {"id,x,y,date\na,0,0,2026-03-02\nb,0,0,2026-03-03\n", "id,x,y,start\nvan,0,0,08:00\n", "add a date column"}};
  for (const auto& [jobs, agents, cause] : cases) EXPECT_THAT(ErrorOf(Sheets(jobs, agents)), HasSubstr(cause)) << jobs;
}

}  // namespace
}  // namespace muster::sheets_test
