#include "cli/formats/solomon.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "cli/formats/word_lines.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr size_t kSolomonTitleLines = 8;

// The index of the line with the fleet's numbers.
std::optional<size_t> FindSolomonFleet(const std::vector<WordLine>& lines) {
  for (size_t i = 0; i < kSolomonTitleLines && i + 1 < lines.size(); ++i) {
    if (NameKey(lines[i].text) == "vehicle" && NameKey(lines[i + 1].text) == "numbercapacity") return i + 2;
  }
  return std::nullopt;
}

absl::StatusOr<RoutingInstance::Node> ReadCustomer(const WordLine& line) {
  MUSTER_ASSIGN_OR_RETURN(const std::vector<double> row, line.Numbers());
  if (row.size() != 7) {
    return line.Error(
        absl::StrCat("a customer has 7 numbers (number, x, y, demand, ready time, due date, service "
                     "time), and this has ",
                     row.size()));
  }
  if (std::min({row[3], row[4], row[5], row[6]}) < 0) return line.Error("a demand or a time is negative");
  if (row[5] < row[4]) return line.Error("the due date is before the ready time");
  return RoutingInstance::Node{.id = FormatNumber(row[0]),
                               .x = row[1],
                               .y = row[2],
                               .demand = row[3],
                               .service = row[6],
                               .earliest = row[4],
                               .latest = row[5]};
}

}  // namespace

bool IsSolomon(const TextFile& file) { return FindSolomonFleet(WordLines(file, kSolomonTitleLines + 1)).has_value(); }

absl::StatusOr<RoutingInstance> ParseSolomon(const TextFile& file) {
  const std::vector<WordLine> lines = WordLines(file);
  size_t at = FindSolomonFleet(lines).value_or(lines.size());
  if (at >= lines.size()) return file.Error("the vehicles' NUMBER and CAPACITY are missing");
  MUSTER_ASSIGN_OR_RETURN(const std::vector<double> fleet, lines[at].Numbers());
  if (fleet.size() != 2 || fleet[0] < 1 || fleet[0] > RoutingInstance::kMaxSize || fleet[0] != std::floor(fleet[0]) ||
      fleet[1] < 0) {
    return lines[at].Error("expected the number of vehicles and their capacity");
  }
  RoutingInstance instance;
  instance.vehicles.assign(static_cast<size_t>(fleet[0]), {.capacity = fleet[1]});
  for (++at; at < lines.size() && NameKey(lines[at].text).starts_with("cust");) ++at;
  std::set<std::string> ids;
  for (; at < lines.size(); ++at) {
    MUSTER_ASSIGN_OR_RETURN(instance.nodes.emplace_back(), ReadCustomer(lines[at]));
    const std::string& id = instance.nodes.back().id;
    if (!ids.insert(id).second) return lines[at].Error(absl::StrCat("customer ", id, " is listed twice"));
  }
  if (instance.nodes.size() < 2) return file.Error("there are no customers besides the depot");
  instance.nodes[0].is_depot = true;
  return instance;
}

}  // namespace muster
