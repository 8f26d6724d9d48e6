#include "cli/records/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// Converts one encoding to UTF-8.
class Transcoder {
 public:
  explicit Transcoder(const std::string& encoding) : handle_(iconv_open("UTF-8", encoding.c_str())) {}
  Transcoder(const Transcoder&) = delete;
  Transcoder& operator=(const Transcoder&) = delete;
  ~Transcoder() {
    if (known()) iconv_close(handle_);
  }

  bool known() const { return reinterpret_cast<intptr_t>(handle_) != -1; }

  // False at bytes that are not of the encoding; `text` then has all before them.
  bool Append(std::string_view bytes, std::string& text) {
    char* in = const_cast<char*>(bytes.data());
    size_t unread = bytes.size();
    while (unread > 0) {
      std::array<char, 4096> block;
      char* out = block.data();
      size_t room = block.size();
      const bool bad = iconv(handle_, &in, &unread, &out, &room) == static_cast<size_t>(-1) && errno != E2BIG;
      text.append(block.data(), out);
      if (bad) return false;
    }
    return true;
  }

 private:
  iconv_t handle_;
};

absl::Status RefusePackedFile(const TextFile& file) {
  if (file.text.starts_with("PK\x03\x04") || file.text.starts_with("\xd0\xcf\x11\xe0")) {
    return file.Error("the file is a workbook or an archive, not text; save the sheet as CSV, or unpack it");
  }
  return file.text.starts_with("\x1f\x8b") ? file.Error("the file is compressed; unpack it with gunzip")
                                           : absl::OkStatus();
}

// By the byte-order mark, or by the zeros that two ASCII characters have in UTF-16. Empty for any other file.
std::string WideEncoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0)) return "";
  if (bytes[1] == 0) return bytes[3] == 0 ? "UTF-16LE" : "";
  return bytes[2] == 0 ? "UTF-16BE" : "";
}

absl::Status Transcode(const std::string& encoding, TextFile& file) {
  Transcoder transcoder(encoding);
  if (!transcoder.known()) return file.Error(absl::StrCat("\"", encoding, "\" is no encoding that `iconv -l` lists"));
  const std::string bytes = std::exchange(file.text, {});
  if (transcoder.Append(bytes, file.text)) return absl::OkStatus();
  return file.Error(absl::StrFormat("line %d, column %d: the bytes are not %s", file.LineAt(file.text.size()),
                                    file.ColumnAt(file.text.size()), encoding));
}

// Reads what is not UTF-8 as Windows-1252, so that a file which was edited in both comes out right. Western languages
// have their accents one or two at a time; longer runs are the words of another script, in another code page.
absl::Status MendWesternBytes(size_t first_bad, TextFile& file) {
  const std::string place = absl::StrFormat("line %d, column %d: byte 0x%02x", file.LineAt(first_bad),
                                            file.ColumnAt(first_bad), static_cast<uint8_t>(file.text[first_bad]));
  Transcoder western("WINDOWS-1252");
  const std::string bytes = std::exchange(file.text, {});
  const auto is_high = [](char c) { return !absl::ascii_isascii(c); };
  bool readable = western.known();
  int64_t accents_over_words = 0;
  for (auto at = bytes.begin(); readable && at != bytes.end();) {
    const auto start = std::find_if(at, bytes.end(), is_high);
    file.text.append(at, start);
    at = std::find_if_not(start, bytes.end(), is_high);
    const std::string_view run(start, at);
    if (ValidTextLength(run) == run.size()) {
      file.text += run;
      continue;
    }
    readable = western.Append(run, file.text);
    const auto letters = std::ssize(run) - std::ranges::count(run, '\xa0');
    // These two lead the kana of Shift JIS, and hardly occur in Western text.
    const bool kana = run.find_first_of("\x82\x83") != std::string_view::npos;
    accents_over_words += letters <= 2 && !kana ? 1 : -1 - letters / 4;
  }
  if (!readable || accents_over_words <= 0) {
    return file.Error(absl::StrCat(place, " is not UTF-8, and the text is not Windows-1252; save the file as UTF-8"));
  }
  file.encoding_note = absl::StrCat(place, " is not UTF-8, so such bytes are read as Windows-1252");
  return absl::OkStatus();
}

}  // namespace

size_t TextFile::LineAt(size_t offset) const {
  size_t line = 1;
  for (size_t i = 0; i < offset; ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) ++line;
  }
  return line;
}

size_t TextFile::ColumnAt(size_t offset) const {
  size_t column = 1;
  for (; offset > 0 && text[offset - 1] != '\n' && text[offset - 1] != '\r'; --offset) {
    if ((text[offset - 1] & 0xc0) != 0x80) ++column;
  }
  return column;
}

absl::Status TextFile::Error(const std::string& cause) const {
  return absl::InvalidArgumentError(absl::StrCat(name, ": ", cause));
}

void TextFile::Tell(const std::string& note) const {
  if (!note.empty()) std::cerr << Printable(absl::StrCat(name, ": ", note)) << '\n';
}

absl::StatusOr<TextFile> DecodeTextFile(std::string name, std::string bytes, const std::string& encoding) {
  TextFile file{.name = std::move(name), .text = std::move(bytes)};
  MUSTER_RETURN_IF_ERROR(RefusePackedFile(file));
  if (const std::string from = encoding.empty() ? WideEncoding(file.text) : encoding; !from.empty()) {
    MUSTER_RETURN_IF_ERROR(Transcode(from, file));
  }
  if (file.text.starts_with("\xef\xbb\xbf")) file.text.erase(0, 3);
  if (file.text.ends_with('\x1a')) file.text.pop_back();  // DOS's end of file.
  if (const size_t bad = ValidTextLength(file.text); bad < file.text.size()) {
    if (const size_t zero = file.text.find('\0'); zero != std::string::npos) {
      return file.Error(
          absl::StrFormat("line %d, column %d: byte 0x00 is not text", file.LineAt(zero), file.ColumnAt(zero)));
    }
    MUSTER_RETURN_IF_ERROR(MendWesternBytes(bad, file));
  }
  if (file.text.find('\r') != std::string::npos) absl::StrReplaceAll({{"\r\n", "\n"}, {"\r", "\n"}}, &file.text);
  if (absl::StripAsciiWhitespace(file.text).empty()) return file.Error("the file is empty");
  return file;
}

absl::StatusOr<TextFile> ReadTextFile(const std::string& path, const std::string& encoding) {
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
  return DecodeTextFile(name, std::move(bytes), encoding);
}

std::string Excerpt(absl::string_view text) {
  size_t length = 160;
  if (text.size() <= length) return std::string{text};
  while (length > 0 && (text[length] & 0xc0) == 0x80) --length;
  return absl::StrCat(text.substr(0, length), "...");
}

std::string NameKey(absl::string_view name) {
  std::string key;
  for (const char c : absl::StrReplaceAll(name, {{"\xc2\xa0", ""}})) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) key += absl::ascii_tolower(c);
  }
  return key;
}

}  // namespace muster
