#include "cli/formats/vroom_travel.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/text.h"
#include "solvers/travel/geometry.h"
#include "solvers/travel/traveller.h"

namespace muster::vroom {

Travel::Travel(const JsonObject& root, const FormatOptions& options, std::set<std::string>& notes)
    : notes_(notes), speed_(options.speed.value_or(kUsualSpeed)) {
  if (root["matrix"] && root["matrices"]) root["matrix"].Fail("is given beside matrices; keep one");
  if (root["matrix"]) AddProfile("car", root["matrix"]);
  for (const auto& [name, value] : root["matrices"].Members()) {
    const JsonObject profile(value, {"durations", "distances", "costs"});
    AddProfile(name, profile.Required("durations"));
    if (profile["distances"])
      notes_.insert("the matrices' distances are not used: nothing in the file depends on them");
    if (profile["costs"] && ReadMatrix(profile["costs"]) != matrices_[name]) {
      profile["costs"].Fail("cannot be expressed: the cost of a trip follows its duration");
    }
  }
  if (options.speed && !matrices_.empty()) root.value().Fail("has matrices, so --speed would be ignored");
}

Travel::Matrix Travel::ReadMatrix(const JsonView& rows) {
  const std::vector<JsonView> items = rows.Items();
  if (items.empty()) rows.Fail("is empty");
  Matrix matrix{.size = items.size()};
  for (size_t i = 0; i < items.size(); ++i) {
    const std::vector<double> row = items[i].Amounts();
    if (row.size() != items.size()) {
      items[i].Fail(absl::StrFormat("has %d entries, and the matrix has %d rows", row.size(), items.size()));
      return {};
    }
    if (row[i] != 0) items[i].Fail("is not 0 on the diagonal, and a trip within a place takes no time");
    if (std::ranges::max(row) > kLongestListedTrip) {
      items[i].Fail(absl::StrCat("has a trip of over ", FormatCount(kLongestListedTrip), " seconds"));
    }
    matrix.seconds.insert(matrix.seconds.end(), row.begin(), row.end());
  }
  return matrix;
}

void Travel::AddProfile(const std::string& name, const JsonView& durations) {
  if (!matrices_.emplace(name, ReadMatrix(durations)).second) durations.Fail("is given twice");
}

std::optional<v1::Location> Travel::Locate(const JsonObject& object, const std::string& name) {
  const JsonView point = object[name];
  const JsonView index = object[name + "_index"];
  if (!point && !index) return std::nullopt;
  v1::Location location;
  if (!matrices_.empty()) {
    if (point) notes_.insert("coordinates are not used: the matrices give every trip");
    const uint64_t row = object.Required(name + "_index").Whole();
    for (const auto& [profile, matrix] : matrices_) {
      if (row < matrix.size) continue;
      index.Fail(absl::StrFormat("is %d, and the matrix of \"%s\" has %d rows", row, profile, matrix.size));
    }
    location.set_place(absl::StrCat(row));
    return location;
  }
  if (!point) index.Fail("is given, and the file has no matrices");
  if (index) notes_.insert("indices are not used: the file has no matrices");
  const std::vector<JsonView> degrees = point.Items();
  if (degrees.size() != 2 || std::abs(degrees[0].Number()) > 180 || std::abs(degrees[1].Number()) > 90) {
    point.Fail("is not [longitude, latitude] in degrees");
    return location;
  }
  location.set_longitude(degrees[0].Number());
  location.set_latitude(degrees[1].Number());
  if (!first_point_) first_point_ = location;
  furthest_from_first_ =
      std::max(furthest_from_first_,
               Distance(Metric::kHaversine, {.x = first_point_->longitude(), .y = first_point_->latitude()},
                        {.x = location.longitude(), .y = location.latitude()}));
  return location;
}

void Travel::Equip(const JsonObject& vehicle, v1::Agent& agent, v1::Problem& problem) {
  const std::string profile = vehicle["profile"] ? vehicle["profile"].Text() : "car";
  const double factor = vehicle["speed_factor"].Amount(1);
  if (factor == 0 || factor > 5) return vehicle["speed_factor"].Fail("is not above 0 and at most 5");
  least_speed_factor_ = std::min(least_speed_factor_, factor);
  if (matrices_.empty()) {
    profiles_used_.insert(profile);
    if (profiles_used_.size() > 1) {
      vehicle["profile"].Fail("is a second profile, and without matrices nothing tells their speeds apart");
    }
    problem.mutable_config()->set_metric(v1::METRIC_HAVERSINE);
    agent.set_speed(speed_ * factor);
    notes_.insert(absl::StrCat("there are no matrices, so trips follow the great circle at ", FormatNumber(speed_),
                               " m/s, not roads; --speed sets another"));
    return;
  }
  const auto matrix = matrices_.find(profile);
  if (matrix == matrices_.end())
    return vehicle["profile"].Fail(absl::StrCat("is \"", profile, "\", which has no matrix"));
  agent.set_profile(factor == 1 ? profile : absl::StrCat(profile, "-x", FormatNumber(factor)));
  if (profiles_used_.insert(agent.profile()).second) AddMatrix(matrix->second, agent.profile(), factor, problem);
}

void Travel::AddMatrix(const Matrix& matrix, const std::string& profile, double speed_factor, v1::Problem& problem) {
  v1::TravelMatrix& out = *problem.add_travel_matrices();
  out.set_profile(profile);
  for (size_t row = 0; row < matrix.size; ++row) out.add_places(absl::StrCat(row));
  for (const double listed : matrix.seconds) {
    const double seconds = std::min<double>(WholeSeconds(listed, 1 / speed_factor), kLongestListedTrip);
    out.add_seconds(static_cast<float>(seconds));
    longest_listed_ = std::max(longest_listed_, seconds);
  }
}

double Travel::LongestTrip() const {
  return std::max(longest_listed_, WholeSeconds(2 * furthest_from_first_, 1 / (speed_ * least_speed_factor_)));
}

}  // namespace muster::vroom
