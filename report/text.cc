#include "report/text.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace muster {
namespace {

// The bytes in the UTF-8 character that starts `text`, or 0 if none does (the Unicode Standard, Table 3-7).
size_t CharacterLength(std::string_view text) {
  const auto within = [text](size_t i, int low, int high) {
    return i < text.size() && static_cast<unsigned char>(text[i]) >= low && static_cast<unsigned char>(text[i]) <= high;
  };
  if (within(0, 0x01, 0x7f)) return 1;
  if (!within(0, 0xc2, 0xf4)) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const int low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const int high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  for (size_t i = 2; i < length; ++i) {
    if (!within(i, 0x80, 0xbf)) return 0;
  }
  return within(1, low, high) ? length : 0;
}

uint32_t CodePoint(std::string_view character) {
  const auto lead = static_cast<unsigned char>(character[0]);
  uint32_t code = character.size() == 1 ? lead : lead & (0x7f >> character.size());
  for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3f);
  return code;
}

bool SteersTerminal(uint32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

size_t ValidTextLength(std::string_view bytes) {
  size_t valid = 0;
  while (const size_t length = CharacterLength(bytes.substr(valid))) valid += length;
  return valid;
}

std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const size_t length = CharacterLength(text);
    const std::string_view character = text.substr(0, std::max<size_t>(length, 1));
    text.remove_prefix(character.size());
    const uint32_t code = CodePoint(character);
    if (length > 0 && !SteersTerminal(code)) {
      printable += character;
    } else if (code == '\n' || code == '\t') {
      printable += code == '\n' ? "\\n" : "\\t";
    } else if (length > 1) {
      absl::StrAppendFormat(&printable, "\\u%04x", code);
    } else {
      absl::StrAppendFormat(&printable, "\\x%02x", code);
    }
  }
  return printable;
}

std::string FormatCount(uint64_t count) {
  if (count < 1000) return absl::StrCat(count);
  return absl::StrFormat("%s,%03d", FormatCount(count / 1000), count % 1000);
}

std::string FormatNumber(double number) { return absl::StrFormat("%.12g", number == 0 ? 0 : number); }

}  // namespace muster
