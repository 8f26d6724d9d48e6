// The one place where the bytes of an input file become text.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace muster {

struct TextFile {
  // What errors call it.
  std::string name;
  // Valid UTF-8, with no byte-order mark.
  std::string text;

  // The line, from 1, that holds text[offset].
  size_t LineAt(size_t offset) const;
  // INVALID_ARGUMENT, with the file's name before `cause`.
  absl::Status Error(const std::string& cause) const;
};

// Refuses bytes that are not UTF-8, and a file with nothing in it.
absl::StatusOr<TextFile> DecodeTextFile(std::string name, std::string bytes);

// The path "-" is standard input.
absl::StatusOr<TextFile> ReadTextFile(const std::string& path);

}  // namespace muster
