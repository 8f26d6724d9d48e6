#include "cli/records/numbers.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace muster {
namespace {

constexpr size_t kNowhere = absl::string_view::npos;

// With the minus signs, spaces and primes of typesetting as ASCII has them.
std::string PlainSigns(absl::string_view text) {
  if (std::ranges::all_of(text, absl::ascii_isascii)) return std::string{text};
  return absl::StrReplaceAll(text, {{"−", "-"},
                                    {"–", "-"},
                                    {"\u00a0", " "},
                                    {"\u202f", " "},
                                    {"’", "'"},
                                    {"′", "'"},
                                    {"″", "\""},
                                    {"°", "^"},
                                    {"º", "^"}});
}

// With a point or a comma, and no thousands.
std::optional<double> Decimal(std::string text) {
  std::ranges::replace(text, ',', '.');
  double number = 0;
  const bool valid = text.find_first_of("xX") == kNowhere && absl::SimpleAtod(text, &number) && std::isfinite(number);
  return valid ? std::optional(number) : std::nullopt;
}

// "1,234,567" without its marks, if they stand between thousands.
std::optional<std::string> WithoutThousands(absl::string_view whole) {
  const size_t first = whole.find_first_of(",. '");
  if (first == kNowhere) return std::string{whole};
  const std::vector<absl::string_view> groups = absl::StrSplit(whole, whole[first]);
  int lead = 0;
  if (!absl::SimpleAtoi(groups[0], &lead) || lead == 0 || lead < -999 || lead > 999) return std::nullopt;
  const auto is_group = [](absl::string_view it) {
    return it.size() == 3 && std::ranges::all_of(it, absl::ascii_isdigit);
  };
  if (!std::all_of(groups.begin() + 1, groups.end(), is_group)) return std::nullopt;
  return absl::StrJoin(groups, "");
}

// Degrees, minutes and seconds, or the first one or two. PlainSigns has made the degree sign "^".
std::optional<double> Sexagesimal(absl::string_view text) {
  const std::vector<std::string> parts = absl::StrSplit(text, absl::ByAnyChar("^'\" "), absl::SkipEmpty());
  if (parts.empty() || parts.size() > 3) return std::nullopt;
  double degrees = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const std::optional<double> part = Decimal(parts[i]);
    if (!part || (i > 0 && (*part < 0 || *part >= 60))) return std::nullopt;
    degrees += std::abs(*part) / std::pow(60, i);
  }
  return parts[0].starts_with('-') ? -degrees : degrees;
}

// The two numbers of "a, b", "a; b" or "a b", as latitude and longitude in this order.
std::optional<GeoPoint> NumberPair(absl::string_view text) {
  for (const absl::string_view between : {";", ", ", ",", " "}) {
    const std::vector<std::string> parts = absl::StrSplit(text, between, absl::SkipWhitespace());
    if (parts.size() != 2) continue;
    const std::optional<double> first = Decimal(parts[0]);
    const std::optional<double> second = Decimal(parts[1]);
    if (first && second) return GeoPoint{*first, *second};
  }
  return std::nullopt;
}

// What stands between the last `open` and the `close` after it.
absl::string_view Bracketed(absl::string_view text, char open, char close) {
  const size_t start = text.rfind(open);
  const size_t end = text.find(close, start);
  return end == kNowhere ? "" : text.substr(start + 1, end - start - 1);
}

std::optional<double> NumberAfterKey(absl::string_view text, absl::string_view key) {
  const size_t at = text.find(key);
  const size_t start = at == kNowhere ? at : text.find_first_not_of("\"': ", at + key.size());
  if (start == kNowhere) return std::nullopt;
  return Decimal(std::string{text.substr(start, text.find_first_of("\"',}", start) - start)});
}

}  // namespace

bool HasDigit(absl::string_view text) {
  if (text == "#DIV/0!") return false;
  // Full-width digits are not read, but neither are they the absence of a value.
  return std::ranges::any_of(text, absl::ascii_isdigit) || absl::StrContains(text, "\xef\xbc");
}

std::optional<double> ParseNumber(absl::string_view text, char decimal_mark) {
  const std::string plain = PlainSigns(text);
  const size_t mark = plain.find_last_of(",.");
  if (mark == kNowhere || plain[mark] != decimal_mark || plain.find(decimal_mark) != mark) {
    if (const std::optional<std::string> digits = WithoutThousands(plain)) return Decimal(*digits);
  }
  if (mark == kNowhere || plain.find(plain[mark]) != mark) return std::nullopt;
  const std::optional<std::string> whole = WithoutThousands(plain.substr(0, mark));
  return whole ? Decimal(*whole + plain.substr(mark)) : std::nullopt;
}

std::optional<double> ParseDegrees(absl::string_view text, absl::string_view hemispheres) {
  std::string plain = PlainSigns(text);
  if (plain.empty()) return std::nullopt;
  size_t hemisphere = kNowhere;
  for (const size_t end : {plain.size() - 1, size_t{0}}) {
    hemisphere = hemispheres.find(absl::ascii_toupper(plain[end]));
    if (hemisphere == kNowhere) continue;
    plain.erase(end, 1);
    break;
  }
  const std::optional<double> degrees = absl::StrContains(plain, '^') ? Sexagesimal(plain) : Decimal(plain);
  if (!degrees || hemisphere == kNowhere) return degrees;
  if (*degrees < 0) return std::nullopt;
  return hemisphere == 0 ? *degrees : -*degrees;
}

std::optional<GeoPoint> ParsePoint(absl::string_view text) {
  const std::string plain = absl::AsciiStrToLower(PlainSigns(text));
  if (const auto latitude = NumberAfterKey(plain, "latitude"), longitude = NumberAfterKey(plain, "longitude");
      latitude && longitude) {
    return GeoPoint{*latitude, *longitude};
  }
  const bool geojson = absl::StrContains(plain, "coordinates");
  const absl::string_view inside = geojson ? Bracketed(plain, '[', ']') : Bracketed(plain, '(', ')');
  const std::optional<GeoPoint> pair = NumberPair(inside.empty() ? plain : inside);
  if (!pair) return std::nullopt;
  // An address may end in "Point" too, but its numbers have a comma between them.
  const bool wkt = absl::StrContains(plain, "point") && !absl::StrContains(inside, ',');
  return geojson || wkt ? GeoPoint{pair->longitude, pair->latitude} : *pair;
}

}  // namespace muster
