#include "cli/sheets/sheet.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "cli/records/durations.h"

namespace muster::sheets {
namespace {

Headings AllHeadings(const std::vector<ColumnSpec>& specs) {
  Headings all = PlaceColumns::UsualHeadings();
  for (const ColumnSpec& spec : specs) all.insert(all.end(), spec.headings.begin(), spec.headings.end());
  return all;
}

// Without what stands in brackets.
std::string BareKey(absl::string_view heading) { return NameKey(heading.substr(0, heading.find_first_of("(["))); }

bool Matches(const std::string& heading, const std::string& name, bool may_end_in_unit) {
  const std::string key = BareKey(heading);
  const std::string wanted = NameKey(name);
  return key == wanted || (may_end_in_unit && key.starts_with(wanted) && SecondsInUnit(key.substr(wanted.size())));
}

bool IsBlank(const std::string& text) {
  const std::string lower = absl::AsciiStrToLower(text);
  return lower.empty() || lower == "-" || lower == "–" || lower == "—" || lower == "n/a" || lower == "null";
}

}  // namespace

Sheet::Sheet(const TextFile& file, const std::vector<ColumnSpec>& specs)
    : csv_(CsvReader::Open(file, AllHeadings(specs))),
      log_(file),
      is_used_(csv_.headings().size()),
      decimal_mark_(csv_.separator() == ';' ? ',' : '.') {
  for (const ColumnSpec& spec : specs) {
    const std::optional<size_t> column = Claim(spec.headings, spec.kind == ColumnSpec::kDuration);
    if (!column) continue;
    columns_[spec.headings[0]] = *column;
    if (spec.kind == ColumnSpec::kTime) time_columns_.push_back(*column);
  }
}

std::optional<size_t> Sheet::Claim(const Headings& headings, bool may_end_in_unit) {
  for (const std::string& name : headings) {
    std::vector<size_t> found;
    for (size_t column = 0; column < is_used_.size(); ++column) {
      if (!is_used_[column] && Matches(csv_.headings()[column], name, may_end_in_unit)) found.push_back(column);
    }
    if (found.empty()) continue;
    if (found.size() > 1) {
      Fail(csv_.file().Error(
          absl::StrFormat("columns %d and %d are both \"%s\"; rename one", found[0] + 1, found[1] + 1, name)));
    }
    is_used_[found[0]] = true;
    return found[0];
  }
  return std::nullopt;
}

std::string Sheet::BracketedUnit(const std::string& name) const {
  if (!Has(name)) return "";
  const std::string& heading = csv_.headings()[columns_.at(name)];
  return NameKey(heading.substr(std::min(heading.find_first_of("(["), heading.size())));
}

std::string Sheet::Unit(const std::string& name) const {
  if (std::string unit = BracketedUnit(name); !unit.empty()) return unit;
  const std::string& heading = csv_.headings()[columns_.at(name)];
  // The last word of "service_min" or of "serviceMinutes".
  size_t start = heading.size();
  while (start > 0 && absl::ascii_isalpha(heading[start - 1])) {
    --start;
    if (start > 0 && absl::ascii_isupper(heading[start]) && absl::ascii_islower(heading[start - 1])) break;
  }
  return NameKey(heading.substr(start));
}

std::optional<Sheet::PlaceSource> Sheet::FindPair(const std::string& prefix) {
  const std::vector<bool> was_used = is_used_;
  const std::optional<size_t> north = Claim({prefix + "latitude", prefix + "lat"});
  const std::optional<size_t> east = Claim({prefix + "longitude", prefix + "lon", prefix + "lng", prefix + "long"});
  if (north && east) {
    const ColumnNames names = {.latitude = csv_.headings()[*north], .longitude = csv_.headings()[*east]};
    absl::StatusOr<PlaceColumns> degrees = PlaceColumns::Find(csv_, names, log_);
    Fail(degrees.status());
    if (degrees.ok()) return PlaceSource{.degrees = *std::move(degrees)};
  }
  const std::optional<size_t> x = Claim({prefix + "x"});
  const std::optional<size_t> y = Claim({prefix + "y"});
  if (x && y) return PlaceSource{.x = *x, .y = *y};
  is_used_ = was_used;
  if (prefix.empty()) {
    absl::StatusOr<PlaceColumns> degrees = PlaceColumns::Find(csv_, {}, log_);
    if (!degrees.ok()) return std::nullopt;
    for (const size_t column : degrees->Columns()) is_used_[column] = true;
    return PlaceSource{.degrees = *std::move(degrees)};
  }
  if (north || east || x || y) {
    Fail(csv_.Lacks(absl::StrCat("other half of the ", prefix, " place"),
                    "it needs latitude and longitude, or x and y"));
  }
  return std::nullopt;
}

void Sheet::FindPlace(const std::string& name, const Headings& prefixes) {
  for (const std::string& prefix : prefixes) {
    std::optional<PlaceSource> source = FindPair(prefix);
    if (!source) continue;
    if (source->degrees) decimal_mark_ = source->degrees->decimal_mark();
    places_[name] = *std::move(source);
    return;
  }
}

bool Sheet::HoldsNoEntry() const {
  std::vector<std::string> cells;
  for (size_t column = 0; column < is_used_.size(); ++column) cells.push_back(csv_.Text(column));
  if (cells == csv_.headings()) return true;
  std::erase(cells, "");
  if (cells.empty()) return true;
  const std::string first = NameKey(cells[0]);
  return first == "total" || first == "totals" || first == "grandtotal" || first == "sum" ||
         (cells.size() == 1 && std::ranges::count(cells[0], ' ') >= 2);
}

bool Sheet::Next() {
  while (status_.ok() && csv_.Next()) {
    if (!csv_.flaw().empty()) {
      Fail(csv_.file().Error(csv_.flaw()));
    } else if (HoldsNoEntry()) {
      log_.Skip("a total, a note or headings", csv_.line());
    } else {
      return true;
    }
  }
  return false;
}

std::string Sheet::Text(const std::string& name) const {
  std::string text = Has(name) ? csv_.Text(columns_.at(name)) : "";
  return IsBlank(text) ? "" : text;
}

std::vector<std::string> Sheet::List(const std::string& name) const {
  const std::string text = Text(name);
  std::vector<std::string> items;
  for (const absl::string_view piece : absl::StrSplit(text, absl::ByAnyChar(",;|\n"), absl::SkipWhitespace())) {
    const std::string item{absl::StripAsciiWhitespace(piece)};
    if (std::ranges::count(items, item) == 0) items.push_back(item);
  }
  return items;
}

std::optional<double> Sheet::Amount(const std::string& name) {
  const std::string text = Text(name);
  if (text.empty()) return std::nullopt;
  const std::optional<double> number = ParseNumber(text, decimal_mark_);
  if (number >= 0) return number;
  Fail(name, "is not a number of 0 or more");
  return std::nullopt;
}

std::optional<double> Sheet::Duration(const std::string& name, double usual_unit) {
  const std::string text = Text(name);
  if (text.empty()) return std::nullopt;
  const std::optional<double> unit = SecondsInUnit(Unit(name));
  if (const std::optional<double> bare = ParseNumber(text, decimal_mark_); bare > 0 && !unit) {
    assumed_units_[columns_.at(name)] = usual_unit;
    if (!BracketedUnit(name).empty()) Fail(name, "has no unit, and the heading's is not s, min or h");
    // This is also how a spreadsheet holds 0:45, as a share of a day.
    if (*bare < 1) Fail(name, "could be hours, minutes or days; put the unit in the heading, as in \"duration (h)\"");
  }
  const std::optional<double> seconds = ParseDuration(text, unit.value_or(usual_unit), decimal_mark_);
  if (!seconds) Fail(name, "is not a duration such as 45, 0:45 or 1h30");
  return seconds;
}

std::optional<bool> Sheet::YesOrNo(const std::string& name) {
  const std::string text = Text(name);
  if (text.empty()) return std::nullopt;
  bool value = false;
  if (!absl::SimpleAtob(text, &value)) Fail(name, "is not yes or no");
  return value;
}

std::optional<v1::Location> Sheet::Place(const std::string& name) {
  if (!HasPlace(name)) return std::nullopt;
  const PlaceSource& source = places_.at(name);
  const std::vector<size_t> columns = source.degrees ? source.degrees->Columns() : std::vector{source.x, source.y};
  if (std::ranges::all_of(columns, [this](size_t it) { return IsBlank(csv_.Text(it)); })) return std::nullopt;
  v1::Location location;
  if (source.degrees) {
    const absl::StatusOr<GeoPoint> point = source.degrees->Read(csv_, log_);
    if (!point.ok()) Fail(csv_.file().Error(std::string{point.status().message()}));
    location.set_latitude(point.value_or(GeoPoint()).latitude);
    location.set_longitude(point.value_or(GeoPoint()).longitude);
    return location;
  }
  const auto coordinate = [this](size_t column) {
    const std::optional<double> number = ParseNumber(csv_.Text(column), decimal_mark_);
    if (!number) Fail(csv_.file().Error(csv_.Describe(column, "is not a number")));
    return number.value_or(0);
  };
  location.set_x(coordinate(source.x));
  location.set_y(coordinate(source.y));
  return location;
}

std::string Sheet::NewId(const std::string& noun) {
  std::string id = Has("id") ? Text("id") : absl::StrCat(noun, "-", id_lines_.size() + 1);
  if (id.empty()) Fail("id", "is no id");
  const auto [first, is_new] = id_lines_.emplace(id, csv_.line());
  if (!is_new) Fail("id", absl::StrCat("is also the id on line ", first->second));
  return id;
}

void Sheet::Fail(const std::string& name, const std::string& cause) {
  Fail(csv_.file().Error(Has(name) ? csv_.Describe(columns_.at(name), cause)
                                   : absl::StrCat("line ", csv_.line(), ": ", cause)));
}

std::vector<std::string> Sheet::Notes() const {
  std::vector<std::string> notes = log_.Lines();
  for (const auto& [column, unit] : assumed_units_) {
    notes.push_back(absl::StrCat("bare numbers under \"", csv_.headings()[column], "\" are read as ",
                                 unit == 60 ? "minutes" : "hours"));
  }
  std::vector<std::string> unused;
  for (size_t column = 0; column < is_used_.size(); ++column) {
    if (!is_used_[column] && !csv_.headings()[column].empty()) unused.push_back(csv_.headings()[column]);
  }
  if (!unused.empty()) notes.push_back("columns that are not used: " + absl::StrJoin(unused, ", "));
  for (std::string& note : notes) note = absl::StrCat(csv_.file().name, ": ", note);
  return notes;
}

}  // namespace muster::sheets
