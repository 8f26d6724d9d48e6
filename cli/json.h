// Messages to and from their proto3 JSON form.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/records/json_reader.h"
#include "google/protobuf/message.h"
#include "muster/v1/problem.pb.h"

namespace muster {

// The path "-" is standard input. The problem's values are not validated here.
absl::StatusOr<v1::Problem> ReadProblemFile(const std::string& path);

enum class Zeros {
  // For answers, so that a program finds every counter and list.
  kPrint,
  // For problems, where a field that the model does not use has no place.
  kOmit,
};

// One line, with lowerCamel names and no newline.
std::string ToJson(const google::protobuf::Message& message, Zeros zeros = Zeros::kPrint);

// Prints that line to standard output.
void PrintJson(const google::protobuf::Message& message, Zeros zeros = Zeros::kPrint);

}  // namespace muster
