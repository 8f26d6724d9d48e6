#include <optional>

#include "cli/records/calendar.h"
#include "cli/records/national_grid.h"
#include "cli/records/numbers.h"
#include "gtest/gtest.h"

namespace muster {
namespace {

TEST(Calendar, ReadsTheUsualSpellingsOfAMoment) {
  for (const char* text :
       {"2009-11-05 18:30:05", "2009-11-05T18:30:05.250Z", "2009-11-05T10:30:05-08:00", "2009-11-06 00:00:05 +0530",
        "20091105T183005Z", "20091105183005", "05-Nov-09 18:30:05", "5 NOVEMBER 2009, 18.30.05", "05NOV2009:18:30:05",
        "Thursday, November 5th, 2009 at 6:30:05 p.m.", "Thu Nov 5 13:30:05 EST 2009", "2009 Nov 05 06:30:05 PM",
        "Thu, 05 Nov 2009 18:30:05 GMT", "1257445805", "1257445805.25", "1257445805250", "40122.77089120",
        "40122,7708912"}) {
    const std::optional<Moment> moment = ParseMoment(text);
    ASSERT_TRUE(moment) << text;
    for (const DateOrder order : kDateOrders) EXPECT_EQ(moment->Seconds(order), 1257445805) << text;
  }
  for (const char* text : {"", "2009", "2009-11", "5 Nov", "2009-02-30", "31/31/2009", "2009-11-05 25:00",
                           "2009-11-05 soon", "1.25738E+09", "20091305"}) {
    EXPECT_FALSE(ParseMoment(text)) << text;
  }
}

TEST(Calendar, TakesOnlyTimesOfTheDay) {
  EXPECT_EQ(ParseTimeOfDay("23:59:59")->seconds, 86399);
  EXPECT_EQ(ParseTimeOfDay("12:05 AM")->seconds, 300);
  EXPECT_EQ(ParseTimeOfDay("12 pm")->seconds, 43200);
  EXPECT_EQ(ParseTimeOfDay("0.75")->seconds, 64800);
  for (const char* text :
       {"", "12", "24:00:01", "12:60", "12:5", "12.30", "12:30.5", "1:00:00:00", "1.00:00:00", "-1:00", "1:5 pm"}) {
    EXPECT_FALSE(ParseTimeOfDay(text)) << text;
  }
}

TEST(Numbers, NeedTheFilesDecimalMarkOnlyWhereTheyAreAmbiguous) {
  for (const char* text : {"1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345e3"}) {
    EXPECT_EQ(ParseNumber(text, '.'), 1234.5) << text;
    EXPECT_EQ(ParseNumber(text, ','), 1234.5) << text;
  }
  EXPECT_EQ(ParseNumber("1,250", '.'), 1250);
  EXPECT_EQ(ParseNumber("1,250", ','), 1.25);
  EXPECT_EQ(ParseNumber("1.250", ','), 1250);
  EXPECT_EQ(ParseNumber("0.250", ','), 0.25);
  for (const char* text : {"", "nan", "1e999", "0x10", "1,2,3", "12 5", "5-", "about 5"}) {
    EXPECT_EQ(ParseNumber(text, '.'), std::nullopt) << text;
  }
}

TEST(Numbers, AsDegreesAndPoints) {
  for (const char* text : {"-0.125", "−0,125", "0.125 W", "W0.125", "0°7'30\"W", "-0° 7.5′"}) {
    EXPECT_DOUBLE_EQ(ParseDegrees(text, "EW").value_or(9), -0.125) << text;
  }
  for (const char* text : {"0.125 N", "-0.125 W", "0°61'"}) EXPECT_EQ(ParseDegrees(text, "EW"), std::nullopt) << text;
  for (const char* text :
       {"(51.5, -0.1)", "51.5,-0.1", "SRID=4326;POINT(-0.1 51.5)", "2 Hunters Point\n(51.5, -0.1)",
        R"({"type":"Point","coordinates":[-0.1,51.5]})", "{'longitude': '-0.1', 'latitude': '51.5'}"}) {
    EXPECT_EQ(ParsePoint(text), (GeoPoint{51.5, -0.1})) << text;
  }
}

TEST(NationalGrid, HoldsFarFromTheCentralMeridian) {
  // The water tower at Caister, 250 km east of it.
  const GeoPoint place = FromNationalGrid(651409.903, 313177.270);
  EXPECT_NEAR(place.latitude, 52.657978, 3e-5);
  EXPECT_NEAR(place.longitude, 1.716053, 5e-5);
}

}  // namespace
}  // namespace muster
