// The one place where the bytes of an input file become text.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace muster {

struct TextFile {
  // What errors call it.
  std::string name;
  // Valid UTF-8, with no byte-order mark and no NUL. Every line ends in "\n" alone.
  std::string text;
  // What the user should hear if the encoding was a guess, or else empty.
  std::string encoding_note;

  // The line, from 1, that holds text[offset], and its place in that line, in characters from 1.
  size_t LineAt(size_t offset) const;
  size_t ColumnAt(size_t offset) const;
  // INVALID_ARGUMENT, with the file's name before `cause`.
  absl::Status Error(const std::string& cause) const;
  // Prints `note`, unless it is empty, to standard error after the file's name.
  void Tell(const std::string& note) const;
};

// `encoding` is a name that iconv knows. Without one, UTF-8, UTF-16 and UTF-32 are recognised, and other bytes are
// taken for Windows-1252 if they look like a Western language. A file with nothing in it is refused.
absl::StatusOr<TextFile> DecodeTextFile(std::string name, std::string bytes, const std::string& encoding = "");

// The path "-" is standard input.
absl::StatusOr<TextFile> ReadTextFile(const std::string& path, const std::string& encoding = "");

// The start of `text`: enough to recognise it in an error.
std::string Excerpt(absl::string_view text);

// Letters and digits alone, in lower case, so that "Call_Date" and "call date" are the same name.
std::string NameKey(absl::string_view name);

}  // namespace muster
