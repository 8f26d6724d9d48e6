// Flags that write into the fields of a message. Values are only parsed here; the server judges them.
#pragma once

#include <functional>
#include <string>

#include "absl/status/status.h"
#include "cli/flags/command.h"
#include "google/protobuf/map.h"
#include "google/protobuf/message.h"

namespace muster {

// Adds the flag --work-rate for the field "work_rate", which holds text, a number, a bool, an enum or a list of them.
Flag AddField(Command& command, google::protobuf::Message& message, const std::string& field, const std::string& help);

// The same for a field of seconds, which may also be written as a time (09:30), or as a duration (1h30).
Flag AddTimeField(Command& command, google::protobuf::Message& message, const std::string& field,
                  const std::string& help);
Flag AddSpanField(Command& command, google::protobuf::Message& message, const std::string& field,
                  const std::string& help);

// Adds a repeatable flag whose values are like "rounds=20", and passes each name and number to `take`.
Flag AddNamedNumbers(Command& command, const std::string& name,
                     const std::function<void(const std::string&, double)>& take, const std::string& help);
// The same, into a map.
Flag AddNamedNumbers(Command& command, const std::string& name, google::protobuf::Map<std::string, double>& numbers,
                     const std::string& help);

// Splits "NAME=NUMBER" at its last "=".
absl::Status ParseNamedNumber(const std::string& text, std::string& name, double& number);

// A finite number of 0 or more.
absl::Status ParseAmount(const std::string& text, double& amount);

// How flags and tables spell an enum's value: "deadline" for MODEL_DEADLINE, and "unspecified" for one unknown here.
std::string EnumWord(const google::protobuf::EnumDescriptor& type, int value);

}  // namespace muster
