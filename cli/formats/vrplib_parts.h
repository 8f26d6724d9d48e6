// The layout of a VRPLIB (TSPLIB) file: lines of "NAME : value", and sections of numbers under "NAME_SECTION".
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/formats/word_lines.h"

namespace muster::vrplib {

struct Part {
  // In capitals.
  std::string name;
  WordLine heading;
  // What follows the name. A section has none.
  WordLine value;
  std::vector<WordLine> rows;

  // An error with the heading's line, in which `cause` follows the name.
  absl::Status Error(const std::string& cause) const { return heading.Error(name + " " + cause); }
  // The numbers of all rows.
  absl::StatusOr<std::vector<double>> Numbers() const;
  // The value as one number of 0 or more.
  absl::StatusOr<double> Amount() const;
  // For a section whose rows start with the numbers 1 to `count` in any order: the rest of each, in that order. Each
  // has `width` more numbers, if that is given.
  absl::StatusOr<std::vector<std::vector<double>>> Table(size_t count, std::optional<size_t> width) const;
};

// A reader takes each part that it understands, so that none is passed over.
class Parts {
 public:
  static absl::StatusOr<Parts> Of(const TextFile& file);

  std::optional<Part> Take(const std::string& name);
  // The first that has not been taken.
  const Part* Leftover() const;

 private:
  std::map<std::string, Part> parts_;
};

// The name and the value of a line like "DIMENSION : 32".
Part SplitHeading(const WordLine& line);

}  // namespace muster::vrplib
