#include "cli/records/json_reader.h"

#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "google/protobuf/util/json_util.h"
#include "gtest/gtest.h"
#include "muster/v1/service.pb.h"

namespace muster {
namespace {

// Expects `text` to give what protobuf's own reader makes of `canonical`.
template <typename Message>
void ExpectReadAs(const std::string& text, const std::string& canonical) {
  Message expected;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(canonical, &expected).ok());
  Message read;
  const absl::Status status = ParseJson({.name = "p.json", .text = text}, read);
  ASSERT_TRUE(status.ok()) << status;
  EXPECT_EQ(read.DebugString(), expected.DebugString());
}

TEST(JsonReader, AgreesWithProtobufOnProto3Json) {
  const std::string problem = R"({"config": {"model": 3, "metric": "METRIC_MANHATTAN", "seed": "18446744073709551615",
      "start_time": -1.5e3, "parameters": {"a": 1, "B": "0.1"}, "rates": null}, "agents": [{"id": "\u00e9\ud83d\ude92\n\"\/x",
      "speed": 0}, {}], "tasks": [{"valueTable": [0, 0.30000000000000004, "Infinity"], "maxTeam": 2.0, "growth": {"fit": true}}]})";
  ExpectReadAs<v1::Problem>(problem, problem);
  const std::string batch = R"({"changes": [{"updateAgent": {"agent": {"id": "a"}, "updateMask": "workRate,speed"}}]})";
  ExpectReadAs<v1::ApplyChangesRequest>(batch, batch);
}

TEST(JsonReader, TakesWhatPeopleType) {
  ExpectReadAs<v1::Problem>(
      R"(// Monday
         {"Config": {"MODEL": "deadline", metric: 'metric_haversine', "Start Time": 5, /* rule */ "rates": {"rule": "by-size"}},
          "AGENTS": [{"Id": 7, "WORK_RATE": "2"},],})",
      R"({"config": {"model": "MODEL_DEADLINE", "metric": "METRIC_HAVERSINE", "startTime": 5,
          "rates": {"rule": "RATE_RULE_BY_SIZE"}}, "agents": [{"id": "7", "workRate": 2}]})");
}

TEST(JsonReader, GivesTheLineAndColumnOfAnError) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"("tasks": [{"id": "é", "dedline": 5}]})", R"(line 2, column 23: "dedline" is no field of Task)"},
      {R"("tasks": [], "Tasks": []})", R"(line 2, column 14: "Tasks" is given twice)"},
      {R"("config": {"parameters": {"a": 1, "a": 2}}})", R"(column 35: "a" is given twice)"},
      {R"("config": {"model": "dead"}})", R"(column 21: "dead" will not do: "model" takes one of MODEL_COALITION)"},
      {R"("config": {"seed": -1}})", "column 20: \"-1\" will not do"},
      {R"("config": {"seed": 1.5}})", "takes a whole number"},
      {R"("config": {"startTime": "1,5"}})", "takes a number"},
      {R"("config": {"startTime": 1e999}})", "takes a number"},
      {R"("config": [{}]})", R"(column 11: "config" takes an object)"},
      {R"("agents": [{} {}]})", "line 2: not valid JSON at column 15: expected a comma or ]"},
      {R"("agents": [{"id": "\ud83d"}]})", "column 20: no such escape"},
      {R"("agents": [{"id": "a}]})", "column 19: a quote is not closed"},
      {R"("agents": [)", "found the end of the text"},
      {R"("agents": [{"location": {"x": null, "y": 4}}]})", "column 26: a coordinate is null"},
      {"} {}", "column 3: expected nothing after"},
  };
  for (const auto& [text, error] : cases) {
    v1::Problem problem;
    EXPECT_THAT(std::string{ParseJson({.name = "p.json", .text = "{\n" + text}, problem).message()},
                testing::HasSubstr(error));
  }
  v1::Change change;
  EXPECT_THAT(ParseJson({.text = R"({"removeAgent": {}, "removeTask": {}})"}, change).ToString(),
              testing::HasSubstr("cannot be in one Change"));
}

}  // namespace
}  // namespace muster
