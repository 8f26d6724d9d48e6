#include "cli/records/records.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

using testing::HasSubstr;

absl::StatusOr<IncidentRecords> IncidentsIn(const std::string& bytes, const ReadOptions& options = {},
                                            std::string* told = nullptr) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, DecodeTextFile("calls.csv", bytes));
  RowLog log(file);
  auto records = ParseIncidents(file, options, log);
  if (told != nullptr) *told = absl::StrJoin(log.Lines(), "\n");
  return records;
}

std::string RefusalOf(const std::string& bytes, const ReadOptions& options = {}) {
  return std::string{IncidentsIn(bytes, options).status().message()};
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

TEST(Incidents, AreFoundInTheLayoutsOfPublicExports) {
  for (const char* bytes : {
           "Address,Type,Datetime,Latitude,Longitude,Report Location,Incident Number\n1 Elm,Aid,11/25/2009 06:30:00 "
           "PM,47.6,-122.3,POINT (-122.3 47.6),x",
           "call_number,call_date,received_dttm,case_location\nx,2009-11-25T00:00:00.000,2009-11-25T18:30:00.000,POINT "
           "(-122.3 47.6)",
           "LATITUDE_X,LONGITUDE_X,CREATE_TIME_INCIDENT,EVENT_NUMBER\n47.6,-122.3,2009 Nov 25 06:30:00 PM,x",
           "CAD_EVNT_ID,INCIDENT_DATE,INCIDENT_TIME,Latitude,Longitude\nx,11/25/2009 12:00:00 AM,18:30:00,47.6,-122.3",
           "IncidentNumber,DateOfCall,TimeOfCall,Latitude,Longitude\nx,25-Nov-09,1899-12-30 18:30:00,47.6,-122.3",
           "id,callDateTime,location\nx,2009/11/25 19:30:00+01,\"1 Point Rd\nSeattle\n(47.6, -122.3)\"",
           "id,lat,lng,timeStamp\nx,47.6,-122.3,1259173800",
           "id,DATE OCC,TIME OCC,Location,LAT,LON\nx,11/25/2009,1830,1 Elm St,47.6,-122.3",
           "X,Y,id,opened\n-122.3,47.6,x,2009-11-25 18:30",
           "sep=;\nCalls, by day\nDate;25.11.2009\n\nid;Datum;Uhrzeit;Lat (deg);Lon "
           "(deg)\nx;25.11.2009;18:30;47,6;-122,3\nTotal;;;47,6;-122,3\nExported 1 May 2020",
           "id\tdate\ttime\tlat\tlon\tnote\nx\t40142\t0.7708333\t47.6 N\t122.3 W",
       }) {
    SCOPED_TRACE(bytes);
    const auto records = IncidentsIn(bytes);
    ASSERT_TRUE(records.ok()) << records.status();
    ASSERT_EQ(records->incidents.size(), 1);
    EXPECT_EQ(records->first_day, absl::CivilDay(2009, 11, 25));
    EXPECT_EQ(records->incidents[0].id, "x");
    EXPECT_EQ(records->incidents[0].call_time, 66600);
    EXPECT_EQ(records->incidents[0].location, (GeoPoint{47.6, -122.3}));
  }
}

TEST(Incidents, WithoutDegreesArePlacedByTheMostExactGridReference) {
  // The London Fire Brigade gives 517751, 178330 as 51.49166883, -0.305278903.
  for (const char* place : {"NULL,NULL,517751,178330,1,1", "0,0,NULL,NULL,517751,178330", "0,-0.3,517751,178330,,",
                            R"(49.76680724,-7.557159842,0,0,"517,751","178,330")"}) {
    const auto records = IncidentsIn(
        std::string(
            "date,time,Latitude,Longitude,Easting_m,Northing_m,Easting_rounded,Northing_rounded\n2019-01-01,1:00,") +
        place);
    ASSERT_TRUE(records.ok()) << records.status();
    EXPECT_NEAR(records->incidents[0].location.latitude, 51.49166883, 3e-5) << place;
    EXPECT_NEAR(records->incidents[0].location.longitude, -0.305278903, 5e-5) << place;
  }
}

TEST(Incidents, AreOneForEachCallUnlessTheIdWasUsedAgain) {
  std::string told;
  const auto records = IncidentsIn(
      "Call Number,Received DtTm,On Scene DtTm,lat,lon\n"
      "7,04/13/2020 11:58:00 PM,04/14/2020 12:05:00 AM,37.7,-122.4\n"
      "7,04/13/2021 01:00:00 AM,,37.7,-122.4\n"
      "7,04/13/2020 11:58:00 PM,04/14/2020 12:01:00 AM,37.7,-122.4\n",
      {}, &told);
  ASSERT_TRUE(records.ok()) << records.status();
  ASSERT_EQ(records->incidents.size(), 2);
  EXPECT_EQ(records->incidents[0].attendance_seconds, 180);
  EXPECT_EQ(records->incidents[1].id, "7#2");
  EXPECT_THAT(told, HasSubstr("skipped 1 row: another row of the same call"));
}

TEST(Incidents, TakeTheOrderOfDayAndMonthFromTheWholeFileOrTheFlag) {
  const std::string one = "date,time,lat,lon\n05/11/2009,1:00,51,0\n";
  EXPECT_THAT(RefusalOf(one), testing::AllOf(HasSubstr("line 2, column 1"), HasSubstr("--date-order dmy or mdy")));
  EXPECT_EQ(IncidentsIn(one, {.date_order = kMonthFirst})->first_day, absl::CivilDay(2009, 5, 11));
  EXPECT_EQ(IncidentsIn(one + "13/11/2009,1:00,51,0")->first_day, absl::CivilDay(2009, 11, 5));
  EXPECT_EQ(IncidentsIn(one + "11/13/2009,1:00,51,0")->first_day, absl::CivilDay(2009, 5, 11));
  EXPECT_THAT(RefusalOf(one + "13/11/2009,1:00,51,0\n11/13/2009,1:00,51,0"), HasSubstr("line 3, column 1"));
  EXPECT_THAT(RefusalOf(one + "13/11/2009,1:00,51,0", {.date_order = kMonthFirst}), HasSubstr("line 3, column 1"));
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n19-11-05,1:00,51,0"), HasSubstr("ymd"));
  EXPECT_EQ(IncidentsIn("date,time,lat,lon\n05.11.2009,1:00,51,0")->first_day, absl::CivilDay(2009, 11, 5));
  EXPECT_TRUE(IncidentsIn("date,time,lat,lon\n01/01/2009,1:00,51,0").ok());
}

TEST(Incidents, WithoutAPlaceOrATimeAreSkippedAndCounted) {
  const std::string bytes =
      "date,time,lat,lon\n2009-01-01,1:00,51,0\n2009-01-01,1:00,0,0\n2009-01-01,1:00,#DIV/0!,NULL\n,1:00,51,0\n"
      "2009-01-01,1:00,30.3,-95.6\n2009-01-01,1:00,51.1,0\nSource: 3 brigades\n";
  std::string told;
  EXPECT_EQ(IncidentsIn(bytes, {}, &told)->incidents.size(), 2);
  EXPECT_THAT(told, HasSubstr("skipped 2 rows: no place (first on line 3, column 3 (lat)"));
  EXPECT_THAT(told, HasSubstr("skipped 1 row: no call time (line 5"));
  EXPECT_THAT(told, HasSubstr("skipped 1 row: far from all the others (line 6"));
  EXPECT_THAT(told, HasSubstr("skipped 1 row: a total, a note or headings (line 8"));
  EXPECT_EQ(IncidentsIn(bytes, {.keep_far_places = true})->incidents.size(), 3);
}

TEST(Incidents, WithAnAddressButNoPointHaveNoPlace) {
  std::string told;
  const auto records = IncidentsIn(
      "timestamp;location\n1259173800;1 Elm St. (47.6, -122.3)\n1259173800;2 Elm St.\n"
      "1259173800;3 Elm St. (,)\n",
      {}, &told);
  ASSERT_TRUE(records.ok()) << records.status();
  EXPECT_THAT(told, HasSubstr("skipped 2 rows: no place"));
}

TEST(Incidents, ThatAreUnreadableAreNamedByLineAndColumnAndSkippedOnlyIfRare) {
  // The good row takes lines 2 and 3.
  const std::string good = "id,date,time,latitude,longitude,workload\r\n\"a\r\nb\",2009-01-01,00:00:00,51,0,5\r\n";
  std::string hundred;
  for (int i = 0; i < 100; ++i) hundred += "\n,2009-01-01,00:00:00,51,0,5";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"c,2009-02-30,00:00:00,51,0,5", "line 4, column 2 (date): \"2009-02-30\" is not a date"},
      {"c,2009-01-01,13:00 PM,51,0,5", "line 4, column 3 (time): \"13:00 PM\" is not a time"},
      {"c,2009-01-01,00:00:00,151.2,0,5", "line 4, column 4 (latitude): \"151.2\" is not a latitude"},
      {"c,2009-01-01,00:00:00,51,(0.1),5", "line 4, column 5 (longitude): \"(0.1)\" is not a longitude"},
      {"c,2009-01-01,00:00:00,51,0,-5", "line 4, column 6 (workload): \"-5\" is not a number of seconds"},
      {"c,2009-01-01,00:00:00,51,5,0,1,5", "line 4, column 7: the row has 8 cells under 6 headings"},
      {"c,\"2009-01-01,00:00:00,51,0,5", "line 4, column 2: the quotes do not pair"},
      {"\"c\"d,2009-01-01,00:00:00,51,0,5", "line 4, column 1: the quotes do not pair"},
  };
  for (const auto& [row, error] : cases) {
    const std::string bytes = good + row;
    EXPECT_THAT(RefusalOf(bytes), HasSubstr(error));
    EXPECT_EQ(IncidentsIn(bytes, {.skip_bad_rows = true})->incidents.size(), 1);
    std::string told;
    EXPECT_EQ(IncidentsIn(bytes + hundred, {}, &told)->incidents.size(), 101);
    EXPECT_THAT(told, HasSubstr(error));
  }
}

TEST(Incidents, WithoutUsableHeadingsAreRefusedWithTheCause) {
  EXPECT_EQ(RefusalOf(" \n"), "calls.csv: the file is empty");
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n"), HasSubstr("no records"));
  EXPECT_THAT(RefusalOf("date;time;lat\n"), HasSubstr("among the headings (date, time, lat)"));
  EXPECT_THAT(RefusalOf("date,lat,lon\n2009-01-01,51,0"), HasSubstr("--time-column"));
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n2009-01-01,18,51,0"), HasSubstr("\"18\" is not a time"));
  EXPECT_THAT(RefusalOf("date,time,Time,lat,lon\n"), HasSubstr("columns 2 and 3 are both \"time\""));
  EXPECT_THAT(RefusalOf("date,time,lat,lon\n", {.columns = {.workload = "minutes"}}),
              HasSubstr("no column \"minutes\""));
}

TEST(Stations, KeepTheirOrderAndGetANameWhereTheyHaveNone) {
  const TextFile file = {.name = "s.csv", .text = "Name,Latitude,Longitude\nSoho,51.5,-0.1\nShut,,\n,51.4,0.1\n"};
  RowLog log(file);
  const auto stations = ParseStations(file, {}, log);
  ASSERT_TRUE(stations.ok()) << stations.status();
  EXPECT_THAT(*stations, testing::ElementsAre(testing::FieldsAre("Soho", GeoPoint{51.5, -0.1}),
                                              testing::FieldsAre("station-2", GeoPoint{51.4, 0.1})));
  EXPECT_EQ(log.skipped().at(0).first_line, 3);
}

TEST(TextFile, IsDecodedFromWhatWindowsSaves) {
  using std::string_literals::operator""s;
  for (const std::string& bytes :
       {"\xef\xbb\xbfn\xc3\xa9\r\n"s, "n\xe9\r"s, "\xff\xfen\0\xe9\0\n\0"s, "\0n\0\xe9\0\n"s}) {
    EXPECT_EQ(DecodeTextFile("f", bytes)->text, "né\n");
  }
  EXPECT_EQ(DecodeTextFile("f", "\xc3\xa9 \x80")->text, "é €");
  EXPECT_FALSE(DecodeTextFile("f", "\x83U\x83I").ok());  // Shift JIS
  const std::string sofia = "x\n\xd1\xee\xf4\xe8\xff";
  EXPECT_THAT(DecodeTextFile("f", sofia).status().ToString(), HasSubstr("line 2, column 1: byte 0xd1"));
  EXPECT_EQ(DecodeTextFile("f", sofia, "cp1251")->text, "x\nСофия");
  EXPECT_THAT(DecodeTextFile("f", "PK\x03\x04").status().ToString(), HasSubstr("save the sheet as CSV"));
}

TEST(TextFile, ThatCannotBeReadIsNamed) {
  const absl::Status status = ReadTextFile(testing::TempDir() + "no-such-calls.csv").status();
  EXPECT_TRUE(absl::IsNotFound(status)) << status;
  EXPECT_THAT(status.ToString(), HasSubstr("no-such-calls.csv"));
  EXPECT_THAT(ReadTextFile(testing::TempDir()).status().ToString(), HasSubstr("directory"));
}

}  // namespace
}  // namespace muster
