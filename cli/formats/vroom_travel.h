// Where things are in a VROOM problem, and how long trips take.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/formats/imported.h"
#include "cli/formats/json_view.h"

namespace muster::vroom {

// With matrices, a place is named after its index. Without, VROOM would ask a routing engine, and trips follow the
// great circle instead. Faults go to the views' status.
class Travel {
 public:
  // `notes` must outlive it.
  Travel(const JsonObject& root, const FormatOptions& options, std::set<std::string>& notes);

  // From the member `name`, or `name`_index. None if the object has neither.
  std::optional<v1::Location> Locate(const JsonObject& object, const std::string& name);

  // Sets the agent's profile or speed, and gives the problem the matrix or the metric that it needs.
  void Equip(const JsonObject& vehicle, v1::Agent& agent, v1::Problem& problem);

  // No trip among the locations and for the vehicles so far takes more seconds.
  double LongestTrip() const;

 private:
  struct Matrix {
    size_t size = 0;
    std::vector<double> seconds;

    bool operator==(const Matrix&) const = default;
  };

  static Matrix ReadMatrix(const JsonView& rows);
  void AddProfile(const std::string& name, const JsonView& durations);
  void AddMatrix(const Matrix& matrix, const std::string& profile, double speed_factor, v1::Problem& problem);

  std::set<std::string>& notes_;
  double speed_;
  std::map<std::string, Matrix> matrices_;
  std::set<std::string> profiles_used_;
  double longest_listed_ = 0;
  double least_speed_factor_ = 1;
  std::optional<v1::Location> first_point_;
  double furthest_from_first_ = 0;  // Metres.
};

}  // namespace muster::vroom
