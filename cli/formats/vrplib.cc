#include "cli/formats/vrplib.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "cli/formats/vrplib_parts.h"
#include "cli/records/numbers.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace vrplib {
namespace {

using Node = RoutingInstance::Node;
using Vehicle = RoutingInstance::Vehicle;
using Row = std::vector<double>;

constexpr std::array<absl::string_view, 19> kTypes = {
    "CVRP",  "VRP",     "ACVRP", "DCVRP", "OVRP",    "VRPTW", "CVRPTW", "PCVRP", "PCVRPTW", "SDVRPTW",
    "MDVRP", "MDVRPTW", "HFVRP", "HVRP",  "HFVRPTW", "PDPTW", "TSP",    "ATSP",  "TSPTW"};

// Which entries of the matrix a format lists, row by row. Those by column list the other triangle's.
struct Layout {
  absl::string_view by_row;
  absl::string_view by_column;
  bool below;
  bool diagonal;
  bool above;
};
constexpr std::array<Layout, 5> kLayouts = {{{"FULL_MATRIX", "FULL_MATRIX", true, true, true},
                                             {"LOWER_ROW", "UPPER_COL", true, false, false},
                                             {"LOWER_DIAG_ROW", "UPPER_DIAG_COL", true, true, false},
                                             {"UPPER_ROW", "LOWER_COL", false, false, true},
                                             {"UPPER_DIAG_ROW", "LOWER_DIAG_COL", false, true, true}}};

std::string WordOf(const std::optional<Part>& part) { return part ? absl::AsciiStrToUpper(part->value.text) : ""; }

absl::StatusOr<size_t> CountOf(const Part& part) {
  MUSTER_ASSIGN_OR_RETURN(const double count, part.Amount());
  if (count < 1 || count > RoutingInstance::kMaxSize || count != std::floor(count)) {
    return part.Error(absl::StrCat("is not a whole number from 1 to ", FormatNumber(RoutingInstance::kMaxSize)));
  }
  return static_cast<size_t>(count);
}

absl::StatusOr<Row> ReadMatrix(const Part& section, const Layout& layout, size_t size) {
  MUSTER_ASSIGN_OR_RETURN(Row listed, section.Numbers());
  const bool is_full = layout.below && layout.above;
  const size_t needed = is_full ? size * size : size * (size - 1) / 2 + (layout.diagonal ? size : 0);
  if (listed.size() != needed) {
    return section.Error(absl::StrFormat("has %d numbers, and %d nodes need %d", listed.size(), size, needed));
  }
  if (std::ranges::any_of(listed, [](double it) { return it < 0; })) return section.Error("has a negative number");
  if (is_full) return listed;
  Row matrix(size * size);
  auto next = listed.begin();
  for (size_t row = 0; row < size; ++row) {
    for (size_t column = 0; column < size; ++column) {
      const bool is_listed = column == row ? layout.diagonal : (column < row) == layout.below;
      if (is_listed) matrix[row * size + column] = matrix[column * size + row] = *next++;
    }
  }
  return matrix;
}

class Reader {
 public:
  Reader(const TextFile& file, Parts parts) : file_(file), parts_(std::move(parts)), nodes_(instance_.nodes) {}

  absl::StatusOr<RoutingInstance> Read() {
    MUSTER_RETURN_IF_ERROR(ReadHeader());
    MUSTER_RETURN_IF_ERROR(ReadDistances());
    MUSTER_RETURN_IF_ERROR(ReadDepots());
    MUSTER_RETURN_IF_ERROR(ReadClients());
    MUSTER_RETURN_IF_ERROR(ReadPairs());
    MUSTER_RETURN_IF_ERROR(ReadFleet());
    MUSTER_RETURN_IF_ERROR(ReadHomes());
    MUSTER_RETURN_IF_ERROR(ReadRouteLimits());
    MUSTER_RETURN_IF_ERROR(RefuseUnlessZero("RELEASE_TIME_SECTION", "a vehicle does not wait at the depot for a load"));
    MUSTER_RETURN_IF_ERROR(RefuseUnlessZero("BACKHAUL_SECTION", "no load stays on board to the end of a route"));
    if (const Part* other = parts_.Leftover()) return other->Error("is not known, or cannot be expressed");
    return std::move(instance_);
  }

 private:
  absl::Status ReadHeader() {
    // Labels, and hints for drawing.
    for (const char* name : {"NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"})
      parts_.Take(name);
    const std::optional<Part> type = parts_.Take("TYPE");
    type_ = WordOf(type);
    if (type && std::ranges::count(kTypes, type_) == 0) {
      return type->Error(
          absl::StrCat(Excerpt(type_), " cannot be expressed; the types are ", absl::StrJoin(kTypes, ", ")));
    }
    instance_.is_open = type_ == "OVRP";
    const std::optional<Part> dimension = parts_.Take("DIMENSION");
    if (!dimension) return file_.Error("DIMENSION is missing");
    MUSTER_ASSIGN_OR_RETURN(const size_t size, CountOf(*dimension));
    for (size_t i = 1; i <= size; ++i) nodes_.push_back({.id = absl::StrCat(i)});
    return absl::OkStatus();
  }

  absl::Status ReadDistances() {
    const std::optional<Part> kind = parts_.Take("EDGE_WEIGHT_TYPE");
    if (!kind) return file_.Error("EDGE_WEIGHT_TYPE is missing");
    const std::string word = WordOf(kind);
    const std::optional<Part> format = parts_.Take("EDGE_WEIGHT_FORMAT");
    const std::optional<Part> points = parts_.Take("NODE_COORD_SECTION");
    if (word == "EXACT_2D") {
      instance_.scale = 1000;
      instance_.rounding = Rounding::kNearest;
    } else if (word == "FLOOR_2D" || word == "CEIL_2D") {
      instance_.scale = 1;
      instance_.rounding = word == "FLOOR_2D" ? Rounding::kDown : Rounding::kUp;
    } else if (word != "EUC_2D" && word != "MAN_2D" && word != "EXPLICIT") {
      return kind->Error(absl::StrCat(Excerpt(word),
                                      " cannot be expressed; the types are EUC_2D, EXACT_2D, FLOOR_2D, "
                                      "CEIL_2D, MAN_2D and EXPLICIT"));
    }
    if (const std::optional<Part> scale = parts_.Take("SCALE")) {
      MUSTER_ASSIGN_OR_RETURN(instance_.scale, CountOf(*scale));
    }
    if (word == "EXPLICIT") return ReadExplicit(*kind, format);
    instance_.is_manhattan = word == "MAN_2D";
    if (format && WordOf(format) != "FUNCTION") return format->Error("is given, and EDGE_WEIGHT_TYPE is not EXPLICIT");
    if (!points) return file_.Error("NODE_COORD_SECTION is missing");
    MUSTER_ASSIGN_OR_RETURN(const std::vector<Row> rows, points->Table(nodes_.size(), 2));
    for (size_t i = 0; i < rows.size(); ++i) std::tie(nodes_[i].x, nodes_[i].y) = std::pair(rows[i][0], rows[i][1]);
    return absl::OkStatus();
  }

  absl::Status ReadExplicit(const Part& kind, const std::optional<Part>& format) {
    const std::optional<Part> section = parts_.Take("EDGE_WEIGHT_SECTION");
    if (!section || !format) return kind.Error("is EXPLICIT, which needs EDGE_WEIGHT_FORMAT and EDGE_WEIGHT_SECTION");
    const std::string word = WordOf(format);
    const auto* layout =
        std::ranges::find_if(kLayouts, [&word](const Layout& it) { return it.by_row == word || it.by_column == word; });
    if (layout == kLayouts.end()) return format->Error(absl::StrCat(Excerpt(word), " is not known"));
    MUSTER_ASSIGN_OR_RETURN(instance_.distances, ReadMatrix(*section, *layout, nodes_.size()));
    return absl::OkStatus();
  }

  absl::StatusOr<size_t> NodeIndex(const Part& part, double number) const {
    if (number >= 1 && number <= static_cast<double>(nodes_.size()) && number == std::floor(number)) {
      return static_cast<size_t>(number) - 1;
    }
    return part.Error(absl::StrCat("names node ", FormatNumber(number), ", and they are 1 to ", nodes_.size()));
  }

  absl::Status ReadDepots() {
    if (const std::optional<Part> section = parts_.Take("DEPOT_SECTION")) {
      MUSTER_ASSIGN_OR_RETURN(Row numbers, section->Numbers());
      if (!numbers.empty() && numbers.back() == -1) numbers.pop_back();
      for (const double number : numbers) {
        MUSTER_ASSIGN_OR_RETURN(depots_.emplace_back(), NodeIndex(*section, number));
      }
    }
    if (depots_.empty()) depots_ = {0};
    for (const size_t depot : depots_) nodes_[depot].is_depot = true;
    return absl::OkStatus();
  }

  // Gives each of `items` its row of the section, if there is one, of `width` numbers that are not negative.
  template <typename Item>
  absl::Status ReadRows(const std::string& name, size_t width, std::vector<Item>& items,
                        const std::function<void(Item&, const Row&)>& store) {
    const std::optional<Part> section = parts_.Take(name);
    if (!section) return absl::OkStatus();
    MUSTER_ASSIGN_OR_RETURN(const std::vector<Row> rows, section->Table(items.size(), width));
    for (size_t i = 0; i < rows.size(); ++i) {
      if (std::ranges::min(rows[i]) < 0) return section->Error(absl::StrCat("has a negative number for ", i + 1));
      store(items[i], rows[i]);
    }
    return absl::OkStatus();
  }

  // From `name`, which is for all of `items`, or from its section.
  template <typename Item>
  absl::Status ReadEach(const std::string& name, std::vector<Item>& items,
                        const std::function<void(Item&, double)>& store) {
    const std::optional<Part> common = parts_.Take(name);
    if (!common)
      return ReadRows<Item>(name + "_SECTION", 1, items, [&](Item& it, const Row& row) { store(it, row[0]); });
    if (parts_.Take(name + "_SECTION")) return common->Error(absl::StrCat("is given beside ", name, "_SECTION"));
    MUSTER_ASSIGN_OR_RETURN(const double amount, common->Amount());
    for (Item& item : items) {
      if constexpr (std::is_same_v<Item, Node>) {
        if (item.is_depot) continue;
      }
      store(item, amount);
    }
    return absl::OkStatus();
  }

  absl::Status ReadClients() {
    for (const char* name : {"DEMAND_SECTION", "LINEHAUL_SECTION"}) {
      MUSTER_RETURN_IF_ERROR(ReadRows<Node>(name, 1, nodes_, [](Node& it, const Row& row) { it.demand += row[0]; }));
    }
    MUSTER_RETURN_IF_ERROR(ReadEach<Node>("SERVICE_TIME", nodes_, [](Node& it, double time) { it.service = time; }));
    MUSTER_RETURN_IF_ERROR(
        ReadRows<Node>("PRIZE_SECTION", 1, nodes_, [](Node& it, const Row& row) { it.prize = row[0]; }));
    return ReadRows<Node>("TIME_WINDOW_SECTION", 2, nodes_, [](Node& it, const Row& row) {
      it.earliest = row[0];
      it.latest = row[1];
    });
  }

  // LKH-3's rows: demand, earliest, latest, service time, the node of its pick-up, and that of its delivery.
  absl::Status ReadPairs() {
    const std::optional<Part> section = parts_.Take("PICKUP_AND_DELIVERY_SECTION");
    if (!section) return type_ == "PDPTW" ? file_.Error("PICKUP_AND_DELIVERY_SECTION is missing") : absl::OkStatus();
    if (type_ != "PDPTW") return section->Error("cannot be expressed unless TYPE is PDPTW");
    MUSTER_ASSIGN_OR_RETURN(const std::vector<Row> rows, section->Table(nodes_.size(), 6));
    for (size_t i = 0; i < rows.size(); ++i) {
      const Row& row = rows[i];
      Node& node = nodes_[i];
      if (std::min({row[1], row[2], row[3]}) < 0)
        return section->Error(absl::StrCat("has a negative time for ", i + 1));
      std::tie(node.demand, node.earliest, node.latest, node.service) = std::tuple(row[0], row[1], row[2], row[3]);
      if (node.is_depot) continue;
      const bool is_pickup = row[4] == 0;
      MUSTER_ASSIGN_OR_RETURN(const size_t other, NodeIndex(*section, row[is_pickup ? 5 : 4]));
      const bool agree = rows[other][is_pickup ? 4 : 5] == static_cast<double>(i + 1) && rows[other][0] == -row[0];
      if (!agree || nodes_[other].is_depot || (is_pickup ? row[0] < 0 : row[5] != 0)) {
        return section->Error(
            absl::StrFormat("does not make nodes %d and %d a pick-up and its delivery", i + 1, other + 1));
      }
      if (is_pickup) node.delivery = other;
    }
    return absl::OkStatus();
  }

  absl::Status ReadFleet() {
    size_t count = absl::StrContains(type_, "TSP") ? 1 : std::max<size_t>(nodes_.size() - 1, 1);
    if (const std::optional<Part> vehicles = parts_.Take("VEHICLES")) {
      MUSTER_ASSIGN_OR_RETURN(count, CountOf(*vehicles));
    } else if (count > 1) {
      instance_.notes.emplace_back("VEHICLES is not given, so there is one for each client");
    }
    instance_.vehicles.assign(count, {.depot = depots_[0]});
    for (const auto& [name, member] :
         {std::pair("CAPACITY", &Vehicle::capacity), std::pair("VEHICLES_MAX_DURATION", &Vehicle::max_duration),
          std::pair("VEHICLES_FIXED_COST", &Vehicle::fixed_cost),
          std::pair("VEHICLES_UNIT_DISTANCE_COST", &Vehicle::distance_cost)}) {
      const auto store = [field = member](Vehicle& it, double amount) { it.*field = amount; };
      MUSTER_RETURN_IF_ERROR(ReadEach<Vehicle>(name, instance_.vehicles, store));
    }
    const std::optional<Part> section = parts_.Take("VEHICLES_ALLOWED_CLIENTS_SECTION");
    if (!section) return absl::OkStatus();
    MUSTER_ASSIGN_OR_RETURN(const std::vector<Row> rows, section->Table(count, std::nullopt));
    for (size_t i = 0; i < count; ++i) {
      std::vector<size_t>& allowed = instance_.vehicles[i].allowed.emplace();
      for (const double number : rows[i]) {
        MUSTER_ASSIGN_OR_RETURN(allowed.emplace_back(), NodeIndex(*section, number));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadHomes() {
    const std::optional<Part> section = parts_.Take("VEHICLES_DEPOT_SECTION");
    if (!section && depots_.size() > 1) return file_.Error("there are several depots, and no VEHICLES_DEPOT_SECTION");
    if (!section) return absl::OkStatus();
    MUSTER_ASSIGN_OR_RETURN(const std::vector<Row> rows, section->Table(instance_.vehicles.size(), 1));
    for (size_t i = 0; i < rows.size(); ++i) {
      MUSTER_ASSIGN_OR_RETURN(const size_t depot, NodeIndex(*section, rows[i][0]));
      if (!nodes_[depot].is_depot) return section->Error(absl::StrCat("names node ", depot + 1, ", which is no depot"));
      instance_.vehicles[i].depot = depot;
    }
    return absl::OkStatus();
  }

  // DISTANCE counts service times, and VEHICLES_MAX_DISTANCE does not. Neither counts waiting, as a duty does.
  absl::Status ReadRouteLimits() {
    const bool has_waits = std::ranges::any_of(nodes_, [](const Node& it) { return !it.is_depot && it.earliest > 0; });
    const bool has_service = std::ranges::any_of(nodes_, [](const Node& it) { return it.service > 0; });
    for (const std::string name : {"DISTANCE", "VEHICLES_MAX_DISTANCE"}) {
      bool is_given = false;
      MUSTER_RETURN_IF_ERROR(ReadEach<Vehicle>(name, instance_.vehicles, [&is_given](Vehicle& it, double limit) {
        it.max_duration = std::min(limit, it.max_duration.value_or(limit));
        is_given = true;
      }));
      if (is_given && (has_waits || (has_service && name != "DISTANCE"))) {
        return file_.Error(absl::StrCat(name, " cannot be expressed beside ",
                                        has_waits ? "time windows" : "service times",
                                        ": Muster limits the whole duty, not the travel in it"));
      }
    }
    return absl::OkStatus();
  }

  absl::Status RefuseUnlessZero(const std::string& name, const std::string& why) {
    const std::optional<Part> section = parts_.Take(name);
    if (!section) return absl::OkStatus();
    const absl::StatusOr<std::vector<Row>> rows = section->Table(nodes_.size(), 1);
    const bool is_zero = rows.ok() && std::ranges::all_of(*rows, [](const Row& row) { return row[0] == 0; });
    return is_zero ? absl::OkStatus() : section->Error(absl::StrCat("cannot be expressed: ", why));
  }

  const TextFile& file_;
  Parts parts_;
  RoutingInstance instance_;
  std::vector<Node>& nodes_;
  std::string type_;
  std::vector<size_t> depots_;
};

}  // namespace
}  // namespace vrplib

bool IsVrplib(const TextFile& file) {
  constexpr size_t kHeaderLines = 30;
  const std::vector<WordLine> lines = WordLines(file, kHeaderLines);
  if (lines.empty() || !lines[0].starts_with_letter()) return false;
  const size_t colon = lines[0].text.find(':');
  const bool is_named = colon != std::string::npos && NameKey(lines[0].text.substr(0, colon)) == "name";
  if (is_named && absl::StrContains(file.text, "\nEOF")) return true;
  return std::ranges::any_of(lines, [](const WordLine& line) {
    const vrplib::Part part = vrplib::SplitHeading(line);
    return part.name == "EDGE_WEIGHT_TYPE" || (part.name == "DIMENSION" && ParseNumber(part.value.text, '.'));
  });
}

absl::StatusOr<RoutingInstance> ParseVrplib(const TextFile& file) {
  MUSTER_ASSIGN_OR_RETURN(vrplib::Parts parts, vrplib::Parts::Of(file));
  return vrplib::Reader(file, std::move(parts)).Read();
}

}  // namespace muster
