// What an experiment is. A new one is a file that offers an ExperimentType, and a line in registry.cc; `muster
// experiment` makes its flags, tables, JSON and files from that.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/findings.h"
#include "solvers/travel/geometry.h"

namespace muster {

// A number, or a list of different numbers, that the user can set.
struct SettingSpec {
  std::string name;  // That of its flag, without the dashes.
  std::vector<double> default_values;
  double min = 0;
  double max = 0;
  bool whole = false;
  bool list = false;
  std::string help;
};

// An incident that a fire brigade attended. Places are longitudes and latitudes.
struct Attendance {
  Location place;
  Location station;     // Where the first vehicle came from.
  Seconds seconds = 0;  // How long it took to arrive.
};

struct ExperimentInput {
  std::map<std::string, std::vector<double>> settings;
  uint64_t seed = 0;
  // In call order. With none, the experiment generates its own.
  std::vector<Attendance> records;
  // Told the work done and the work in all, which does not change.
  std::function<void(uint64_t, uint64_t)> on_progress = [](uint64_t, uint64_t) {};

  // For a setting that is not a list.
  double Number(const std::string& name) const { return settings.at(name).front(); }
  size_t Count(const std::string& name) const { return static_cast<size_t>(Number(name)); }
};

struct ExperimentType {
  std::string name;
  std::string help;
  std::vector<SettingSpec> settings;
  bool takes_records = false;
  // Gets every setting, checked, with lists in ascending order.
  absl::StatusOr<Findings> (*run)(const ExperimentInput&) = nullptr;
};

std::span<const ExperimentType> AllExperiments();

// Checks the settings that are given and fills in the others. An error names the setting by its flag.
absl::Status CompleteSettings(const ExperimentType& type, ExperimentInput& input);

// The CPU time that the process has used.
double ProcessCpuSeconds();

}  // namespace muster
