// Every field of Agent, Task and Config, found by reflection, goes through update, describe, export and restart. A
// field that is added to the proto and not to the table of fields, or not to the samples here, fails.
#include <algorithm>
#include <map>
#include <string>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"
#include "google/protobuf/util/field_mask_util.h"
#include "tests/server/test_service.h"

namespace muster {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Values for the fields where any number, word or flag of the right type would not do.
const std::map<std::string, std::string>& SampleTexts() {
  static const auto* const samples = new std::map<std::string, std::string>{
      {"Agent.location", "location { x: 3 y: 4 place: 'p' }"},
      {"Agent.base", "base { x: 5 y: 6 place: 'p' }"},
      {"Agent.skills", "skills { key: 'dive' value: 2 }"},
      {"Agent.breaks", "breaks { earliest: 10 latest: 20 duration: 5 } breaks { earliest: 90 duration: 7 }"},
      {"Agent.costs", "costs { travel: 0 use: 2 balance: 3 }"},
      {"Agent.capacities", "capacities { key: 'seats' value: 2 }"},
      {"Agent.first_stops", "first_stops: 't'"},
      {"Task.location", "location { x: 3 y: 4 place: 'p' }"},
      {"Task.growth", "growth { curve: CURVE_POWER coefficient: 0.25 exponent: 2 fit: true }"},
      {"Task.candidates", "candidates { agent: 'a' value: 4 }"},
      {"Task.value_by_size", "value_by_size: [0, 2]"},
      {"Task.value_table", "value_table: [0]"},
      {"Task.skills", "skills { name: 'dive' min_level: 2 }"},
      {"Task.level_value", "level_value: 3 skills { name: 'dive' }"},
      {"Task.pinned", "pinned: 'a'"},
      {"Task.forbidden", "forbidden: 'a'"},
      {"Task.windows", "windows { earliest: 10 latest: 20 } windows { earliest: 90 }"},
      {"Task.needs", "needs { skills { name: 'dive' min_level: 2 } count: 2 duration: 0 } needs { count: 3 }"},
      {"Task.drop_off",
       "drop_off { location { x: 1 y: 2 } duration: 3 windows { latest: 900 } alternatives { x: 3 y: 4 place: 'p' } }"},
      {"Task.after", "after { task: 'u' min_lag: 0 max_lag: 900 }"},
      {"Task.costs", "costs { wait: 0 late: 2 miss: 3 drop: 400 }"},
      {"Task.loads", "loads { key: 'seats' value: 2 }"},
      {"Task.preferred_agent", "preferred_agent: 'a'"},
      {"Config.costs", "costs { travel: 0 use: 2 balance: 3 wait: 4 late: 5 miss: 6 }"},
      {"Config.solver", "solver: 'auto'"},
      {"Config.parameters", "solver: 'dsa-sdp' parameters { key: 'iterations' value: 30 }"},
      {"Config.rates", "rates { rule: RATE_RULE_BY_SIZE factor_by_size: [1, 0.5] }"},
  };
  return *samples;
}

void SetSample(const FieldDescriptor& field, Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const auto text = SampleTexts().find(message.GetDescriptor()->name() + "." + field.name());
  if (text != SampleTexts().end()) {
    ASSERT_TRUE(google::protobuf::TextFormat::MergeFromString(text->second, &message));
    return;
  }
  ASSERT_FALSE(field.is_repeated()) << field.full_name() << " needs a sample";
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return reflection.SetDouble(&message, &field, 70);
    case FieldDescriptor::CPPTYPE_UINT32:
      return reflection.SetUInt32(&message, &field, 7);
    case FieldDescriptor::CPPTYPE_UINT64:
      return reflection.SetUInt64(&message, &field, 7);
    case FieldDescriptor::CPPTYPE_BOOL:
      return reflection.SetBool(&message, &field, true);
    case FieldDescriptor::CPPTYPE_STRING:
      return reflection.SetString(&message, &field, "seven");
    case FieldDescriptor::CPPTYPE_ENUM:
      return reflection.SetEnum(&message, &field, field.enum_type()->value(field.enum_type()->value_count() - 1));
    default:
      FAIL() << field.full_name() << " needs a sample";
  }
}

template <typename Item>
std::string TextOf(const FieldDescriptor& field, const Item& item) {
  google::protobuf::FieldMask mask;
  mask.add_paths(field.name());
  Item only = item;
  google::protobuf::util::FieldMaskUtil::TrimMessage(mask, &only);
  // A candidate's load is written out at its default.
  return absl::StrReplaceAll(only.ShortDebugString(), {{" load: 1 }", " }"}});
}

// An agent "a" that stays where it is, and a task "t" that it may serve and that is still open afterwards.
v1::Problem SmallProblem(v1::Model model, const FieldDescriptor& field) {
  const bool lists_candidates = field.name() == "candidates" || field.name() == "value_table";
  const char* task = model == v1::MODEL_DEADLINE || model == v1::MODEL_GROWTH ? "workload: 500"
                     : model == v1::MODEL_DISPATCH ? "duration: 500 } tasks { id: 'u' duration: 500"
                     : lists_candidates            ? ""
                                                   : "value: 5";
  v1::Problem problem;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(
      absl::StrCat("places { id: 'p' location { x: 1 } } agents { id: 'a' } tasks { id: 't' ", task, " }"), &problem));
  problem.mutable_config()->set_model(model);
  return problem;
}

// Says whether the model takes the field.
template <typename Item>
bool TakeThrough(v1::Model model, const FieldDescriptor& field, const Item& (*find)(const v1::Problem&)) {
  MemoryStore store;
  TestService service(store);
  v1::Problem problem = SmallProblem(model, field);
  Item sample;
  SetSample(field, sample);
  v1::Change change;
  if constexpr (std::is_same_v<Item, v1::Config>) {
    if (field.name() == "model") sample.set_model(model);
    problem.mutable_config()->MergeFrom(sample);
    problem.clear_places();
  } else if constexpr (std::is_same_v<Item, v1::Agent>) {
    sample.set_id("a");
    *change.mutable_update_agent()->mutable_agent() = sample;
  } else {
    sample.set_id("t");
    *change.mutable_update_task()->mutable_task() = sample;
  }
  Answer answer = service.Create("x", problem);
  const std::string before = answer.ok() ? TextOf(field, find(service.Describe("x")->problem())) : "";
  if (change.kind_case() != v1::Change::KIND_NOT_SET) answer = service.Apply("x", {change});
  if (!answer.ok()) {
    EXPECT_THAT(std::string(answer.status().message()),
                testing::AnyOf(testing::HasSubstr("model does not use it"), testing::HasSubstr("is unknown to the")));
    return false;
  }
  const std::string expected = TextOf(field, sample);
  EXPECT_NE(expected, "");
  EXPECT_EQ(TextOf(field, find(service.Describe("x")->problem())), expected) << "described";
  const std::unique_ptr<MemoryStore> crashed = store.Copy();
  TestService restarted(*crashed);
  EXPECT_EQ(restarted.Restore("copy", service.Export("x")).status(), absl::OkStatus());
  EXPECT_EQ(TextOf(field, find(restarted.Describe("x")->problem())), expected) << "restarted";
  EXPECT_EQ(TextOf(field, find(restarted.Describe("copy")->problem())), expected) << "exported";

  // A mask that names it, with no value, gives it back its default.
  if constexpr (std::is_same_v<Item, v1::Agent>) {
    change.mutable_update_agent()->mutable_agent()->GetReflection()->ClearField(
        change.mutable_update_agent()->mutable_agent(), &field);
    change.mutable_update_agent()->mutable_update_mask()->add_paths(field.name());
  } else if constexpr (std::is_same_v<Item, v1::Task>) {
    change.mutable_update_task()->mutable_task()->GetReflection()->ClearField(
        change.mutable_update_task()->mutable_task(), &field);
    change.mutable_update_task()->mutable_update_mask()->add_paths(field.name());
  }
  // The problem has set these, since without them the task would be over or worth nothing.
  const bool is_set_at_first = field.name() == "workload" || field.name() == "value" || field.name() == "duration";
  if (!std::is_same_v<Item, v1::Config> && !is_set_at_first) {
    EXPECT_EQ(restarted.Apply("x", {change}).status(), absl::OkStatus());
    EXPECT_EQ(TextOf(field, find(restarted.Describe("x")->problem())), before) << "cleared";
  }
  return true;
}

template <typename Item>
void TakeEveryFieldThrough(const Item& (*find)(const v1::Problem&)) {
  for (int i = 0; i < Item::descriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *Item::descriptor()->field(i);
    if (field.name() == "id") continue;
    int takers = 0;
    for (int model = v1::MODEL_UNSPECIFIED + 1; model <= v1::Model_MAX; ++model) {
      SCOPED_TRACE(field.full_name() + " in " + v1::Model_Name(model));
      takers += TakeThrough(static_cast<v1::Model>(model), field, find) ? 1 : 0;
    }
    EXPECT_GT(takers, 0) << field.full_name();
  }
}

TEST(Fields, EveryFieldOfAnAgentIsKept) {
  TakeEveryFieldThrough<v1::Agent>([](const v1::Problem& problem) -> const v1::Agent& { return problem.agents(0); });
}

TEST(Fields, EveryFieldOfATaskIsKept) {
  TakeEveryFieldThrough<v1::Task>([](const v1::Problem& problem) -> const v1::Task& {
    return *std::ranges::find(problem.tasks(), "t", &v1::Task::id);
  });
}

TEST(Fields, EveryFieldOfAConfigIsKept) {
  TakeEveryFieldThrough<v1::Config>([](const v1::Problem& problem) -> const v1::Config& { return problem.config(); });
}

}  // namespace
}  // namespace muster
