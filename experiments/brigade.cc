#include "experiments/brigade.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"

namespace muster {

std::vector<Attendance> GenerateAttendances(size_t count, uint64_t seed) {
  constexpr size_t kStations = 103;
  constexpr double kSpreadMetres = 9000;
  constexpr double kSpreadDegrees = kSpreadMetres / kEarthRadius * 180 / std::numbers::pi;  // On the equator.
  constexpr double kRoadSpeed = 13.4;
  Random random(Mix(seed, StableHash("attendances")));
  const auto somewhere = [&random] {
    return Location{.x = random.Normal(0, kSpreadDegrees), .y = random.Normal(0, kSpreadDegrees)};
  };
  std::vector<Location> stations(kStations);
  std::ranges::generate(stations, somewhere);

  std::vector<Attendance> records(count);
  for (Attendance& record : records) {
    record.place = somewhere();
    record.station = std::ranges::min(
        stations, {}, [&record](Location station) { return Distance(Metric::kEuclidean, station, record.place); });
    const double road = Distance(Metric::kHaversine, record.station, record.place) * random.Uniform(1.2, 1.8);
    record.seconds = random.Between(60, 180) + TripSeconds(road, kRoadSpeed);
  }
  return records;
}

BrigadeProblem MakeBrigadeProblem(std::span<const Attendance> records, const BrigadeOptions& options) {
  const auto record = [&](size_t i) { return records[(options.number * options.tasks + i) % records.size()]; };
  Random random(Mix(Mix(options.seed, options.tasks), options.number));
  BrigadeProblem made;
  Seconds last_deadline = 1;
  for (size_t i = 0; i < options.tasks; ++i) {
    made.problem.tasks.push_back({.id = absl::StrCat("task-", i + 1),
                                  .location = record(i).place,
                                  .workload = random.Uniform(10, 300),
                                  .deadline = record(i).seconds});
    last_deadline = std::max(last_deadline, record(i).seconds);
  }
  for (size_t i = 0; i < options.agents; ++i) {
    const std::string id = absl::StrCat("agent-", i + 1);
    made.problem.agents.push_back({.id = id, .location = record(i).station, .speed = options.speed});
    const Seconds time = random.Between(1, last_deadline);
    if (random.Chance(options.dropout)) made.dropouts.push_back({time, RemoveAgent{id}});
  }
  std::ranges::stable_sort(made.dropouts, {}, &TimedChange::time);
  made.problem.config = {.model = Model::kDeadline,
                         .metric = Metric::kHaversine,
                         .solver = {.seed = random.Bits()},
                         .rates = {.rule = options.rule,
                                   .seed = random.Bits(),
                                   .horizon = static_cast<double>(last_deadline),
                                   .fleet_size = static_cast<uint32_t>(options.agents)}};
  return made;
}

}  // namespace muster
