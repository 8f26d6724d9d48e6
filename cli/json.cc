#include "cli/json.h"

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "google/protobuf/util/json_util.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

// Protobuf reports a syntax error as its cause, an excerpt of the text, and a line with a caret under the excerpt.
// This gives the line's number in their place.
std::string DescribeJsonError(const TextFile& file, const std::string& error) {
  const size_t first_break = error.find('\n');
  const size_t last_break = error.rfind('\n');
  if (first_break == last_break || !error.ends_with('^')) {
    std::string cause = absl::StrReplaceAll(error, {{"Cannot find field.", "no such field"}});
    return cause.substr(cause.starts_with(": ") ? 2 : 0);
  }
  std::string cause = absl::StrCat("not valid JSON: ", error.substr(0, first_break));
  const std::string excerpt = error.substr(first_break + 1, last_break - first_break - 1);
  const size_t start = file.text.find(excerpt);
  if (excerpt.empty()) return cause;
  if (start == std::string::npos || start != file.text.rfind(excerpt)) return absl::StrCat(cause, " Near: ", excerpt);
  const size_t caret = error.size() - last_break - 2;
  return absl::StrCat("line ", file.LineAt(start + caret), ": ", cause, " Near: ", absl::StripAsciiWhitespace(excerpt));
}

}  // namespace

absl::Status ParseJson(const TextFile& file, google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(file.text, &message);
  return status.ok() ? absl::OkStatus() : file.Error(DescribeJsonError(file, status.message().ToString()));
}

absl::StatusOr<v1::Problem> ReadProblemFile(const std::string& path) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  v1::Problem problem;
  MUSTER_RETURN_IF_ERROR(ParseJson(file, problem));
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
