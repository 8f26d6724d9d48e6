// Text as lines of words, which is how the routing benchmarks are written.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "cli/records/text_file.h"

namespace muster {

// A line that is not blank, without the space around it. It refers to its file.
struct WordLine {
  const TextFile* file = nullptr;
  size_t number = 0;
  absl::string_view text;

  bool starts_with_letter() const;
  // An error with the file's name and this line.
  absl::Status Error(const std::string& cause) const;
  // Its words, each of which has to be a number.
  absl::StatusOr<std::vector<double>> Numbers() const;
};

// The first `most` of them. Lines that start with "#" are comments.
std::vector<WordLine> WordLines(const TextFile& file, size_t most = std::string::npos);

}  // namespace muster
