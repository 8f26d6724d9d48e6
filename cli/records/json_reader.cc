#include "cli/records/json_reader.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "cli/records/json_scanner.h"
#include "google/protobuf/util/json_util.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;
using JsonScalar = JsonScanner::Scalar;

constexpr int kDeepestMessage = 100;

const FieldDescriptor* FieldCalled(const Descriptor& type, absl::string_view name) {
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->json_name() == name || type.field(i)->name() == name) return type.field(i);
  }
  const std::string key = NameKey(name);
  for (int i = 0; i < type.field_count(); ++i) {
    if (NameKey(type.field(i)->name()) == key) return type.field(i);
  }
  return nullptr;
}

std::optional<double> JsonNumber(const JsonScalar& scalar) {
  double number = 0;
  if (scalar.text.find_first_of("xX") != absl::string_view::npos || !absl::SimpleAtod(scalar.text, &number)) {
    return std::nullopt;
  }
  // Proto3 has "Infinity" and "NaN" in quotes; 1e999 is a mistake.
  return std::isfinite(number) || (scalar.quoted && absl::ascii_isalpha(scalar.text.back())) ? std::optional(number)
                                                                                             : std::nullopt;
}

// Also "12.0" and "1e3", as far as a double holds them exactly.
template <typename Integer>
std::optional<Integer> JsonInteger(const JsonScalar& scalar) {
  Integer integer = 0;
  if (absl::SimpleAtoi(scalar.text, &integer)) return integer;
  const std::optional<double> number = JsonNumber(scalar);
  if (!number || *number != std::floor(*number) || std::abs(*number) >= 0x1p53) return std::nullopt;
  const auto whole = static_cast<int64_t>(*number);
  return std::in_range<Integer>(whole) ? std::optional(static_cast<Integer>(whole)) : std::nullopt;
}

std::optional<bool> JsonTruth(const JsonScalar& scalar) {
  if (absl::EqualsIgnoreCase(scalar.text, "true")) return true;
  return absl::EqualsIgnoreCase(scalar.text, "false") ? std::optional(false) : std::nullopt;
}

std::optional<int> JsonEnum(const EnumDescriptor& type, const JsonScalar& scalar) {
  const std::string key = NameKey(scalar.text);
  const std::string prefixed = NameKey(type.name()) + key;
  for (int i = 0; i < type.value_count(); ++i) {
    const std::string name = NameKey(type.value(i)->name());
    if (name == key || name == prefixed) return type.value(i)->number();
  }
  return JsonInteger<int>(scalar);
}

// An id may be written as a number.
std::optional<std::string> JsonText(const FieldDescriptor& field, const JsonScalar& scalar) {
  if (!scalar.quoted && !JsonNumber(scalar)) return std::nullopt;
  if (field.type() != FieldDescriptor::TYPE_BYTES) return std::string{scalar.text};
  std::string bytes;
  const bool valid = absl::Base64Unescape(scalar.text, &bytes) || absl::WebSafeBase64Unescape(scalar.text, &bytes);
  return valid ? std::optional(bytes) : std::nullopt;
}

template <typename T>
using FieldSetter = void (Reflection::*)(Message*, const FieldDescriptor*, T) const;

// False if the scalar is not of the field's type.
bool StoreScalar(const JsonScalar& scalar, const FieldDescriptor& field, Message& message) {
  const auto store = [&]<typename T>(std::optional<T> value, std::type_identity_t<FieldSetter<T>> set,
                                     std::type_identity_t<FieldSetter<T>> add) {
    if (!value) return false;
    (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field, *std::move(value));
    return true;
  };
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return store(JsonNumber(scalar), &Reflection::SetDouble, &Reflection::AddDouble);
    case FieldDescriptor::CPPTYPE_FLOAT:
      return store(std::optional<float>(JsonNumber(scalar)), &Reflection::SetFloat, &Reflection::AddFloat);
    case FieldDescriptor::CPPTYPE_INT32:
      return store(JsonInteger<int32_t>(scalar), &Reflection::SetInt32, &Reflection::AddInt32);
    case FieldDescriptor::CPPTYPE_INT64:
      return store(JsonInteger<int64_t>(scalar), &Reflection::SetInt64, &Reflection::AddInt64);
    case FieldDescriptor::CPPTYPE_UINT32:
      return store(JsonInteger<uint32_t>(scalar), &Reflection::SetUInt32, &Reflection::AddUInt32);
    case FieldDescriptor::CPPTYPE_UINT64:
      return store(JsonInteger<uint64_t>(scalar), &Reflection::SetUInt64, &Reflection::AddUInt64);
    case FieldDescriptor::CPPTYPE_BOOL:
      return store(JsonTruth(scalar), &Reflection::SetBool, &Reflection::AddBool);
    case FieldDescriptor::CPPTYPE_ENUM:
      return store(JsonEnum(*field.enum_type(), scalar), &Reflection::SetEnumValue, &Reflection::AddEnumValue);
    case FieldDescriptor::CPPTYPE_STRING:
      return store(JsonText(field, scalar), &Reflection::SetString, &Reflection::AddString);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      break;
  }
  return false;
}

std::string WhatFieldTakes(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
    case FieldDescriptor::CPPTYPE_FLOAT:
      return "a number such as 1234.5";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_STRING:
      return "text in quotes";
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return "an object in { }";
    case FieldDescriptor::CPPTYPE_ENUM: {
      std::string names;
      for (int i = 1; i < field.enum_type()->value_count(); ++i) {
        absl::StrAppend(&names, i == 1 ? "one of " : ", ", field.enum_type()->value(i)->name());
      }
      return names;
    }
    default:
      return absl::StrCat("a whole number (", field.cpp_type_name(), ")");
  }
}

class JsonReader {
 public:
  explicit JsonReader(const TextFile& file) : scanner_(file) {}

  absl::Status ReadAll(Message& message) {
    MUSTER_RETURN_IF_ERROR(ReadObject(message));
    return scanner_.Peek() == 0 ? absl::OkStatus() : scanner_.Unexpected("nothing after the last }");
  }

 private:
  // Calls `read_item` for each item between the brackets. A comma may follow the last.
  template <typename ReadItem>
  absl::Status ReadItems(char open, char close, ReadItem read_item) {
    if (!scanner_.Take(open)) return scanner_.Unexpected({open});
    while (!scanner_.Take(close)) {
      MUSTER_RETURN_IF_ERROR(read_item());
      if (!scanner_.Take(',') && scanner_.Peek() != close)
        return scanner_.Unexpected(std::string("a comma or ") + close);
    }
    return absl::OkStatus();
  }

  absl::Status ReadName(JsonScalar& name) {
    MUSTER_RETURN_IF_ERROR(scanner_.ReadScalar("a name in quotes", name));
    return scanner_.Take(':') ? absl::OkStatus() : scanner_.Unexpected("a colon");
  }

  absl::Status ReadObject(Message& message) {
    if (++depth_ > kDeepestMessage) return scanner_.ErrorAt(scanner_.offset(), "the objects are nested too deeply");
    const Descriptor& type = *message.GetDescriptor();
    absl::InlinedVector<const FieldDescriptor*, 16> given;
    std::optional<size_t> null_at;
    absl::Status status = ReadItems('{', '}', [&]() -> absl::Status {
      JsonScalar name;
      MUSTER_RETURN_IF_ERROR(ReadName(name));
      const FieldDescriptor* field = FieldCalled(type, name.text);
      if (field == nullptr) return ErrorAbout(name, absl::StrCat("is no field of ", type.name()));
      if (scanner_.TakeNull()) {
        null_at = name.offset;
        return absl::OkStatus();
      }
      for (const FieldDescriptor* other : given) {
        if (other == field) return ErrorAbout(name, "is given twice");
        if (field->containing_oneof() != nullptr && other->containing_oneof() == field->containing_oneof()) {
          return ErrorAbout(name, absl::StrCat("cannot be in one ", type.name(), " with \"", other->json_name(), "\""));
        }
      }
      given.push_back(field);
      return ReadField(*field, message);
    });
    --depth_;
    // Null leaves a field out, and a coordinate that is left out is 0; but whoever wrote null did not know the place.
    if (status.ok() && null_at && given.size() < 2 && type.full_name() == "muster.v1.Location") {
      return scanner_.ErrorAt(*null_at, "a coordinate is null; give a number, or leave out the whole location");
    }
    return status;
  }

  absl::Status ReadField(const FieldDescriptor& field, Message& message) {
    if (field.is_map()) return ReadMap(field, message);
    if (!field.is_repeated() || scanner_.Peek() != '[') return ReadValue(field, field, message);
    return ReadItems('[', ']', [&] { return ReadValue(field, field, message); });
  }

  absl::Status ReadMap(const FieldDescriptor& field, Message& message) {
    absl::flat_hash_set<std::string> keys;
    return ReadItems('{', '}', [&]() -> absl::Status {
      JsonScalar key;
      MUSTER_RETURN_IF_ERROR(ReadName(key));
      if (!keys.emplace(key.text).second) return ErrorAbout(key, "is given twice");
      key.quoted = true;
      Message& entry = *message.GetReflection()->AddMessage(&message, &field);
      if (!StoreScalar(key, *field.message_type()->map_key(), entry)) return ErrorAbout(key, "is no key of this map");
      return ReadValue(*field.message_type()->map_value(), field, entry);
    });
  }

  // `shown` is the field that errors name.
  absl::Status ReadValue(const FieldDescriptor& field, const FieldDescriptor& shown, Message& message) {
    const auto needs = [&] { return absl::StrCat("\"", shown.json_name(), "\" takes ", WhatFieldTakes(field)); };
    const char first = scanner_.Peek();
    const bool nested = field.message_type() != nullptr;
    if (first == '[' || (first == '{' && !nested)) return scanner_.ErrorAt(scanner_.offset(), needs());
    Message* inner = nullptr;
    if (nested) {
      const Reflection& reflection = *message.GetReflection();
      inner =
          field.is_repeated() ? reflection.AddMessage(&message, &field) : reflection.MutableMessage(&message, &field);
      if (first == '{') return ReadObject(*inner);
    }
    JsonScalar scalar;
    MUSTER_RETURN_IF_ERROR(scanner_.ReadScalar("a value", scalar));
    if (nested ? StoreWellKnown(scalar, *inner) : StoreScalar(scalar, field, message)) return absl::OkStatus();
    return ErrorAbout(scalar, absl::StrCat("will not do: ", needs()));
  }

  // Protobuf's own types, such as a field mask, have spellings of their own.
  static bool StoreWellKnown(const JsonScalar& scalar, Message& message) {
    if (message.GetDescriptor()->file()->package() != "google.protobuf") return false;
    const std::string json =
        scalar.quoted ? absl::StrCat("\"", absl::Utf8SafeCEscape(scalar.text), "\"") : std::string{scalar.text};
    return google::protobuf::util::JsonStringToMessage(json, &message).ok();
  }

  absl::Status ErrorAbout(const JsonScalar& scalar, const std::string& cause) const {
    return scanner_.ErrorAt(scalar.offset, absl::StrCat("\"", Excerpt(scalar.text), "\" ", cause));
  }

  JsonScanner scanner_;
  int depth_ = 0;
};

}  // namespace

absl::Status ParseJson(const TextFile& file, Message& message) {
  message.Clear();
  return JsonReader(file).ReadAll(message);
}

}  // namespace muster
