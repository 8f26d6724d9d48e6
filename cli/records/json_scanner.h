#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/records/text_file.h"

namespace muster {

// Splits JSON into its tokens, and knows where each is. Comments count as space, and single quotes as double.
//
// Not thread-safe.
class JsonScanner {
 public:
  // A string, or a bare word such as 1.5, true or a name without quotes.
  struct Scalar {
    // Valid until the next one is read.
    absl::string_view text;
    bool quoted = false;
    size_t offset = 0;
  };

  // `file` must outlive the scanner, which starts at `offset`.
  explicit JsonScanner(const TextFile& file, size_t offset = 0) : file_(file), offset_(offset) {}

  // The first character of the next token, or NUL at the end. offset() is then that token's.
  char Peek();
  // Steps over the next token if it is `punctuation`.
  bool Take(char punctuation);
  // Steps over the next token if it is null.
  bool TakeNull();
  // `expected` is for the error, as in "a name".
  absl::Status ReadScalar(const char* expected, Scalar& scalar);

  size_t offset() const { return offset_; }
  absl::Status ErrorAt(size_t offset, const std::string& cause) const;
  // Says that the next token is not what is `expected`.
  absl::Status Unexpected(const std::string& expected) const;

 private:
  absl::Status ReadString(Scalar& scalar);
  // Appends the escape at `offset_` to `unescaped_`. False if it is none.
  bool ReadEscape();
  absl::Status SyntaxError(size_t offset, const std::string& cause) const;

  const TextFile& file_;
  size_t offset_;
  std::string unescaped_;
};

}  // namespace muster
