#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/cli/import_helpers.h"

namespace muster::vrplib_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The distances are 5 from 1 to 2, 2.828 from 1 to 3, and 2.236 from 2 to 3.
std::string Triangle(const std::string& more, const std::string& weights = "EUC_2D") {
  return absl::StrCat("NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : ", weights,
                      "\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 2 2\n", more, "EOF\n");
}

constexpr const char* kWindows = "TIME_WINDOW_SECTION\n1 0 100\n2 10 20\n3 0 50\n";

// Above the diagonal of three nodes, and then the entry from 2 to 1.
std::vector<float> Trips(const std::string& text, const FormatOptions& options = {}) {
  const auto imported = Import(text, options);
  EXPECT_TRUE(imported.ok()) << imported.status();
  if (!imported.ok()) return {};
  const auto& seconds = imported->problem.travel_matrices(0).seconds();
  return {seconds[1], seconds[2], seconds[5], seconds[3]};
}

TEST(Vrplib, DistancesFollowTheConventionOfTheirKind) {
  EXPECT_THAT(Trips(Triangle("")), ElementsAre(5, 3, 2, 5));
  EXPECT_THAT(Trips(Triangle(kWindows)), ElementsAre(50, 28, 22, 50));
  EXPECT_THAT(Trips(Triangle("SERVICE_TIME : 0.5\n")), ElementsAre(5000, 2828, 2236, 5000));
  EXPECT_THAT(Trips(Triangle("", "EXACT_2D")), ElementsAre(5000, 2828, 2236, 5000));
  EXPECT_THAT(Trips(Triangle("", "CEIL_2D")), ElementsAre(5, 3, 3, 5));
  EXPECT_THAT(Trips(Triangle("SCALE : 100\n", "FLOOR_2D")), ElementsAre(500, 282, 223, 500));
  EXPECT_THAT(Trips(Triangle("", "MAN_2D")), ElementsAre(7, 4, 3, 7));
  EXPECT_THAT(Trips(Triangle(kWindows), {.scale = 100, .rounding = Rounding::kUp}), ElementsAre(500, 283, 224, 500));
}

TEST(Vrplib, ReadsEachLayoutOfAMatrix) {
  const auto listed = [](const char* format, const char* numbers) {
    return Trips(absl::StrCat("DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ", format,
                              "\nEDGE_WEIGHT_SECTION\n", numbers));
  };
  EXPECT_THAT(listed("FULL_MATRIX", "999 1 2\n4 999 3\n5 6 999"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(listed("LOWER_ROW", "1\n2 3"), ElementsAre(1, 2, 3, 1));
  EXPECT_THAT(listed("UPPER_ROW", "1 2 3"), ElementsAre(1, 2, 3, 1));
  EXPECT_THAT(listed("LOWER_DIAG_ROW", "0 1 0 2 3 0"), ElementsAre(1, 2, 3, 1));
  EXPECT_THAT(listed("UPPER_DIAG_ROW", "0 1 2 0 3 0"), ElementsAre(1, 2, 3, 1));
  EXPECT_THAT(listed("LOWER_DIAG_COL", "0 1 2 0 3 0"), ElementsAre(1, 2, 3, 1));
}

TEST(Vrplib, TimesAreScaledWithDistancesAndCostsAreNot) {
  const auto imported = Import(Triangle(
      absl::StrCat(kWindows, "VEHICLES: 2\nSERVICE_TIME: 4\nVEHICLES_MAX_DURATION: 60\nVEHICLES_FIXED_COST: 7\n",
                   "CAPACITY_SECTION\n1 10\n2 20\nDEMAND_SECTION\n1 0\n3 6\n2 5\nPRIZE_SECTION\n1 0\n2 9\n3 0\n",
                   "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 2 3\nDEPOT_SECTION\n1\n-1\n")));
  ASSERT_TRUE(imported.ok()) << imported.status();
  const v1::Problem& problem = imported->problem;
  ExpectMessage(problem.config(), "{model: dispatch, costs: {travel: 0.1, wait: 0}}");
  ExpectMessage(problem.agents(1),
                R"({id: 'vehicle-2', location: {place: 1}, base: {place: 1}, speed: 0.1, capacity: 20,
    shiftEnd: 1000, maxDuty: 600, costs: {use: 7}, skills: {site-1: 1}})");
  EXPECT_TRUE(problem.agents(0).skills().empty());
  ExpectMessage(problem.tasks(0), R"({id: 2, location: {place: 2}, duration: 40, load: 5, costs: {drop: 9},
    windows: [{earliest: 100, latest: 200}], skills: [{name: 'site-1'}]})");
  ExpectMessage(problem.tasks(1), "{id: 3, location: {place: 3}, duration: 40, load: 6, windows: [{latest: 500}]}");
  EXPECT_THAT(NotesOf(*imported), HasSubstr("a unit of distance or time is 10 s, and trips are rounded down"));
}

TEST(Vrplib, PairsDepotsAndOpenRoutes) {
  const auto pairs =
      Import(Triangle("TYPE: PDPTW\nPICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -4 5 9 1 3 0\n3 4 0 7 2 0 2\n"));
  const auto depots =
      Import(Triangle("TYPE: OVRP\nVEHICLES: 1\nDISTANCE: 30\nDEPOT_SECTION\n1\n2\nVEHICLES_DEPOT_SECTION\n1 2\n"));
  ASSERT_TRUE(pairs.ok() && depots.ok());
  ASSERT_EQ(pairs->problem.tasks_size(), 1);
  ExpectMessage(pairs->problem.tasks(0),
                R"({id: 3, location: {place: 3}, duration: 20, load: 4, windows: [{latest: 70}],
    dropOff: {location: {place: 2}, duration: 10, windows: [{earliest: 50, latest: 90}]}})");
  ExpectMessage(depots->problem.agents(0), "{id: 'vehicle-1', location: {place: 2}, speed: 1, maxDuty: 30}");
  EXPECT_EQ(depots->problem.tasks_size(), 1);
}

TEST(Vrplib, RefusesByNameWhatItCannotExpressOrRead) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {Triangle("TYPE : VRPB\n"), "line 8: TYPE VRPB cannot be expressed"},
      {Triangle("", "GEO"), "EDGE_WEIGHT_TYPE GEO cannot be expressed"},
      {Triangle("BACKHAUL_SECTION\n1 0\n2 1\n3 0\n"), "BACKHAUL_SECTION cannot be expressed"},
      {Triangle("RELEASE_TIME_SECTION\n1 0\n2 1\n3 0\n"), "RELEASE_TIME_SECTION cannot be expressed"},
      {Triangle("VEHICLES_MAX_RELOADS : 2\n"), "VEHICLES_MAX_RELOADS is not known, or cannot be expressed"},
      {Triangle("VEHICLES_MAX_DISTANCE : 9\nSERVICE_TIME : 1\n"), "VEHICLES_MAX_DISTANCE cannot be expressed"},
      {Triangle("DEPOT_SECTION\n1\n2\n"), "no VEHICLES_DEPOT_SECTION"},
      {Triangle("DEPOT_SECTION\n4\n"), "names node 4, and they are 1 to 3"},
      {Triangle("DEMAND_SECTION\n1 0\n2 1\n"), "DEMAND_SECTION has 2 rows, and needs 3"},
      {Triangle("DEMAND_SECTION\n1 0\n2 1\n2 1\n"), "line 11: DEMAND_SECTION has two rows for 2"},
      {Triangle("DEMAND_SECTION\n1 0\n2 x\n3 1\n"), "line 10: \"x\" is not a number"},
      {Triangle("DEMAND_SECTION\n1 5\n2 1\n3 1\n"), "node 1 is a depot"},
      {Triangle("TIME_WINDOW_SECTION\n1 0 9\n2 5 4\n3 0 9\n"), "window of node 2 closes before it opens"},
      {Triangle("DIMENSION : 4\n"), "DIMENSION is given twice"},
      {"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2",
       "has 2 numbers, and 3 nodes need 3"}};
  for (const auto& [text, cause] : cases) EXPECT_THAT(ErrorOf(Import(text)), HasSubstr(cause)) << text;
}

constexpr const char* kSolomon = R"(T1

VEHICLE
NUMBER     CAPACITY
  2         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       230          0
    1      3         4         10         15        67          9
)";

TEST(Solomon, TheFirstCustomerIsTheDepot) {
  const std::string text = absl::StrCat(kSolomon, "2 2 2 5 0 50 0\n");
  EXPECT_THAT(Trips(text), ElementsAre(50, 28, 22, 50));
  const auto imported = Import(text);
  ASSERT_TRUE(imported.ok());
  ASSERT_EQ(imported->problem.agents_size(), 2);
  ExpectMessage(imported->problem.agents(0),
                "{id: 'vehicle-1', location: {place: 0}, base: {place: 0}, speed: 0.1, capacity: 200, shiftEnd: 2300}");
  ExpectMessage(imported->problem.tasks(0),
                "{id: 1, location: {place: 1}, duration: 90, load: 10, windows: [{earliest: 150, latest: 670}]}");
}

TEST(Solomon, ABadRowIsNamed) {
  EXPECT_THAT(ErrorOf(Import(absl::StrCat(kSolomon, "2 2 2 5 0 50\n"))),
              HasSubstr("line 12: a customer has 7 numbers"));
  EXPECT_THAT(ErrorOf(Import(absl::StrCat(kSolomon, "1 2 2 5 0 50 0\n"))), HasSubstr("customer 1 is listed twice"));
}

}  // namespace
}  // namespace muster::vrplib_test
