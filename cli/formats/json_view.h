// Reads JSON that has no Protobuf message, without building a tree: a value is its place in the text.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "cli/records/text_file.h"

namespace muster {

// A value, or the lack of one. A value of the wrong type reads as empty or 0, and the first such fault is kept in the
// status that all values of a file share, with its line and its path, such as "jobs[3].service".
//
// Cost: listing an array or an object scans its text. Not thread-safe.
class JsonView {
 public:
  // The file's one value. Both arguments must outlive all views.
  static JsonView Of(const TextFile& file, absl::Status& status);

  // False for a member that is left out or null.
  explicit operator bool() const { return is_present_; }
  bool ok() const { return status_->ok(); }
  const std::string& path() const { return path_; }

  // `cause` follows the path, as in "is negative".
  void Fail(const std::string& cause) const;

  std::string Text() const;
  double Number() const;
  // A number of 0 or more.
  double Amount(double otherwise = 0) const;
  // A list of those.
  std::vector<double> Amounts() const;
  // A whole number of 0 or more, with all its digits.
  uint64_t Whole() const;
  std::vector<JsonView> Items() const;
  std::vector<std::pair<std::string, JsonView>> Members() const;
  // A member that this object does not have.
  JsonView Absent(const std::string& name) const;

 private:
  JsonView(const TextFile* file, absl::Status* status, size_t offset, std::string path, bool is_present)
      : file_(file), status_(status), offset_(offset), path_(std::move(path)), is_present_(is_present) {}

  bool Opens(char bracket, const char* kind) const;
  std::string PathTo(const std::string& name) const { return path_.empty() ? name : path_ + "." + name; }

  const TextFile* file_;
  absl::Status* status_;
  size_t offset_;
  std::string path_;
  bool is_present_;
};

// An object's members by name, in which letter case and punctuation do not count.
class JsonObject {
 public:
  // A member that is not among `known`, or is given twice, is a fault.
  JsonObject(JsonView value, const std::vector<std::string>& known);

  JsonView operator[](const std::string& name) const;
  JsonView Required(const std::string& name) const;
  const JsonView& value() const { return value_; }

 private:
  JsonView value_;
  std::vector<std::pair<std::string, JsonView>> members_;  // By NameKey.
};

// The names in the object that is the whole of `file`, by NameKey, up to the first fault or the first that is `last`.
std::vector<std::string> TopLevelNames(const TextFile& file, const std::string& last);

}  // namespace muster
