#include "cli/json.h"

#include <iostream>

#include "google/protobuf/util/json_util.h"
#include "solvers/base/status.h"

namespace muster {

absl::StatusOr<v1::Problem> ReadProblemFile(const std::string& path) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  v1::Problem problem;
  MUSTER_RETURN_IF_ERROR(ParseJson(file, problem));
  file.Tell(file.encoding_note);
  return problem;
}

std::string ToJson(const google::protobuf::Message& message, Zeros zeros) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = zeros == Zeros::kPrint;
  std::string json;
  // Only an Any, a Timestamp or a Duration can fail to print, and the API has none.
  google::protobuf::util::MessageToJsonString(message, &json, options);
  return json;
}

void PrintJson(const google::protobuf::Message& message, Zeros zeros) { std::cout << ToJson(message, zeros) << '\n'; }

}  // namespace muster
