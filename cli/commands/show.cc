#include <algorithm>
#include <iostream>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "cli/plan/live_plan.h"
#include "cli/plan/plan_text.h"
#include "cli/remote.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/text_format.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

// The tables follow the messages' descriptors, so a field that is added to the API shows up in them by itself.
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr int kListItemsShown = 6;

struct ShowFlags {
  RemoteFlags remote;
  v1::GetInstanceRequest request;
  bool problem_only = false;
  std::optional<TimeStyle> times;
};

std::vector<const FieldDescriptor*> FieldsThatAreSet(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

std::string FieldLabel(const FieldDescriptor& field) { return absl::StrReplaceAll(field.name(), {{"_", " "}}); }

std::string FieldText(const Message& message, const FieldDescriptor& field, TimeStyle style);

std::string NumberText(const FieldDescriptor& field, double number, TimeStyle style) {
  static const std::set<std::string> kTimes = {"start_time", "shift_start", "shift_end", "earliest",
                                               "latest",     "release",     "target"};
  static const std::set<std::string> kSpans = {"duration", "max_duty", "turnout", "min_lag", "max_lag", "max_silence"};
  if (kTimes.contains(field.name())) return FormatTime(number, style);
  return kSpans.contains(field.name()) ? FormatSpan(number, style) : FormatNumber(number);
}

// Of a Window or a BreakRule, as its flag has it.
template <typename Period>
std::string PeriodText(const Period& period, TimeStyle style) {
  return absl::StrCat(period.earliest() > 0 || !period.has_latest() ? FormatTime(period.earliest(), style) : "", "..",
                      period.has_latest() ? FormatTime(period.latest(), style) : "");
}

// A location is "51.5 -0.12", a map's entry "water=2", and any other message "agent=a value=3".
std::string MessageText(const Message& message, TimeStyle style) {
  if (const auto* window = dynamic_cast<const v1::Window*>(&message)) return PeriodText(*window, style);
  if (const auto* rule = dynamic_cast<const v1::BreakRule*>(&message)) {
    return absl::StrCat(FormatSpan(rule->duration(), style), "@", PeriodText(*rule, style));
  }
  const auto& type = *message.GetDescriptor();
  if (type.options().map_entry()) {
    return absl::StrCat(FieldText(message, *type.field(0), style), "=", FieldText(message, *type.field(1), style));
  }
  std::vector<std::string> parts;
  const bool labelled = &type != v1::Location::descriptor() || FieldsThatAreSet(message).size() != 2;
  for (const FieldDescriptor* field : FieldsThatAreSet(message)) {
    parts.push_back(absl::StrCat(labelled ? field->name() + "=" : "", FieldText(message, *field, style)));
  }
  return absl::StrJoin(parts, " ");
}

// `index` picks an item of a repeated field.
std::string ValueText(const Message& message, const FieldDescriptor& field, int index, TimeStyle style) {
  const auto& of = *message.GetReflection();
  const bool list = field.is_repeated();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return MessageText(list ? of.GetRepeatedMessage(message, &field, index) : of.GetMessage(message, &field), style);
    case FieldDescriptor::CPPTYPE_STRING:
      return list ? of.GetRepeatedString(message, &field, index) : of.GetString(message, &field);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return NumberText(field, list ? of.GetRepeatedDouble(message, &field, index) : of.GetDouble(message, &field),
                        style);
    case FieldDescriptor::CPPTYPE_ENUM:
      return EnumWord(*field.enum_type(),
                      list ? of.GetRepeatedEnumValue(message, &field, index) : of.GetEnumValue(message, &field));
    default:
      std::string text;
      google::protobuf::TextFormat::PrintFieldValueToString(message, &field, list ? index : -1, &text);
      return text;
  }
}

std::string FieldText(const Message& message, const FieldDescriptor& field, TimeStyle style) {
  if (!field.is_repeated()) return ValueText(message, field, 0, style);
  const int size = message.GetReflection()->FieldSize(message, &field);
  std::vector<std::string> items(size);
  for (int i = 0; i < size; ++i) items[i] = ValueText(message, field, i, style);
  if (field.is_map()) std::sort(items.begin(), items.end());
  if (size > kListItemsShown) {
    items.resize(kListItemsShown);
    items.push_back(absl::StrCat("and ", size - kListItemsShown, " more"));
  }
  return absl::StrJoin(items, ", ");
}

// A row for each message, and a column for each field that any of them sets. `noun` heads the ids.
template <typename Entity>
void PrintEntities(const std::string& noun, const google::protobuf::RepeatedPtrField<Entity>& entities,
                   TimeStyle style) {
  if (entities.empty()) return;
  const auto is_set = [](const Entity& entity, const FieldDescriptor* field) {
    return field->is_repeated() ? Entity::GetReflection()->FieldSize(entity, field) > 0
                                : Entity::GetReflection()->HasField(entity, field);
  };
  std::vector<const FieldDescriptor*> fields;
  std::vector<Table::Column> columns;
  for (int i = 0; i < Entity::descriptor()->field_count(); ++i) {
    const FieldDescriptor* field = Entity::descriptor()->field(i);
    if (std::none_of(entities.begin(), entities.end(), [&](const Entity& it) { return is_set(it, field); })) continue;
    const bool number = field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE && !field->is_repeated();
    fields.push_back(field);
    columns.push_back({field->name() == "id" ? noun : FieldLabel(*field), number ? Table::kRight : Table::kLeft});
  }
  Table table(columns);
  for (const Entity& entity : entities) {
    std::vector<std::string> cells(fields.size(), "-");
    for (size_t i = 0; i < fields.size(); ++i) {
      if (is_set(entity, fields[i])) cells[i] = FieldText(entity, *fields[i], style);
    }
    table.AddRow(cells);
  }
  std::cout << '\n' << table.ToString();
}

void PrintInstance(const std::string& name, const v1::GetInstanceResponse& instance, TimeStyle style) {
  const v1::Problem& problem = instance.problem();
  Table table({{""}, {""}});
  table.AddRow({"instance", name});
  table.AddRow({"revision", absl::StrCat(instance.revision())});
  table.AddRow({"time", FormatTime(instance.time(), style)});
  for (const FieldDescriptor* field : FieldsThatAreSet(problem.config())) {
    table.AddRow({FieldLabel(*field), FieldText(problem.config(), *field, style)});
  }
  std::cout << table.ToString();
  PrintEntities("agent", problem.agents(), style);
  PrintEntities("task", problem.tasks(), style);
  PrintEntities("group", problem.groups(), style);
  PrintEntities("place", problem.places(), style);
  PrintEntities("", problem.travel_times(), style);
  if (problem.travel_matrices().empty()) return;
  Table matrices({{"matrix of profile"}, {"places", Table::kRight}});
  for (const v1::TravelMatrix& matrix : problem.travel_matrices()) {
    matrices.AddRow({matrix.profile().empty() ? "-" : matrix.profile(), FormatCount(matrix.places_size())});
  }
  std::cout << '\n' << matrices.ToString();
}

// Whoever has just made a change expects to see its effect, so this waits for the solver.
absl::Status PrintWithPlan(const Client& client, const ShowFlags& flags, const v1::GetInstanceResponse& instance) {
  v1::GetAllocationRequest request;
  request.set_instance(flags.request.instance());
  request.set_min_revision(instance.revision());
  MUSTER_ASSIGN_OR_RETURN(const v1::GetAllocationResponse standing, client.GetAllocation(request));
  const Plan plan = LivePlan(client, request.instance(), instance, standing.allocation());
  const TimeStyle style = StyleOf(plan, flags.times, instance.time());
  PrintInstance(request.instance(), instance, style);
  if (const std::string text = PlanText(plan, style); !text.empty()) std::cout << '\n' << text;
  return absl::OkStatus();
}

absl::Status RunShow(const ShowFlags& flags) {
  const Client client(flags.remote.client);
  MUSTER_ASSIGN_OR_RETURN(const auto instance, client.GetInstance(flags.request));
  if (flags.problem_only) {
    PrintJson(instance.problem(), Zeros::kOmit);
  } else if (flags.remote.json) {
    std::cout << R"({"problem":)" << ToJson(instance.problem(), Zeros::kOmit) << R"(,"revision":")"
              << instance.revision() << R"(","time":)" << FormatNumber(instance.time()) << "}\n";
  } else if (instance.problem().config().model() == v1::MODEL_DISPATCH) {
    return PrintWithPlan(client, flags, instance);
  } else {
    PrintInstance(flags.request.instance(), instance, TimeStyle::kSeconds);
  }
  return absl::OkStatus();
}

}  // namespace

void AddShowCommand(Command program) {
  Command command = program.Subcommand("show", "Show an instance's agents and open tasks", kInstanceCommands);
  auto& flags = command.Runs(&RunShow);
  AddInstanceArgument(command, *flags.request.mutable_instance());
  AddRemoteFlags(command, flags.remote);
  command.Add("--problem", flags.problem_only, "Print it as a problem file");
  AddTimesFlag(command, flags.times);
  command.Examples({"muster show city", "muster show city --problem > city.json"});
}

}  // namespace muster
