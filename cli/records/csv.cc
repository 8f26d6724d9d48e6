#include "cli/records/csv.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "cli/records/numbers.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr size_t kMaxTitleLines = 60;
constexpr size_t kSampleCells = 200;
constexpr size_t kMaxSampledRows = 5000;

// Drops spaces, tabs and the no-break spaces that spreadsheets leave from both ends.
absl::string_view TrimCell(absl::string_view text) {
  constexpr absl::string_view kNoBreakSpace = "\xc2\xa0";
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, kNoBreakSpace) || absl::ConsumeSuffix(&text, kNoBreakSpace));
  return text;
}

// A unit in brackets does not count if it is the one that is assumed anyway.
std::string HeadingKey(absl::string_view heading) {
  const size_t bracket = heading.find_first_of("([");
  if (bracket == absl::string_view::npos) return NameKey(heading);
  const std::string unit = NameKey(heading.substr(bracket));
  for (const char* usual : {"°", "deg", "degrees", "wgs84", "utc", "local", "s", "sec", "seconds"}) {
    if (unit == usual) return NameKey(heading.substr(0, bracket));
  }
  return NameKey(heading);
}

}  // namespace

CsvReader CsvReader::Open(const TextFile& file, const Headings& expected) {
  absl::flat_hash_set<std::string> known;
  for (const std::string& name : expected) known.insert(HeadingKey(name));
  known.erase("");
  const std::string& text = file.text;
  std::string separators = ",;\t|";
  if (absl::StartsWithIgnoreCase(text, "sep=") && text.size() > 5 && text[4] != '\n' && text[5] == '\n') {
    separators = text.substr(4, 1);
  }
  CsvReader best(file, ',', 0, 1);
  std::pair<size_t, size_t> best_score;
  size_t offset = 0;
  for (size_t line = 1; line <= kMaxTitleLines && offset < text.size(); ++line) {
    for (const char separator : separators) {
      CsvReader reader(file, separator, offset, line);
      reader.ReadHeadings();
      const auto hits = static_cast<size_t>(
          std::ranges::count_if(reader.keys_, [&known](const std::string& key) { return known.contains(key); }));
      // With no name to go by, the widest row is the likeliest, and the one to show in an error.
      const std::pair<size_t, size_t> score = {hits, hits == 0 ? reader.named_columns_ : 0};
      if (score <= best_score) continue;
      best_score = score;
      best = std::move(reader);
    }
    offset = std::min(text.find('\n', offset), text.size()) + 1;
  }
  return best;
}

void CsvReader::ReadHeadings() {
  ReadRow();
  headings_line_ = row_line_;
  for (size_t column = 0; column < cells_.size(); ++column) {
    headings_.push_back(Text(column));
    keys_.push_back(HeadingKey(headings_.back()));
    if (!headings_.back().empty()) named_columns_ = column + 1;
  }
}

absl::StatusOr<std::optional<size_t>> CsvReader::FindColumn(const Headings& names) const {
  for (const std::string& name : names) {
    const std::string key = HeadingKey(name);
    const auto first = std::ranges::find(keys_, key);
    if (first == keys_.end()) continue;
    if (const auto second = std::find(first + 1, keys_.end(), key); second != keys_.end()) {
      return file_->Error(absl::StrFormat("line %d: columns %d and %d are both \"%s\"; rename one", headings_line_,
                                          first - keys_.begin() + 1, second - keys_.begin() + 1, name));
    }
    return std::optional<size_t>(first - keys_.begin());
  }
  return std::optional<size_t>();
}

absl::StatusOr<std::optional<size_t>> CsvReader::FindColumn(const std::string& named, const std::string& flag,
                                                            const Headings& names) const {
  if (named.empty()) return FindColumn(names);
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> column, FindColumn({named}));
  if (!column) return Lacks(absl::StrCat("column \"", named, "\""), absl::StrCat("check ", flag));
  return column;
}

absl::Status CsvReader::Lacks(const std::string& what, const std::string& remedy) const {
  return file_->Error(absl::StrFormat("line %d: no %s among the headings (%s); %s", headings_line_, what,
                                      Excerpt(absl::StrJoin(headings_, ", ")), remedy));
}

std::vector<std::string> CsvReader::Sample(size_t column) const {
  std::vector<std::string> sample;
  CsvReader ahead = *this;
  for (size_t row = 0; row < kMaxSampledRows && sample.size() < kSampleCells && ahead.Next(); ++row) {
    std::string text = ahead.Text(column);
    if (ahead.flaw_.empty() && HasDigit(text)) sample.push_back(std::move(text));
  }
  return sample;
}

bool CsvReader::Next() {
  while (offset_ < file_->text.size()) {
    ReadRow();
    // A stray separator moves every later cell into the wrong column.
    if (flaw_.empty() && !EmptyFrom(headings_.size())) {
      flaw_ =
          absl::StrFormat("line %d, column %d: the row has %d cells under %d headings; quote a cell that holds a '%c'",
                          row_line_, headings_.size() + 1, cells_.size(), headings_.size(), separator_);
    }
    if (!flaw_.empty() || !EmptyFrom(0)) return true;
  }
  return false;
}

std::string CsvReader::Text(size_t column) const {
  if (column >= cells_.size()) return "";
  const Cell& cell = cells_[column];
  return cell.quoted ? absl::StrReplaceAll(TrimCell(cell.text), {{"\"\"", "\""}}) : std::string{TrimCell(cell.text)};
}

std::string CsvReader::Describe(size_t column, const std::string& cause) const {
  return absl::StrFormat("line %d, column %d (%s): \"%s\" %s", row_line_, column + 1, headings_[column],
                         Excerpt(Text(column)), cause);
}

void CsvReader::ReadRow() {
  const std::string& text = file_->text;
  const size_t start = offset_;
  cells_.clear();
  flaw_.clear();
  row_line_ = line_;
  while (ReadCell()) {
    if (offset_ == text.size() || text[offset_++] == '\n') {
      ++line_;
      return;
    }
  }
  flaw_ = absl::StrFormat("line %d, column %d: the quotes do not pair; a quote inside a cell is written twice",
                          row_line_, cells_.size() + 1);
  // A stray quote costs its own line, and not those that it would swallow.
  cells_.clear();
  offset_ = std::min(text.find('\n', start), text.size() - 1) + 1;
  line_ = row_line_ + 1;
}

bool CsvReader::ReadCell() {
  const absl::string_view text = file_->text;
  const auto skip_spaces = [&] {
    while (!AtEndOfCell() && text[offset_] == ' ') ++offset_;
  };
  skip_spaces();
  const size_t start = offset_;
  if (AtEndOfCell() || text[offset_] != '"') {
    while (!AtEndOfCell()) ++offset_;
    cells_.push_back({text.substr(start, offset_ - start)});
    return true;
  }
  do {
    offset_ = text.find('"', offset_ + 1);
    if (offset_ == absl::string_view::npos) return false;
  } while (++offset_ < text.size() && text[offset_] == '"');
  const absl::string_view inside = text.substr(start + 1, offset_ - start - 2);
  skip_spaces();
  if (!AtEndOfCell()) return false;
  line_ += std::ranges::count(inside, '\n');
  cells_.push_back({inside, true});
  return true;
}

bool CsvReader::AtEndOfCell() const {
  return offset_ == file_->text.size() || file_->text[offset_] == separator_ || file_->text[offset_] == '\n';
}

bool CsvReader::EmptyFrom(size_t column) const {
  for (; column < cells_.size(); ++column) {
    if (!TrimCell(cells_[column].text).empty()) return false;
  }
  return true;
}

}  // namespace muster
