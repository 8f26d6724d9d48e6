#include "cli/formats/json_view.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/records/json_scanner.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr int kMaxJsonDepth = 32;

absl::Status ReadName(JsonScanner& scanner, std::string& name) {
  JsonScanner::Scalar scalar;
  MUSTER_RETURN_IF_ERROR(scanner.ReadScalar("a name", scalar));
  name = std::string{scalar.text};
  return scanner.Take(':') ? absl::OkStatus() : scanner.Unexpected("`:`");
}

absl::Status SkipValue(JsonScanner& scanner, int depth = 0) {
  const char opening = scanner.Peek();
  if (opening != '[' && opening != '{') {
    JsonScanner::Scalar scalar;
    return scanner.ReadScalar("a value", scalar);
  }
  if (depth == kMaxJsonDepth) return scanner.ErrorAt(scanner.offset(), "the values are nested too deeply");
  const char closing = opening == '[' ? ']' : '}';
  scanner.Take(opening);
  for (std::string name; !scanner.Take(closing);) {
    if (opening == '{') MUSTER_RETURN_IF_ERROR(ReadName(scanner, name));
    MUSTER_RETURN_IF_ERROR(SkipValue(scanner, depth + 1));
    if (!scanner.Take(',') && scanner.Peek() != closing) {
      return scanner.Unexpected(opening == '[' ? "`,` or `]`" : "`,` or `}`");
    }
  }
  return absl::OkStatus();
}

std::optional<double> ScanNumber(JsonScanner& scanner) {
  JsonScanner::Scalar scalar;
  double number = 0;
  const bool valid = scanner.ReadScalar("a number", scalar).ok() && absl::SimpleAtod(scalar.text, &number);
  return valid && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

}  // namespace

JsonView JsonView::Of(const TextFile& file, absl::Status& status) {
  JsonScanner scanner(file);
  scanner.Peek();
  const size_t start = scanner.offset();
  status.Update(SkipValue(scanner));
  if (status.ok() && scanner.Peek() != 0) status = scanner.Unexpected("the end of the text");
  return {&file, &status, start, "", true};
}

void JsonView::Fail(const std::string& cause) const {
  if (ok())
    *status_ = JsonScanner(*file_).ErrorAt(offset_, absl::StrCat(path_.empty() ? "the file" : path_, " ", cause));
}

std::string JsonView::Text() const {
  if (!is_present_) return "";
  JsonScanner scanner(*file_, offset_);
  JsonScanner::Scalar scalar;
  if (!scanner.ReadScalar("text", scalar).ok()) Fail("is not text");
  return std::string{scalar.text};
}

double JsonView::Number() const {
  if (!is_present_) return 0;
  JsonScanner scanner(*file_, offset_);
  const std::optional<double> number = ScanNumber(scanner);
  if (!number) Fail("is not a number");
  return number.value_or(0);
}

double JsonView::Amount(double otherwise) const {
  const double number = is_present_ ? Number() : otherwise;
  if (number < 0) Fail("is negative");
  return std::max(number, 0.0);
}

std::vector<double> JsonView::Amounts() const {
  std::vector<double> amounts;
  if (!Opens('[', "a list")) return amounts;
  // Matrices come this way, so an item gets a view only if it is at fault.
  for (JsonScanner scanner(*file_, offset_ + 1); !scanner.Take(']'); scanner.Take(',')) {
    const size_t start = scanner.offset();
    const std::optional<double> number = ScanNumber(scanner);
    if (!number || *number < 0) {
      JsonView(file_, status_, start, absl::StrCat(path_, "[", amounts.size(), "]"), true).Amount();
      break;
    }
    amounts.push_back(*number);
  }
  return amounts;
}

uint64_t JsonView::Whole() const {
  if (!is_present_) return 0;
  JsonScanner scanner(*file_, offset_);
  JsonScanner::Scalar scalar;
  uint64_t whole = 0;
  if (scanner.ReadScalar("a number", scalar).ok() && absl::SimpleAtoi(scalar.text, &whole)) return whole;
  const double number = Amount();  // Such as 7.0.
  if (number == std::floor(number) && number < 1e15) return static_cast<uint64_t>(number);
  Fail("is not a whole number");
  return 0;
}

bool JsonView::Opens(char bracket, const char* kind) const {
  if (is_present_ && file_->text[offset_] != bracket) Fail(absl::StrCat("is not ", kind));
  return is_present_ && ok();
}

// While the status is OK, Of() has found the syntax to be right.
std::vector<JsonView> JsonView::Items() const {
  std::vector<JsonView> items;
  if (!Opens('[', "a list")) return items;
  for (JsonScanner scanner(*file_, offset_ + 1); !scanner.Take(']'); scanner.Take(',')) {
    items.push_back({file_, status_, scanner.offset(), absl::StrCat(path_, "[", items.size(), "]"), true});
    SkipValue(scanner).IgnoreError();
  }
  return items;
}

std::vector<std::pair<std::string, JsonView>> JsonView::Members() const {
  std::vector<std::pair<std::string, JsonView>> members;
  if (!Opens('{', "an object")) return members;
  for (JsonScanner scanner(*file_, offset_ + 1); !scanner.Take('}'); scanner.Take(',')) {
    std::string name;
    ReadName(scanner, name).IgnoreError();
    if (scanner.TakeNull()) continue;
    members.emplace_back(name, JsonView(file_, status_, scanner.offset(), PathTo(name), true));
    SkipValue(scanner).IgnoreError();
  }
  return members;
}

JsonView JsonView::Absent(const std::string& name) const { return {file_, status_, offset_, PathTo(name), false}; }

JsonObject::JsonObject(JsonView value, const std::vector<std::string>& known) : value_(std::move(value)) {
  for (auto& [name, member] : value_.Members()) {
    const std::string key = NameKey(name);
    const auto matches = [&key](const std::string& it) { return NameKey(it) == key; };
    if (std::ranges::count(known, name) == 0 && std::ranges::none_of(known, matches)) {
      member.Fail(absl::StrCat("is not known; the fields here are ", absl::StrJoin(known, ", ")));
    }
    if ((*this)[name]) member.Fail("is given twice");
    members_.emplace_back(key, std::move(member));
  }
}

JsonView JsonObject::operator[](const std::string& name) const {
  const auto found = std::ranges::find(members_, NameKey(name), &std::pair<std::string, JsonView>::first);
  return found == members_.end() ? value_.Absent(name) : found->second;
}

JsonView JsonObject::Required(const std::string& name) const {
  JsonView member = (*this)[name];
  if (!member) member.Fail("is missing");
  return member;
}

std::vector<std::string> TopLevelNames(const TextFile& file, const std::string& last) {
  std::vector<std::string> names;
  JsonScanner scanner(file);
  if (!scanner.Take('{')) return names;
  for (std::string name; ReadName(scanner, name).ok();) {
    names.push_back(NameKey(name));
    if (names.back() == last || !SkipValue(scanner).ok() || !scanner.Take(',')) break;
  }
  return names;
}

}  // namespace muster
