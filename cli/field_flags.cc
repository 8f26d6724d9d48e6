#include "cli/field_flags.h"

#include <cstdint>
#include <limits>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/plan/time_style.h"
#include "google/protobuf/descriptor.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

std::string EnumChoices(const EnumDescriptor& type) {
  std::vector<std::string> words;
  for (int i = 1; i < type.value_count(); ++i) words.push_back(EnumWord(type, type.value(i)->number()));
  return absl::StrJoin(words, ", ");
}

absl::Status SetEnumField(Message& message, const FieldDescriptor& field, const std::string& text) {
  const EnumDescriptor& type = *field.enum_type();
  for (int i = 1; i < type.value_count(); ++i) {
    const auto* value = type.value(i);
    if (absl::EqualsIgnoreCase(text, EnumWord(type, value->number())) || text == value->name()) {
      message.GetReflection()->SetEnum(&message, &field, value);
      return absl::OkStatus();
    }
  }
  return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not one of ", EnumChoices(type)));
}

absl::Status SetBoolField(Message& message, const FieldDescriptor& field, const std::string& text) {
  bool value = false;
  if (!absl::SimpleAtob(text, &value))
    return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not yes or no"));
  message.GetReflection()->SetBool(&message, &field, value);
  return absl::OkStatus();
}

// Parses a `Parsed`, and stores it with whichever of `set` and `add` suits the field.
template <typename Parsed, typename Stored>
absl::Status SetScalarField(Message& message, const FieldDescriptor& field, const std::string& text,
                            void (Reflection::*set)(Message*, const FieldDescriptor*, Stored) const,
                            void (Reflection::*add)(Message*, const FieldDescriptor*, Stored) const) {
  Parsed value{};
  MUSTER_RETURN_IF_ERROR(ParseFlag(text, value));
  if constexpr (std::numeric_limits<Stored>::is_integer) {
    if (value > std::numeric_limits<Stored>::max()) return absl::InvalidArgumentError(text + " is too large");
  }
  (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field, static_cast<Stored>(value));
  return absl::OkStatus();
}

absl::Status SetField(Message& message, const FieldDescriptor& field, const std::string& text) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return SetScalarField<double>(message, field, text, &Reflection::SetDouble, &Reflection::AddDouble);
    case FieldDescriptor::CPPTYPE_UINT32:
      return SetScalarField<uint64_t>(message, field, text, &Reflection::SetUInt32, &Reflection::AddUInt32);
    case FieldDescriptor::CPPTYPE_UINT64:
      return SetScalarField<uint64_t>(message, field, text, &Reflection::SetUInt64, &Reflection::AddUInt64);
    case FieldDescriptor::CPPTYPE_STRING:
      return SetScalarField<std::string>(message, field, text, &Reflection::SetString, &Reflection::AddString);
    case FieldDescriptor::CPPTYPE_BOOL:
      return SetBoolField(message, field, text);
    case FieldDescriptor::CPPTYPE_ENUM:
      return SetEnumField(message, field, text);
    default:
      return absl::InternalError(absl::StrCat("no flag can set a field of type ", field.type_name()));
  }
}

std::string FlagName(const std::string& field) { return "--" + absl::StrReplaceAll(field, {{"_", "-"}}); }

Flag AddSecondsField(Command& command, Message& message, const std::string& field, const std::string& help,
                     absl::Status (*parse)(const std::string&, double&)) {
  const FieldDescriptor* described = message.GetDescriptor()->FindFieldByName(field);
  return command.AddParsed(FlagName(field), help, "", false, [&message, described, parse](const std::string& text) {
    double seconds = 0;
    MUSTER_RETURN_IF_ERROR(parse(text, seconds));
    message.GetReflection()->SetDouble(&message, described, seconds);
    return absl::OkStatus();
  });
}

}  // namespace

Flag AddTimeField(Command& command, Message& message, const std::string& field, const std::string& help) {
  return AddSecondsField(command, message, field, help, &ParseTimeFlag).ValueName("TIME");
}

Flag AddSpanField(Command& command, Message& message, const std::string& field, const std::string& help) {
  return AddSecondsField(command, message, field, help, &ParseSpanFlag).ValueName("DURATION");
}

Flag AddField(Command& command, Message& message, const std::string& field, const std::string& help) {
  const FieldDescriptor* described = message.GetDescriptor()->FindFieldByName(field);
  const EnumDescriptor* choices = described->enum_type();
  Flag flag =
      command.AddParsed(FlagName(field), choices != nullptr ? absl::StrCat(help, ": ", EnumChoices(*choices)) : help,
                        "", described->is_repeated(),
                        [&message, described](const std::string& text) { return SetField(message, *described, text); });
  if (described->is_repeated()) flag.CommaSeparated();
  if (described->cpp_type() == FieldDescriptor::CPPTYPE_BOOL) return flag.ValueName("yes|no");
  return flag.ValueName(choices != nullptr || described->cpp_type() == FieldDescriptor::CPPTYPE_STRING ? "NAME"
                                                                                                       : "NUMBER");
}

Flag AddNamedNumbers(Command& command, const std::string& name,
                     const std::function<void(const std::string&, double)>& take, const std::string& help) {
  const auto parse = [take](const std::string& text) {
    std::string key;
    double number = 0;
    MUSTER_RETURN_IF_ERROR(ParseNamedNumber(text, key, number));
    take(key, number);
    return absl::OkStatus();
  };
  return command.AddParsed(name, help, "", true, parse).ValueName("NAME=NUMBER");
}

Flag AddNamedNumbers(Command& command, const std::string& name, google::protobuf::Map<std::string, double>& numbers,
                     const std::string& help) {
  const auto store = [&numbers](const std::string& key, double number) { numbers[key] = number; };
  return AddNamedNumbers(command, name, store, help);
}

absl::Status ParseNamedNumber(const std::string& text, std::string& name, double& number) {
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos) {
    return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not of the form NAME=NUMBER"));
  }
  name = text.substr(0, equals);
  return ParseFlag(text.substr(equals + 1), number);
}

absl::Status ParseAmount(const std::string& text, double& amount) {
  MUSTER_RETURN_IF_ERROR(ParseFlag(text, amount));
  return amount >= 0 ? absl::OkStatus() : absl::InvalidArgumentError(text + " is negative");
}

std::string EnumWord(const EnumDescriptor& type, int value) {
  const auto* known = type.FindValueByNumber(value);
  // Every enum starts with PREFIX_UNSPECIFIED.
  const size_t prefix = type.value(0)->name().rfind('_') + 1;
  const std::string& name = (known != nullptr ? known : type.value(0))->name();
  return absl::StrReplaceAll(absl::AsciiStrToLower(name.substr(prefix)), {{"_", "-"}});
}

}  // namespace muster
