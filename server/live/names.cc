#include "server/live/names.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;
constexpr absl::string_view kPageTokenMark = "after:";

}  // namespace

bool IsNameText(const std::string& text) {
  return std::ranges::all_of(text, [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("-_./:", c); });
}

absl::Status CheckName(const std::string& name) {
  if (name.empty()) return absl::InvalidArgumentError("instance is missing");
  if (IsNameText(name)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("instance ", Quoted(name), " may hold only ASCII letters, digits and \"-_./:\""));
}

absl::Status NoSuchInstance(const std::string& name) {
  return name.empty() ? CheckName(name) : absl::NotFoundError("instance " + Quoted(name) + " does not exist");
}

absl::StatusOr<Page> ReadPage(const v1::ListInstancesRequest& request) {
  if (request.page_size() < 0) {
    return absl::InvalidArgumentError(absl::StrCat("page_size is ", request.page_size(), ", but cannot be negative"));
  }
  const int size = request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kLargestPageSize);
  const std::string& token = request.page_token();
  if (token.empty()) return Page{.size = size};
  std::string text;
  if (!absl::WebSafeBase64Unescape(token, &text) || !absl::StartsWith(text, kPageTokenMark) || !IsNameText(text)) {
    return absl::InvalidArgumentError(absl::StrCat("page_token ", Quoted(token), " did not come from ListInstances"));
  }
  return Page{.after = text.substr(kPageTokenMark.size()), .size = size};
}

std::string PageTokenAfter(const std::string& name) {
  return absl::WebSafeBase64Escape(absl::StrCat(kPageTokenMark, name));
}

}  // namespace muster
