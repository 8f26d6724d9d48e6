#include "server/codec/read_specs.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "server/codec/enums.h"
#include "server/codec/message_table.h"
#include "server/codec/travel.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

template <typename Message, typename Spec>
absl::Status ReadItems(const char* field, const google::protobuf::RepeatedPtrField<Message>& items, Dialect dialect,
                       Spec (*read)(const Message&, Dialect, FieldReader&), std::vector<Spec>& specs) {
  specs.reserve(items.size());
  for (const Message& item : items) {
    FieldReader reader;
    specs.push_back(read(item, dialect, reader));
    if (reader.ok()) continue;
    return Within(absl::StrFormat("%s[%d] %s: ", field, specs.size() - 1, Quoted(item.id())), reader.status());
  }
  return absl::OkStatus();
}

}  // namespace

AgentSpec ReadAgent(const v1::Agent& agent, Dialect dialect, FieldReader& reader) {
  AgentSpec spec{.id = reader.NewId("id", agent.id(), dialect)};
  AgentTable::Get().Read(agent, dialect, spec, reader);
  return spec;
}

TaskSpec ReadTask(const v1::Task& task, Dialect dialect, FieldReader& reader) {
  TaskSpec spec{.id = reader.NewId("id", task.id(), dialect)};
  TaskTable::Get().Read(task, dialect, spec, reader);
  if (spec.value_table.size() == 1 && spec.value_table[0] != 0) {
    reader.Fail("value_table[0]", "would be ignored: it is the entry of the empty team, which is worth 0");
  }
  return spec;
}

GroupSpec ReadGroup(const v1::Group& group, Dialect dialect, FieldReader& reader) {
  GroupSpec spec{.id = reader.NewId("id", group.id(), dialect),
                 .tasks = {group.tasks().begin(), group.tasks().end()},
                 .count = group.count()};
  reader.OnlyIn(fields::kTakeGroups, dialect.model, "groups", true);
  reader.OnlyKnownFields(group);
  if (spec.tasks.empty()) reader.Fail("tasks", "is empty");
  if (spec.count > spec.tasks.size()) {
    reader.Fail("count", absl::StrFormat("is %d, more than the group's %d tasks", spec.count, spec.tasks.size()));
  }
  return spec;
}

std::vector<RouteSpec> ReadRoutes(const google::protobuf::RepeatedPtrField<v1::Route>& routes, Dialect dialect,
                                  FieldReader& reader) {
  reader.OnlyIn(fields::kTakeRoutes, dialect.model, "routes", !routes.empty());
  std::vector<RouteSpec> read;
  for (const v1::Route& route : routes) {
    FieldReader nested;
    read.push_back({nested.Id("agent", route.agent()), {route.stops().begin(), route.stops().end()}});
    nested.OnlyKnownFields(route);
    reader.Adopt("routes", read.size() - 1, nested);
  }
  return read;
}

absl::StatusOr<Config> ReadConfig(const v1::Config& config) {
  FieldReader reader;
  if (config.model() == v1::MODEL_UNSPECIFIED) {
    std::vector<std::string> names;
    for (const auto& [name, model] : kModels.pairs) names.push_back(v1::Model_Name(name));
    const std::string last = names.back();
    names.pop_back();
    reader.Fail("model", absl::StrCat("is missing; it is ", absl::StrJoin(names, ", "), " or ", last));
  }
  Config read;
  ConfigTable::Get().Read(config, {kModels.Read(config.model()).value_or(read.model)}, read, reader);
  if (read.wall_clock && read.start_time != 0) reader.Fail("start_time", "would be ignored: the clock is CLOCK_WALL");
  MUSTER_RETURN_IF_ERROR(Within("config: ", reader.status()));
  return read;
}

absl::StatusOr<ProblemSpec> ReadProblem(const v1::Problem& problem, size_t max_id_bytes) {
  ProblemSpec spec;
  MUSTER_ASSIGN_OR_RETURN(spec.config, ReadConfig(problem.config()));
  const Dialect dialect{spec.config.model, spec.config.metric, max_id_bytes};
  FieldReader reader;
  spec.travel = ReadTravel(TravelMessages(problem), dialect, Removals::kRefused, reader);
  spec.routes = ReadRoutes(problem.routes(), dialect, reader);
  MUSTER_RETURN_IF_ERROR(reader.status());
  MUSTER_RETURN_IF_ERROR(ReadItems("agents", problem.agents(), dialect, &ReadAgent, spec.agents));
  MUSTER_RETURN_IF_ERROR(ReadItems("tasks", problem.tasks(), dialect, &ReadTask, spec.tasks));
  MUSTER_RETURN_IF_ERROR(ReadItems("groups", problem.groups(), dialect, &ReadGroup, spec.groups));
  return spec;
}

}  // namespace muster
