#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/cli/import_helpers.h"

namespace muster::vroom_test {
namespace {

using testing::HasSubstr;

constexpr const char* kMatrices = R"("matrices": {"car": {"durations": [[0, 10, 20], [11, 0, 30], [21, 31, 0]]}})";

// One vehicle at 0 and one job at 1, each with further fields, and then further fields of the whole.
std::string Request(const std::string& vehicle, const std::string& job, const std::string& more = "") {
  return absl::StrCat(R"({"vehicles": [{"id": 1, "start_index": 0, )", vehicle,
                      R"(}], "jobs": [{"id": 7, "location_index": 1, )", job, "}], ", kMatrices, ", ", more, "}");
}

TEST(Vroom, VehicleAndJobKeepAllTheirFields) {
  const auto imported = Import(Request(
      R"("end_index": 2, "capacity": [4, 9], "skills": [3], "time_window": [100, 900], "max_tasks": 5,
         "breaks": [{"id": 1, "service": 60, "time_windows": [[300, 400]]}], "costs": {"fixed": 50, "per_hour": 1800})",
      R"("setup": 5, "service": 20, "delivery": [1, 2], "skills": [3], "time_windows": [[0, 150], [500, 600]])"));
  ASSERT_TRUE(imported.ok()) << imported.status();
  ExpectMessage(imported->problem, R"({
    config: {model: dispatch, costs: {travel: 1, wait: 0}},
    agents: [{id: 'vehicle-1', location: {place: 0}, base: {place: 2}, profile: 'car', capacity: 4, skills: {3: 1},
              capacities: {amount-2: 9, tasks: 5}, shiftStart: 100, shiftEnd: 900, costs: {use: 50, travel: 0.5},
              breaks: [{earliest: 300, latest: 400, duration: 60}]}],
    tasks: [{id: 'job-7', location: {place: 1}, duration: 25, load: 1, loads: {amount-2: 2, tasks: 1},
             skills: [{name: 3}], windows: [{latest: 150}, {earliest: 500, latest: 600}]}],
    travelMatrices: [{profile: 'car', places: [0, 1, 2], seconds: [0, 10, 20, 11, 0, 30, 21, 31, 0]}]})");
}

TEST(Vroom, ShipmentIsOneTaskAndStepsAreARoute) {
  const auto imported = Import(Request(
      R"("capacity": [4], "steps": [{"type": "start"}, {"type": "pickup", "id": 7}, {"type": "job", "id": 7},
                                    {"type": "delivery", "id": 8}, {"type": "end"}])",
      "", R"("shipments": [{"amount": [3], "pickup": {"id": 7, "location_index": 2, "service": 4},
             "delivery": {"id": 8, "location_index": 0, "service": 6, "time_windows": [[50, 90]]}}])"));
  ASSERT_TRUE(imported.ok()) << imported.status();
  ExpectMessage(imported->problem.tasks(1), R"({id: 'shipment-7', location: {place: 2}, duration: 4, load: 3,
    dropOff: {location: {place: 0}, duration: 6, windows: [{earliest: 50, latest: 90}]}})");
  ExpectMessage(imported->problem.routes(0), "{agent: 'vehicle-1', stops: ['shipment-7', 'job-7', 'shipment-7']}");
}

TEST(Vroom, SpeedFactorGetsAMatrixOfItsOwn) {
  const auto imported = Import(Request(R"("speed_factor": 2)", ""));
  ASSERT_TRUE(imported.ok()) << imported.status();
  ExpectMessage(imported->problem.travel_matrices(0),
                "{profile: 'car-x2', places: [0, 1, 2], seconds: [0, 5, 10, 6, 0, 15, 11, 16, 0]}");
}

TEST(Vroom, CoordinatesHaveTheLongitudeFirst) {
  const std::string text = R"({"jobs": [{"id": 1, "location": [2.5, 48]}],
                               "vehicles": [{"id": 1, "end": [2, 49], "speed_factor": 0.5}]})";
  const auto imported = Import(text, {.speed = 10});
  ASSERT_TRUE(imported.ok()) << imported.status();
  ExpectMessage(imported->problem.agents(0), "{id: 'vehicle-1', base: {latitude: 49, longitude: 2}, speed: 5}");
  EXPECT_EQ(imported->problem.config().metric(), v1::METRIC_HAVERSINE);
  EXPECT_THAT(NotesOf(*imported), HasSubstr("great circle at 10 m/s"));
}

TEST(Vroom, PickupsAloneAreLoadsAndBesideDeliveriesGoToTheEnd) {
  const std::string shipment = R"("shipments": [{"amount": [1], "pickup": {"id": 1, "location_index": 2},
                                                 "delivery": {"id": 2, "location_index": 0}}])";
  const auto alone = Import(Request(R"("capacity": [4])", R"("pickup": [2])"));
  const auto mixed = Import(Request(R"("capacity": [4], "end_index": 0)", R"("pickup": [2])", shipment));
  ASSERT_TRUE(alone.ok() && mixed.ok());
  ExpectMessage(alone->problem.tasks(0), "{id: 'job-7', location: {place: 1}, load: 2}");
  ExpectMessage(mixed->problem.tasks(0),
                "{id: 'job-7', location: {place: 1}, load: 2, dropOff: {location: {place: 0}}}");
  EXPECT_THAT(NotesOf(*mixed), HasSubstr("unlike in VROOM"));
  EXPECT_THAT(ErrorOf(Import(Request(R"("capacity": [4])", R"("pickup": [2])", shipment))),
              HasSubstr("jobs[0].pickup cannot be expressed"));
}

TEST(Vroom, ServiceByTypeIsTakenIfAllVehiclesAgree) {
  const auto imported = Import(Request(R"("type": "van")", R"("service": 5, "service_per_type": {"van": 8})"));
  ASSERT_TRUE(imported.ok()) << imported.status();
  EXPECT_EQ(imported->problem.tasks(0).duration(), 8);
  EXPECT_THAT(
      ErrorOf(Import(Request(R"("type": "van"}, {"id": 2, "start_index": 0)", R"("service_per_type": {"van": 8})"))),
      HasSubstr("jobs[0].service_per_type cannot be expressed"));
}

TEST(Vroom, RefusesByNameWhatItCannotExpressOrRead) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {Request(R"("max_travel_time": 9)", ""), "vehicles[0].max_travel_time cannot be expressed"},
      {Request(R"("max_distance": 9)", ""), "vehicles[0].max_distance cannot be expressed"},
      {Request(R"("costs": {"per_km": 9})", ""), "costs.per_km cannot be expressed"},
      {Request(R"("costs": {"per_task_hour": 9})", ""), "costs.per_task_hour cannot be expressed"},
      {Request(R"("breaks": [{"id": 1, "service": 1, "max_load": [0]}])", ""), "breaks[0].max_load cannot be"},
      {Request(R"("breaks": [{"service": 1, "time_windows": [[0, 1], [5, 6]]}])", ""), "time_windows cannot be"},
      {Request(R"("steps": [{"type": "job", "id": 7, "service_at": 5}])", ""), "steps[0].service_at cannot be"},
      {Request(R"("steps": [{"type": "job", "id": 8}])", ""), "steps[0].id names no job"},
      {Request(R"("profile": "bike")", ""), "\"bike\", which has no matrix"},
      {Request(R"("end_index": 3)", ""), "end_index is 3, and the matrix of \"car\" has 3 rows"},
      {Request("", R"("setup": 5}, {"id": 8, "location_index": 1)"), "jobs[0].setup cannot be expressed"},
      {Request("", R"(}, {"id": 7, "location_index": 1)"), "jobs[1].id is that of another job"},
      {Request(R"("capacity": [4])", R"("delivery": [1], "pickup": [1])"), "the job also has a delivery"},
      {Request(R"("capacity": [4])", R"("delivery": [1, 1])"),
       "delivery has 2 amounts, and vehicles[0].capacity has 1"},
      {Request("", "\n\"servise\": 5"), "line 2, column 12: jobs[0].servise is not known"},
      {Request("", R"("service": -5)"), "jobs[0].service is negative"},
      {Request("", R"("service": 1, "service": 2)"), "jobs[0].service is given twice"},
      {Request("", R"("time_windows": [[9, 1]])"), "time_windows[0] closes before it opens"},
      {Request("", R"("time_windows": [1, 9])"), "time_windows[0] is not a list"},
      {Request("", R"("priority": 101)"), "priority is above 100"},
      {R"({"jobs": [], "matrix": [[0, 1], [1]]})", "matrix[1] has 1 entries, and the matrix has 2 rows"},
      {R"({"jobs": [], "matrix": [[0, null], [1, 0]]})", "matrix[0][1] is not a number"},
      {R"({"jobs": [], "matrices": {"car": {"durations": [[0]], "costs": [[0, 1], [1, 0]]}}})", "car.costs cannot be"},
      {R"({"jobs": []})", "vehicles is missing"},
      {R"({"jobs": [{"id": 1)", "not valid JSON"}};
  for (const auto& [text, cause] : cases) EXPECT_THAT(ErrorOf(Import(text)), HasSubstr(cause)) << text;
}

TEST(Vroom, AFlagThatDoesNotApplyIsRefused) {
  EXPECT_THAT(ErrorOf(Import(Request("", ""), {.scale = 10})), HasSubstr("--scale would be ignored"));
  EXPECT_THAT(ErrorOf(Import(Request("", ""), {.speed = 10})), HasSubstr("--speed would be ignored"));
}

}  // namespace
}  // namespace muster::vroom_test
