#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/commands/commands.h"
#include "cli/field_flags.h"
#include "cli/json.h"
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
};

std::vector<const FieldDescriptor*> FieldsThatAreSet(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

std::string FieldLabel(const FieldDescriptor& field) { return absl::StrReplaceAll(field.name(), {{"_", " "}}); }

std::string FieldText(const Message& message, const FieldDescriptor& field);

// A location is "51.5 -0.12", a map's entry "water=2", and any other message "agent=a value=3".
std::string MessageText(const Message& message) {
  const auto& type = *message.GetDescriptor();
  if (type.options().map_entry()) {
    return absl::StrCat(FieldText(message, *type.field(0)), "=", FieldText(message, *type.field(1)));
  }
  std::vector<std::string> parts;
  const bool labelled = &type != v1::Location::descriptor() || FieldsThatAreSet(message).size() != 2;
  for (const FieldDescriptor* field : FieldsThatAreSet(message)) {
    parts.push_back(absl::StrCat(labelled ? field->name() + "=" : "", FieldText(message, *field)));
  }
  return absl::StrJoin(parts, " ");
}

// `index` picks an item of a repeated field.
std::string ValueText(const Message& message, const FieldDescriptor& field, int index) {
  const auto& of = *message.GetReflection();
  const bool list = field.is_repeated();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return MessageText(list ? of.GetRepeatedMessage(message, &field, index) : of.GetMessage(message, &field));
    case FieldDescriptor::CPPTYPE_STRING:
      return list ? of.GetRepeatedString(message, &field, index) : of.GetString(message, &field);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return FormatNumber(list ? of.GetRepeatedDouble(message, &field, index) : of.GetDouble(message, &field));
    case FieldDescriptor::CPPTYPE_ENUM:
      return EnumWord(*field.enum_type(),
                      list ? of.GetRepeatedEnumValue(message, &field, index) : of.GetEnumValue(message, &field));
    default:
      std::string text;
      google::protobuf::TextFormat::PrintFieldValueToString(message, &field, list ? index : -1, &text);
      return text;
  }
}

std::string FieldText(const Message& message, const FieldDescriptor& field) {
  if (!field.is_repeated()) return ValueText(message, field, 0);
  const int size = message.GetReflection()->FieldSize(message, &field);
  std::vector<std::string> items(size);
  for (int i = 0; i < size; ++i) items[i] = ValueText(message, field, i);
  if (field.is_map()) std::sort(items.begin(), items.end());
  if (size > kListItemsShown) {
    items.resize(kListItemsShown);
    items.push_back(absl::StrCat("and ", size - kListItemsShown, " more"));
  }
  return absl::StrJoin(items, ", ");
}

// A row for each message, and a column for each field that any of them sets. `noun` heads the ids.
template <typename Entity>
void PrintEntities(const std::string& noun, const google::protobuf::RepeatedPtrField<Entity>& entities) {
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
      if (is_set(entity, fields[i])) cells[i] = FieldText(entity, *fields[i]);
    }
    table.AddRow(cells);
  }
  std::cout << '\n' << table.ToString();
}

void PrintInstance(const std::string& name, const v1::GetInstanceResponse& instance) {
  const v1::Problem& problem = instance.problem();
  Table table({{""}, {""}});
  table.AddRow({"instance", name});
  table.AddRow({"revision", absl::StrCat(instance.revision())});
  table.AddRow({"time", FormatNumber(instance.time())});
  for (const FieldDescriptor* field : FieldsThatAreSet(problem.config())) {
    table.AddRow({FieldLabel(*field), FieldText(problem.config(), *field)});
  }
  std::cout << table.ToString();
  PrintEntities("agent", problem.agents());
  PrintEntities("task", problem.tasks());
  PrintEntities("group", problem.groups());
  PrintEntities("place", problem.places());
  PrintEntities("", problem.travel_times());
}

absl::Status RunShow(const ShowFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const auto instance, Client(flags.remote.client).GetInstance(flags.request));
  if (flags.problem_only) {
    PrintJson(instance.problem(), Zeros::kOmit);
  } else if (flags.remote.json) {
    std::cout << R"({"problem":)" << ToJson(instance.problem(), Zeros::kOmit) << R"(,"revision":")"
              << instance.revision() << R"(","time":)" << FormatNumber(instance.time()) << "}\n";
  } else {
    PrintInstance(flags.request.instance(), instance);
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
  command.Examples({"muster show city", "muster show city --problem > city.json"});
}

}  // namespace muster
