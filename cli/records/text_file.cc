#include "cli/records/text_file.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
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

}  // namespace

size_t TextFile::LineAt(size_t offset) const {
  size_t line = 1;
  for (size_t i = 0; i < offset; ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) ++line;
  }
  return line;
}

absl::Status TextFile::Error(const std::string& cause) const {
  return absl::InvalidArgumentError(absl::StrCat(name, ": ", cause));
}

absl::StatusOr<TextFile> DecodeTextFile(std::string name, std::string bytes) {
  TextFile file{.name = std::move(name), .text = std::move(bytes)};
  if (file.text.starts_with("\xff\xfe") || file.text.starts_with("\xfe\xff")) {
    return file.Error("the file is UTF-16; save it as UTF-8");
  }
  if (file.text.starts_with("\xef\xbb\xbf")) file.text.erase(0, 3);
  const std::string_view text = file.text;
  for (size_t i = 0; i < text.size();) {
    const size_t length = CharacterLength(text.substr(i));
    if (length == 0) {
      return file.Error(absl::StrFormat("line %d: byte 0x%02x is not UTF-8 text; save the file as UTF-8",
                                        file.LineAt(i), static_cast<unsigned char>(text[i])));
    }
    i += length;
  }
  if (absl::StripAsciiWhitespace(file.text).empty()) return file.Error("the file is empty");
  return file;
}

absl::StatusOr<TextFile> ReadTextFile(const std::string& path) {
  const bool piped = path == "-";
  const std::string name = piped ? "standard input" : path;
  std::FILE* stream = piped ? stdin : std::fopen(path.c_str(), "rb");
  if (stream == nullptr) return absl::ErrnoToStatus(errno, name);
  std::string bytes;
  std::array<char, 65536> block;
  while (const size_t count = std::fread(block.data(), 1, block.size(), stream)) bytes.append(block.data(), count);
  const int error = std::ferror(stream) != 0 ? errno : 0;
  if (!piped) std::fclose(stream);
  if (error != 0) return absl::ErrnoToStatus(error, name);
  return DecodeTextFile(name, std::move(bytes));
}

}  // namespace muster
