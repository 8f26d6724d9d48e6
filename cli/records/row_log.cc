#include "cli/records/row_log.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/text.h"

namespace muster {
namespace {

constexpr const char* kUnreadable = "unreadable";

std::string RowsText(size_t rows) { return absl::StrCat(FormatCount(rows), rows == 1 ? " row" : " rows"); }

std::string CountText(const RowCount& count) {
  return absl::StrFormat("%s: %s (%s%s)", RowsText(count.rows), count.reason, count.rows == 1 ? "" : "first on ",
                         count.example);
}

}  // namespace

void RowLog::Skip(const std::string& reason, size_t line, const std::string& example) {
  Count(skipped_, reason, line, example);
}

void RowLog::SkipUnreadable(size_t line, const std::string& example) { Skip(kUnreadable, line, example); }

void RowLog::Remark(const std::string& reason, size_t line, const std::string& example) {
  Count(remarks_, reason, line, example);
}

void RowLog::Count(std::vector<RowCount>& counts, const std::string& reason, size_t line,
                   const std::string& example) const {
  auto count = std::ranges::find(counts, reason, &RowCount::reason);
  if (count == counts.end()) count = counts.insert(count, {.file = file_name_, .reason = reason});
  if (++count->rows > 1 && line >= count->first_line) return;
  count->first_line = line;
  count->example = example.empty() ? absl::StrCat("line ", line) : example;
}

absl::Status RowLog::Verdict(const TextFile& file, size_t kept, const std::string& what, bool skip_bad_rows) const {
  size_t rows = kept;
  for (const RowCount& count : skipped_) rows += count.rows;
  if (rows == 0) return file.Error(absl::StrCat("there are no ", what, " under the headings"));
  if (kept == 0) {
    const RowCount& most = *std::ranges::max_element(skipped_, {}, &RowCount::rows);
    return file.Error(absl::StrCat(most.example, ", and no row holds one of the ", what));
  }
  const auto bad = std::ranges::find(skipped_, kUnreadable, &RowCount::reason);
  if (bad == skipped_.end() || skip_bad_rows || bad->rows * 100 <= rows) return absl::OkStatus();
  return file.Error(absl::StrFormat("%s (%s of %s cannot be read; --skip-bad-rows goes on without)", bad->example,
                                    RowsText(bad->rows), FormatCount(rows)));
}

std::vector<std::string> RowLog::Lines() const {
  std::vector<std::string> lines = notes_;
  for (const RowCount& count : remarks_) lines.push_back(CountText(count));
  for (const RowCount& count : skipped_) lines.push_back(absl::StrCat("skipped ", CountText(count)));
  return lines;
}

}  // namespace muster
