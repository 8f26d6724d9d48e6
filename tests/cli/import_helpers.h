// For the tests of the readers of problems.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "cli/formats/problem_file.h"
#include "cli/records/json_reader.h"
#include "gmock/gmock.h"
#include "google/protobuf/util/message_differencer.h"
#include "gtest/gtest.h"

namespace muster {

inline absl::StatusOr<ImportedProblem> Import(const std::string& text, const FormatOptions& options = {}) {
  return ParseProblem({.name = "input", .text = text}, options);
}

inline std::string ErrorOf(const absl::StatusOr<ImportedProblem>& imported) {
  return std::string{imported.status().message()};
}

inline std::string NotesOf(const ImportedProblem& imported) { return absl::StrJoin(imported.notes, "\n"); }

// `json` is the whole message, as in a problem file.
template <typename Message>
void ExpectMessage(const Message& actual, const std::string& json) {
  Message expected;
  const absl::Status status = ParseJson({.name = "expected", .text = json}, expected);
  ASSERT_TRUE(status.ok()) << status;
  google::protobuf::util::MessageDifferencer differencer;
  std::string differences;
  differencer.ReportDifferencesToString(&differences);
  const bool same = differencer.Compare(expected, actual);
  EXPECT_TRUE(same) << differences;
}

}  // namespace muster
