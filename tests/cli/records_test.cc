#include "cli/records/records.h"

#include <string>
#include <utility>
#include <vector>

#include "cli/records/calendar.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

using testing::HasSubstr;

absl::StatusOr<IncidentRecords> IncidentsIn(const std::string& bytes, const IncidentColumns& columns = {}) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, DecodeTextFile("calls.csv", bytes));
  return ParseIncidents(file, columns);
}

std::string RefusalOf(const std::string& bytes, const IncidentColumns& columns = {}) {
  return std::string{IncidentsIn(bytes, columns).status().message()};
}

TEST(Incidents, AreInCallOrderAndCountFromTheFirstMidnight) {
  const auto records = IncidentsIn(
      "date,time,firstPumpTime,firstPumpStation,latitude,longitude\n"
      "2012-03-01,00:00:05,NULL,,51.6,0\n"
      "2012-02-28,01:02:03,319,Soho,51.5,-0.1\n");
  ASSERT_TRUE(records.ok()) << records.status();
  EXPECT_EQ(records->first_day, absl::CivilDay(2012, 2, 28));
  ASSERT_EQ(records->incidents.size(), 2);
  const Incident& first = records->incidents[0];
  EXPECT_EQ(first.id, "incident-1");
  EXPECT_EQ(first.call_time, 3723);  // 3600 + 2 * 60 + 3
  EXPECT_EQ(first.location, (GeoPoint{51.5, -0.1}));
  EXPECT_EQ(first.attendance_seconds, 319);
  EXPECT_EQ(first.first_station, "Soho");
  EXPECT_EQ(records->incidents[1].call_time, 2 * 86400 + 5);  // 2012 had a 29 February.
  EXPECT_EQ(records->incidents[1].attendance_seconds, std::nullopt);
}

TEST(Incidents, InOneSecondDoNotDependOnTheOrderOfRows) {
  for (const char* rows :
       {"2009-01-01,1:00,51,1\n2009-01-01,1:00,52,1", "2009-01-01,1:00,52,1\n2009-01-01,1:00,51,1"}) {
    const auto records = IncidentsIn(std::string("date,time,lat,lon\n") + rows);
    ASSERT_TRUE(records.ok()) << records.status();
    EXPECT_EQ(records->incidents[0].location.latitude, 51);
  }
}

TEST(Incidents, ReadTheSameHoweverTheFileWasSaved) {
  for (const char* bytes : {
           "id,date,time,latitude,longitude\nx,2009-01-01,00:01:00,51.5,-0.1",
           "\xef\xbb\xbfID,Date,TIME,Latitude,Longitude\r\nx,2009-01-01,00:01:00,51.5,-0.1\r\n",
           "id,date,time,latitude,longitude\rx,2009/1/1,0:01,51.5,-0.1\r",
           "\n,,\n id , date,time,latitude,longitude,\n\n\"x\" , \"2009-01-01\",00:01:00.9,51.5\xc2\xa0,-1e-1\n,,,,\n",
           "note,longitude,latitude,time,date,id\n\"a, \"\"b\"\"\nc\",-0.1,51.5,00:01:00,2009-01-01,x,,\n",
       }) {
    SCOPED_TRACE(bytes);
    const auto records = IncidentsIn(bytes);
    ASSERT_TRUE(records.ok()) << records.status();
    ASSERT_EQ(records->incidents.size(), 1);
    EXPECT_EQ(records->incidents[0].id, "x");
    EXPECT_EQ(records->incidents[0].call_time, 60);
    EXPECT_EQ(records->incidents[0].location, (GeoPoint{51.5, -0.1}));
  }
}

TEST(Incidents, WithABadRowAreRefusedByLineAndColumn) {
  // The good row takes lines 2 and 3.
  const std::string good = "id,date,time,latitude,longitude,workload\r\n\"a\r\nb\",2009-01-01,00:00:00,51,0,5\r\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"c,2009-02-30,00:00:00,51,0,5", "line 4, column 2 (date): \"2009-02-30\" is not a date"},
      {"c,01/02/2009,00:00:00,51,0,5", "line 4, column 2 (date): \"01/02/2009\" is not a date"},
      {"c,2009-01-01,1:00 PM,51,0,5", "line 4, column 3 (time): \"1:00 PM\" is not a time"},
      {"c,2009-01-01,00:00:00,151.2,0,5", "line 4, column 4 (latitude): \"151.2\" is outside -90..90"},
      {"c,2009-01-01,00:00:00,,0,5", "line 4, column 4 (latitude): \"\" is not a number"},
      {"c,2009-01-01,00:00:00,51,nan,5", "line 4, column 5 (longitude): \"nan\" is not a number"},
      {"c,2009-01-01,00:00:00,0,0,5", "line 4, column 4 (latitude): \"0\" with longitude 0"},
      {"c,2009-01-01,00:00:00,51,0,-5", "line 4, column 6 (workload): \"-5\" is outside"},
      {"c,2009-01-01,00:00:00,51,5,0,1,5", "line 4: the row has 8 cells under 6 headings"},
      {"c,2009-01-01,00:00:00,51,0", "line 4: the row has 5 cells under 6 headings"},
      {"c,\"2009-01-01,00:00:00,51,0,5\n", "line 4, column 2: a quote is never closed"},
      {"\"c\"d,2009-01-01,00:00:00,51,0,5", "line 4, column 1: a closing quote needs a comma"},
      {"\"a\nb\",2009-01-01,00:00:00,51,0,5", "is also the id on line 2"},
      {"caf\xe9,2009-01-01,00:00:00,51,0,5", "line 4: byte 0xe9 is not UTF-8"},
  };
  for (const auto& [row, error] : cases) EXPECT_THAT(RefusalOf(good + row), HasSubstr(error));
}

TEST(Incidents, WithoutUsableHeadingsAreRefusedWithTheCause) {
  EXPECT_EQ(RefusalOf(" \n"), "calls.csv: the file is empty");
  EXPECT_THAT(RefusalOf("\xff\xfe"
                        "d"),
              HasSubstr("UTF-16"));
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n"), HasSubstr("no records"));
  EXPECT_THAT(RefusalOf("date,time,lat\n"), HasSubstr("no column \"longitude\" among the headings (date, time, lat)"));
  EXPECT_THAT(RefusalOf("date;time;lat;lon\n"), HasSubstr("must be separated by commas"));
  EXPECT_THAT(RefusalOf("date,time,Time,lat,lon\n"), HasSubstr("columns 2 and 3 are both \"time\""));
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n", {.workload = {"minutes"}, .workload_required = true}),
              HasSubstr("no column \"minutes\""));
}

TEST(Calendar, TakesOnlyTimesOfTheDay) {
  EXPECT_EQ(ParseTimeOfDay("23:59:59"), 86399);
  for (const char* text :
       {"", "12", "24:00:00", "12:60", "12:5", "12.30", "12:30.5", "1:00:00:00", "1.00:00:00", "-1:00"}) {
    EXPECT_EQ(ParseTimeOfDay(text), std::nullopt) << text;
  }
}

TEST(Stations, KeepTheirOrderAndGetANameWhereTheyHaveNone) {
  const auto stations =
      ParseStations({.name = "s.csv", .text = "Name,Latitude,Longitude\nSoho,51.5,-0.1\n,51.4,0.1\n"});
  ASSERT_TRUE(stations.ok()) << stations.status();
  EXPECT_THAT(*stations, testing::ElementsAre(testing::FieldsAre("Soho", GeoPoint{51.5, -0.1}),
                                              testing::FieldsAre("station-2", GeoPoint{51.4, 0.1})));
}

TEST(TextFile, ThatCannotBeReadIsNamed) {
  const absl::Status status = ReadTextFile(testing::TempDir() + "no-such-calls.csv").status();
  EXPECT_TRUE(absl::IsNotFound(status)) << status;
  EXPECT_THAT(status.ToString(), HasSubstr("no-such-calls.csv"));
  EXPECT_THAT(ReadTextFile(testing::TempDir()).status().ToString(), HasSubstr("directory"));
}

}  // namespace
}  // namespace muster
