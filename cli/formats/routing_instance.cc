#include "cli/formats/routing_instance.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace routing {
namespace {

using Node = RoutingInstance::Node;

// Above this, a matrix is not made from coordinates. The metric takes its place, and rounds up.
constexpr size_t kMaxMatrixNodes = 4000;
// A matrix holds floats, which have every whole number up to here.
constexpr double kLongestExactTrip = 1 << 24;

struct Units {
  double scale = 1;
  Rounding rounding = Rounding::kNearest;

  double Time(double time) const { return std::round(time * scale); }
  double Trip(double distance) const {
    constexpr double kTolerance = 1e-7;  // Keeps 2.3 * 10 from becoming 22.
    if (rounding == Rounding::kDown) return std::floor(distance * scale + kTolerance);
    if (rounding == Rounding::kUp) return std::max(0.0, std::ceil(distance * scale - kTolerance));
    return Time(distance);
  }
};

bool IsFraction(double number) { return number != std::floor(number); }

bool HasFractions(const RoutingInstance& instance) {
  const auto node_has = [&instance](const Node& it) {
    return (instance.distances.empty() && (IsFraction(it.x) || IsFraction(it.y))) || IsFraction(it.service) ||
           IsFraction(it.earliest) || IsFraction(it.latest.value_or(0));
  };
  return std::ranges::any_of(instance.nodes, node_has) || std::ranges::any_of(instance.distances, IsFraction) ||
         std::ranges::any_of(instance.vehicles, [](const auto& it) { return IsFraction(it.max_duration.value_or(0)); });
}

bool GoesByMetric(const RoutingInstance& instance) {
  return instance.distances.empty() && instance.nodes.size() > kMaxMatrixNodes;
}

Units ChooseUnits(const RoutingInstance& instance, const FormatOptions& options) {
  const bool has_windows = std::ranges::any_of(instance.nodes, [](const Node& it) { return it.latest.has_value(); });
  Units usual;
  if (GoesByMetric(instance)) return {options.scale.value_or(1000), options.rounding.value_or(Rounding::kUp)};
  if (HasFractions(instance)) {
    usual = {1000, Rounding::kNearest};
  } else if (has_windows && instance.distances.empty()) {
    usual = {10, Rounding::kDown};
  }
  return {options.scale.value_or(instance.scale.value_or(usual.scale)),
          options.rounding.value_or(instance.rounding.value_or(usual.rounding))};
}

class Builder {
 public:
  Builder(const RoutingInstance& instance, Units units) : instance_(instance), nodes_(instance.nodes), units_(units) {}

  absl::StatusOr<v1::Problem> Build(const TextFile& file) {
    problem_.mutable_config()->mutable_costs()->set_travel(1 / units_.scale);
    if (instance_.is_manhattan) problem_.mutable_config()->set_metric(v1::METRIC_MANHATTAN);
    if (!GoesByMetric(instance_)) MUSTER_RETURN_IF_ERROR(AddMatrix(file));
    for (const RoutingInstance::Vehicle& vehicle : instance_.vehicles) AddAgent(vehicle);
    std::vector<bool> is_delivery(nodes_.size());
    for (const Node& node : nodes_) {
      if (node.delivery) is_delivery[*node.delivery] = true;
    }
    ListVisitors();
    for (size_t i = 0; i < nodes_.size(); ++i) {
      if (!nodes_[i].is_depot && !is_delivery[i]) AddTask(i);
    }
    return std::move(problem_);
  }

 private:
  double DistanceBetween(size_t from, size_t to) const {
    if (!instance_.distances.empty()) return instance_.distances[from * nodes_.size() + to];
    const double dx = nodes_[from].x - nodes_[to].x;
    const double dy = nodes_[from].y - nodes_[to].y;
    return instance_.is_manhattan ? std::abs(dx) + std::abs(dy) : std::sqrt(dx * dx + dy * dy);
  }

  absl::Status AddMatrix(const TextFile& file) {
    v1::TravelMatrix& matrix = *problem_.add_travel_matrices();
    for (size_t from = 0; from < nodes_.size(); ++from) {
      matrix.add_places(nodes_[from].id);
      if (instance_.distances.empty()) {
        v1::Place& place = *problem_.add_places();
        place.set_id(nodes_[from].id);
        *place.mutable_location() = PointOf(nodes_[from]);
      }
      for (size_t to = 0; to < nodes_.size(); ++to) {
        // Files put any large number on the diagonal, which no route uses.
        const double seconds = from == to ? 0 : units_.Trip(DistanceBetween(from, to));
        if (seconds > kLongestExactTrip) {
          return file.Error(
              absl::StrFormat("the trip from node %s to %s would take %.0f seconds, above %.0f; give a "
                              "smaller --scale",
                              nodes_[from].id, nodes_[to].id, seconds, kLongestExactTrip));
        }
        matrix.add_seconds(static_cast<float>(seconds));
      }
    }
    return absl::OkStatus();
  }

  static v1::Location PointOf(const Node& node) {
    v1::Location location;
    location.set_x(node.x);
    location.set_y(node.y);
    return location;
  }

  v1::Location LocationOf(const Node& node) const {
    if (GoesByMetric(instance_)) return PointOf(node);
    v1::Location location;
    location.set_place(node.id);
    return location;
  }

  void AddAgent(const RoutingInstance::Vehicle& vehicle) {
    const Node& depot = nodes_[vehicle.depot];
    v1::Agent& agent = *problem_.add_agents();
    agent.set_id(absl::StrCat("vehicle-", problem_.agents_size()));
    *agent.mutable_location() = LocationOf(depot);
    if (!instance_.is_open) *agent.mutable_base() = LocationOf(depot);
    if (instance_.distances.empty()) agent.set_speed(1 / units_.scale);
    if (depot.earliest > 0) agent.set_shift_start(units_.Time(depot.earliest));
    if (depot.latest) agent.set_shift_end(units_.Time(*depot.latest));
    if (vehicle.capacity) agent.set_capacity(*vehicle.capacity);
    if (vehicle.max_duration) agent.set_max_duty(units_.Time(*vehicle.max_duration));
    if (vehicle.fixed_cost) agent.mutable_costs()->set_use(*vehicle.fixed_cost);
    if (vehicle.distance_cost) agent.mutable_costs()->set_travel(*vehicle.distance_cost / units_.scale);
  }

  void ListVisitors() {
    if (std::ranges::none_of(instance_.vehicles, [](const auto& it) { return it.allowed.has_value(); })) return;
    visitors_.assign(nodes_.size(), std::vector<bool>(instance_.vehicles.size()));
    for (size_t i = 0; i < instance_.vehicles.size(); ++i) {
      const std::optional<std::vector<size_t>>& allowed = instance_.vehicles[i].allowed;
      for (std::vector<bool>& may : visitors_) may[i] = !allowed;
      for (const size_t node : allowed.value_or(std::vector<size_t>())) visitors_[node][i] = true;
    }
  }

  // Clients that the same vehicles may visit need one skill, which those vehicles have.
  void Restrict(size_t node, v1::Task& task) {
    const std::vector<bool>& may = visitors_[node];
    if (std::count(may.begin(), may.end(), false) == 0) return;
    const auto [site, is_new] = sites_.emplace(may, absl::StrCat("site-", sites_.size() + 1));
    task.add_skills()->set_name(site->second);
    for (int i = 0; is_new && i < problem_.agents_size(); ++i) {
      if (may[i]) (*problem_.mutable_agents(i)->mutable_skills())[site->second] = 1;
    }
  }

  // For a Task or a DropOff.
  template <typename Stop>
  void Describe(const Node& node, Stop& stop) const {
    *stop.mutable_location() = LocationOf(node);
    if (node.service > 0) stop.set_duration(units_.Time(node.service));
    if (!node.latest) return;
    v1::Window& window = *stop.add_windows();
    window.set_earliest(units_.Time(node.earliest));
    window.set_latest(units_.Time(*node.latest));
  }

  void AddTask(size_t index) {
    const Node& node = nodes_[index];
    v1::Task& task = *problem_.add_tasks();
    task.set_id(node.id);
    Describe(node, task);
    if (node.demand > 0) task.set_load(node.demand);
    if (node.prize > 0) task.mutable_costs()->set_drop(node.prize);
    if (node.delivery) Describe(nodes_[*node.delivery], *task.mutable_drop_off());
    if (visitors_.empty()) return;
    Restrict(index, task);
    if (node.delivery && visitors_[*node.delivery] != visitors_[index]) Restrict(*node.delivery, task);
  }

  const RoutingInstance& instance_;
  const std::vector<Node>& nodes_;
  Units units_;
  v1::Problem problem_ = LeastTravelProblem();
  std::vector<std::vector<bool>> visitors_;  // By node and vehicle. Empty if all may visit all.
  std::map<std::vector<bool>, std::string> sites_;
};

absl::Status CheckNodes(const TextFile& file, const RoutingInstance& instance) {
  for (const Node& node : instance.nodes) {
    if (node.is_depot && (node.demand != 0 || node.service != 0 || node.prize != 0)) {
      return file.Error(
          absl::StrCat("node ", node.id, " is a depot, and its demand, service time or prize cannot be expressed"));
    }
    if (node.latest && *node.latest < node.earliest) {
      return file.Error(absl::StrCat("the time window of node ", node.id, " closes before it opens"));
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace routing

absl::StatusOr<ImportedProblem> RoutingProblem(const TextFile& file, const RoutingInstance& instance,
                                               const FormatOptions& options) {
  MUSTER_RETURN_IF_ERROR(routing::CheckNodes(file, instance));
  const routing::Units units = routing::ChooseUnits(instance, options);
  if (routing::GoesByMetric(instance) && units.rounding != Rounding::kUp) {
    return file.Error(
        absl::StrCat("with over ", FormatCount(routing::kMaxMatrixNodes), " nodes, --round can only be up"));
  }
  ImportedProblem imported;
  MUSTER_ASSIGN_OR_RETURN(imported.problem, routing::Builder(instance, units).Build(file));
  constexpr std::array kRoundings = {"to the nearest second", "down", "up"};
  imported.notes.push_back(absl::StrFormat(
      "%s: a unit of distance or time is %s s, and trips are rounded %s; the objective is in the file's units "
      "(--scale, --round)",
      file.name, FormatNumber(units.scale), kRoundings[static_cast<size_t>(units.rounding)]));
  for (const std::string& note : instance.notes) imported.notes.push_back(absl::StrCat(file.name, ": ", note));
  return imported;
}

}  // namespace muster
