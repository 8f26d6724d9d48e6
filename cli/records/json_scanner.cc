#include "cli/records/json_scanner.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace muster {
namespace {

bool IsInBareWord(char c) { return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '+' || c == '_'; }

// The code unit of the "\u00e9" at `offset`, or -1.
int32_t CodeUnitAt(absl::string_view text, size_t offset) {
  if (offset + 6 > text.size() || text.substr(offset, 2) != "\\u") return -1;
  const absl::string_view digits = text.substr(offset + 2, 4);
  int32_t unit = 0;
  return std::ranges::all_of(digits, absl::ascii_isxdigit) && absl::SimpleHexAtoi(digits, &unit) ? unit : -1;
}

}  // namespace

char JsonScanner::Peek() {
  const std::string& text = file_.text;
  while (true) {
    const char c = text[offset_];
    if (absl::ascii_isspace(c)) {
      ++offset_;
    } else if (c == '\xc2' && text[offset_ + 1] == '\xa0') {
      offset_ += 2;
    } else if (c == '/' && text[offset_ + 1] == '/') {
      offset_ = std::min(text.find('\n', offset_), text.size());
    } else if (c == '/' && text[offset_ + 1] == '*' && text.find("*/", offset_ + 2) != std::string::npos) {
      offset_ = text.find("*/", offset_ + 2) + 2;
    } else {
      return c;
    }
  }
}

bool JsonScanner::Take(char punctuation) {
  if (Peek() != punctuation) return false;
  ++offset_;
  return true;
}

bool JsonScanner::TakeNull() {
  if (Peek() != 'n' || file_.text.compare(offset_, 4, "null") != 0 || IsInBareWord(file_.text[offset_ + 4]))
    return false;
  offset_ += 4;
  return true;
}

absl::Status JsonScanner::ReadScalar(const char* expected, Scalar& scalar) {
  const char first = Peek();
  scalar.offset = offset_;
  scalar.quoted = first == '"' || first == '\'';
  if (scalar.quoted) return ReadString(scalar);
  while (IsInBareWord(file_.text[offset_])) ++offset_;
  scalar.text = {file_.text.data() + scalar.offset, offset_ - scalar.offset};
  return scalar.text.empty() ? Unexpected(expected) : absl::OkStatus();
}

absl::Status JsonScanner::ReadString(Scalar& scalar) {
  const std::string& text = file_.text;
  const char quote = text[offset_++];
  unescaped_.clear();
  while (true) {
    const size_t start = offset_;
    while (text[offset_] != quote && text[offset_] != '\\' && text[offset_] != '\n' && text[offset_] != 0) ++offset_;
    scalar.text = {text.data() + start, offset_ - start};
    if (text[offset_] == quote) break;
    if (text[offset_] != '\\') return SyntaxError(scalar.offset, "a quote is not closed on its line");
    absl::StrAppend(&unescaped_, scalar.text);
    if (!ReadEscape()) return SyntaxError(offset_, R"(no such escape; a backslash is written \\)");
  }
  ++offset_;
  if (!unescaped_.empty()) {
    absl::StrAppend(&unescaped_, scalar.text);
    scalar.text = unescaped_;
  }
  return absl::OkStatus();
}

bool JsonScanner::ReadEscape() {
  const std::string& text = file_.text;
  if (const size_t letter = absl::string_view("\"'\\/bfnrt").find(text[offset_ + 1]); letter != std::string::npos) {
    unescaped_ += "\"'\\/\b\f\n\r\t"[letter];
    offset_ += 2;
    return true;
  }
  int32_t code = CodeUnitAt(text, offset_);
  const int32_t low = CodeUnitAt(text, offset_ + 6);
  const bool pair = (code >> 10) == (0xd800 >> 10) && (low >> 10) == (0xdc00 >> 10);
  if (pair) code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
  std::string character;
  const bool half_a_pair = (code >> 11) == (0xd800 >> 11);
  if (code < 0 || half_a_pair || !absl::CUnescape(absl::StrFormat("\\U%08x", code), &character)) return false;
  unescaped_ += character;
  offset_ += pair ? 12 : 6;
  return true;
}

absl::Status JsonScanner::ErrorAt(size_t offset, const std::string& cause) const {
  return file_.Error(absl::StrFormat("line %d, column %d: %s", file_.LineAt(offset), file_.ColumnAt(offset), cause));
}

absl::Status JsonScanner::Unexpected(const std::string& expected) const {
  const absl::string_view rest = absl::string_view(file_.text).substr(offset_);
  size_t length = std::min({rest.find('\n'), rest.size(), size_t{24}});
  while (length < rest.size() && (rest[length] & 0xc0) == 0x80) ++length;
  const std::string found = rest.empty() ? "the end of the text" : absl::StrCat("`", rest.substr(0, length), "`");
  return SyntaxError(offset_, absl::StrCat("expected ", expected, ", found ", found));
}

absl::Status JsonScanner::SyntaxError(size_t offset, const std::string& cause) const {
  return file_.Error(
      absl::StrFormat("line %d: not valid JSON at column %d: %s", file_.LineAt(offset), file_.ColumnAt(offset), cause));
}

}  // namespace muster
