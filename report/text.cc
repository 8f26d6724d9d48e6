#include "report/text.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace muster {
namespace {

// The character at the start of `text` if it is beyond ASCII and steers a terminal, and otherwise 0.
uint32_t SteeringCharacter(std::string_view text) {
  const auto byte = [text](size_t i) -> uint32_t { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  if (byte(0) == 0xc2 && byte(1) >= 0x80 && byte(1) < 0xa0) return byte(1);
  if (byte(0) != 0xe2 || byte(1) < 0x80 || byte(2) < 0x80) return 0;
  const uint32_t code = 0x2000 | (byte(1) & 0x3f) << 6 | (byte(2) & 0x3f);
  return (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069) ? code : 0;
}

}  // namespace

std::string Printable(std::string_view text) {
  std::string printable;
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '\n') {
      printable += "\\n";
    } else if (byte == '\t') {
      printable += "\\t";
    } else if (byte < 0x20 || byte == 0x7f) {
      absl::StrAppendFormat(&printable, "\\x%02x", byte);
    } else if (const uint32_t code = SteeringCharacter(text.substr(i)); code != 0) {
      absl::StrAppendFormat(&printable, "\\u%04x", code);
      i += code < 0x800 ? 1 : 2;
    } else {
      printable += text[i];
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
