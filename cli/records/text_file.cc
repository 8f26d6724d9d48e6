#include "cli/records/text_file.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/text.h"

namespace muster {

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
  if (const size_t bad = ValidTextLength(file.text); bad < file.text.size()) {
    return file.Error(absl::StrFormat("line %d: byte 0x%02x is not UTF-8 text; save the file as UTF-8",
                                      file.LineAt(bad), static_cast<unsigned char>(file.text[bad])));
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
