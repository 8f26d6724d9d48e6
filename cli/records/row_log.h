// What became of the rows of a table that were not simply read, so that none goes unmentioned.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/records/text_file.h"

namespace muster {

// The rows of which one thing is true.
struct RowCount {
  std::string file;
  std::string reason;
  size_t rows = 0;
  size_t first_line = 0;
  // The first of them, with its line.
  std::string example;
};

class RowLog {
 public:
  explicit RowLog(const TextFile& file) : file_name_(file.name) {}

  // `example` starts with the line; without one, the line alone is shown.
  void Skip(const std::string& reason, size_t line, const std::string& example = "");
  // Skips a row that holds something, but nothing that can be understood.
  void SkipUnreadable(size_t line, const std::string& example);
  // About a row that is kept.
  void Remark(const std::string& reason, size_t line, const std::string& example = "");
  // About the whole file.
  void Note(const std::string& note) { notes_.push_back(note); }

  // An error if no row was kept, or if over one in a hundred is unreadable: that is no slip, but a column or a spelling
  // that was misunderstood. `what` names the rows, as in "records".
  absl::Status Verdict(const TextFile& file, size_t kept, const std::string& what, bool skip_bad_rows) const;

  const std::vector<RowCount>& skipped() const { return skipped_; }
  // A line for each note, remark and reason to skip.
  std::vector<std::string> Lines() const;

 private:
  void Count(std::vector<RowCount>& counts, const std::string& reason, size_t line, const std::string& example) const;

  std::string file_name_;
  std::vector<RowCount> skipped_;
  std::vector<RowCount> remarks_;
  std::vector<std::string> notes_;
};

}  // namespace muster
