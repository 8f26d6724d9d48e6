#include "server/access/tokens.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "solvers/base/text.h"

namespace muster {

absl::Status Grant::Check(Access wanted, const std::string& instance) const {
  if (wanted > access) return absl::PermissionDeniedError("the token is read-only");
  if (absl::StartsWith(instance, prefix)) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("the token covers only instances whose names start with ", Quoted(prefix)));
}

absl::StatusOr<Tokens> Tokens::Parse(absl::string_view text) {
  absl::ConsumePrefix(&text, "\xef\xbb\xbf");
  Tokens tokens;
  size_t number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    const std::vector<absl::string_view> words = absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty() || words[0][0] == '#') continue;
    if (const absl::Status status = tokens.Add(words); !status.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", status.message()));
    }
  }
  if (tokens.empty()) return absl::InvalidArgumentError("it holds no token");
  return tokens;
}

absl::Status Tokens::Add(const std::vector<absl::string_view>& words) {
  constexpr size_t kShortestToken = 16;
  if (words.size() < 2 || words.size() > 3 || (words[0] != "read-only" && words[0] != "read-write")) {
    return absl::InvalidArgumentError("expected `read-only TOKEN [PREFIX]` or `read-write TOKEN [PREFIX]`");
  }
  if (words[1].size() < kShortestToken || !std::ranges::all_of(words[1], &absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a token has at least ", kShortestToken, " printable ASCII characters"));
  }
  const Digest digest = DigestOf(words[1]);
  if (std::ranges::find(entries_, digest, &Entry::digest) != entries_.end()) {
    return absl::InvalidArgumentError("the token is on an earlier line too");
  }
  entries_.push_back({digest,
                      {.access = words[0] == "read-only" ? Access::kRead : Access::kWrite,
                       .prefix = words.size() == 3 ? std::string(words[2]) : ""}});
  return absl::OkStatus();
}

absl::StatusOr<const Grant*> Tokens::Authenticate(absl::string_view authorization) const {
  if (empty()) return &everything_;
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme)) {
    return absl::UnauthenticatedError("this server needs a token, in the header `authorization: Bearer TOKEN`");
  }
  const Digest digest = DigestOf(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  const Grant* grant = nullptr;
  for (const Entry& entry : entries_) {
    grant = CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0 ? &entry.grant : grant;
  }
  if (grant == nullptr) return absl::UnauthenticatedError("the token is not one of this server's");
  return grant;
}

Tokens::Digest Tokens::DigestOf(absl::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace muster
