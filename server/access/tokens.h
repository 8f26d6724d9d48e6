#pragma once

#include <array>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace muster {

enum class Access { kRead, kWrite };

// What a caller may do.
struct Grant {
  Access access = Access::kWrite;
  std::string prefix;  // Of the names of the instances that it covers.

  // PERMISSION_DENIED, whether or not the instance exists.
  absl::Status Check(Access wanted, const std::string& instance) const;
};

// The bearer tokens that the server accepts. Only their hashes are kept, and no message ever holds one. Thread-safe.
class Tokens {
 public:
  // With none, anybody may do anything.
  Tokens() = default;

  // One a line: `read-only TOKEN [PREFIX]` or `read-write TOKEN [PREFIX]`. Blank lines and those that start with # are
  // passed over. An error names the line.
  static absl::StatusOr<Tokens> Parse(absl::string_view text);

  bool empty() const { return entries_.empty(); }

  // Takes the value of an `authorization` header. Its time does not depend on how much of a token is right, or which.
  absl::StatusOr<const Grant*> Authenticate(absl::string_view authorization) const;

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Entry {
    Digest digest;
    Grant grant;
  };

  static Digest DigestOf(absl::string_view token);
  absl::Status Add(const std::vector<absl::string_view>& words);

  std::vector<Entry> entries_;
  Grant everything_;
};

}  // namespace muster
