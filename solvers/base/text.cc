#include "solvers/base/text.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace muster {

std::string Quoted(std::string_view text) {
  constexpr size_t kLongest = 100;
  size_t kept = std::min(text.size(), kLongest);
  while (kept > 0 && kept < text.size() && (text[kept] & 0xc0) == 0x80) --kept;  // Not inside a UTF-8 character.
  return absl::StrCat("\"", absl::Utf8SafeCHexEscape({text.data(), kept}), kept < text.size() ? "...\"" : "\"");
}

}  // namespace muster
