#include "benchmarks/workdays.h"

#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"

namespace muster {
namespace {

constexpr Seconds kHour = 3600;
constexpr Seconds kShift = 9 * kHour;
constexpr double kSpeed = 10;

}  // namespace

WorkdayMaker::WorkdayMaker(Options options) : options_(options), side_(1500 * std::sqrt(options.jobs)) {}

ProblemSpec WorkdayMaker::MakeProblem() {
  ProblemSpec problem{.config = {.model = Model::kDispatch, .costs = {.travel = 1, .wait = 0}}};
  // Depots stand on a grid, so that no job is out of reach.
  const auto across = static_cast<size_t>(
      std::ceil(std::sqrt(static_cast<double>(options_.jobs) / static_cast<double>(options_.jobs_per_depot))));
  const auto middle = [&](size_t cell) {
    return side_ * (static_cast<double>(cell % across) + 0.5) / static_cast<double>(across);
  };
  for (size_t i = 0; i < options_.jobs / (options_.has_drop_offs ? 5 : 10); ++i) {
    const Location depot{middle(i), middle(i / across)};
    problem.agents.push_back({.id = absl::StrCat("van-", i),
                              .location = depot,
                              .speed = kSpeed,
                              .shift_end = kShift,
                              .base = depot,
                              .max_load = 100});
  }
  for (size_t i = 0; i < options_.jobs; ++i) problem.tasks.push_back(MakeJob());
  return problem;
}

TaskSpec WorkdayMaker::MakeJob() {
  TaskSpec job{.id = absl::StrCat("job-", made_++), .location = Anywhere(), .duration = random_.Between(600, 1800)};
  job.load = static_cast<double>(options_.has_drop_offs ? random_.Between(10, 50) : random_.Between(1, 9));
  if (random_.Chance(0.75)) {
    const Seconds length = kHour * random_.Between(1, 4);
    const Seconds opens = random_.Between(kHour / 2, kShift - (options_.has_drop_offs ? 3 : 2) * kHour - length);
    job.windows = {{opens, opens + length}};
  }
  if (options_.has_drop_offs) job.drop_off = {.locations = {{Anywhere()}}, .duration = 300};
  return job;
}

void ReplaceCoordinatesByMatrix(ProblemSpec& problem) {
  TravelMatrixSpec matrix;
  std::vector<Location> locations;
  std::map<std::pair<double, double>, std::string> names;
  const auto name = [&](std::optional<Location>& location, std::string& place) {
    const auto [entry, is_new] = names.try_emplace({location->x, location->y}, absl::StrCat("p", names.size()));
    if (is_new) {
      matrix.places.push_back(entry->second);
      locations.push_back(*location);
    }
    place = entry->second;
    location.reset();
  };
  for (AgentSpec& agent : problem.agents) {
    name(agent.location, agent.place);
    name(agent.base, agent.base_place);
  }
  for (TaskSpec& task : problem.tasks) {
    name(task.location, task.place);
    for (NamedLocation& drop_off : task.drop_off.locations) name(drop_off.location, drop_off.place);
  }
  std::vector<int32_t> seconds;
  for (const Location& from : locations) {
    for (const Location& to : locations)
      seconds.push_back(static_cast<int32_t>(TripSeconds(problem.config.metric, from, to, kSpeed)));
  }
  matrix.seconds = std::make_shared<const std::vector<int32_t>>(std::move(seconds));
  problem.travel.matrices.push_back(std::move(matrix));
}

}  // namespace muster
