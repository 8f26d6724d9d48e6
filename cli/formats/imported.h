// What the readers of other programs' formats take and give.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/records/calendar.h"
#include "muster/v1/problem.pb.h"

namespace muster {

// In metres a second, where a file has degrees and does not say how fast its vehicles are.
inline constexpr double kUsualSpeed = 13.4;

enum class Rounding { kNearest, kDown, kUp };

// What the user says about a file that it does not say itself.
struct FormatOptions {
  // The path of the sheet of agents. With it, the file is a sheet of jobs.
  std::optional<std::string> fleet;
  std::optional<double> speed;
  std::optional<DateOrder> date_order;
  // As iconv names it, or empty.
  std::string encoding;
  // VRPLIB and Solomon: the seconds for one unit of the file, and how distances become whole seconds.
  std::optional<double> scale;
  std::optional<Rounding> rounding;

  bool operator==(const FormatOptions&) const = default;
};

struct ImportedProblem {
  v1::Problem problem;
  // Its times were written as times of day.
  bool has_times_of_day = false;
  // What was assumed or left out, each after the name of its file.
  std::vector<std::string> notes;
};

// A dispatch problem whose objective is the seconds of travel: it does not matter when in its window a task starts.
inline v1::Problem LeastTravelProblem() {
  v1::Problem problem;
  problem.mutable_config()->set_model(v1::MODEL_DISPATCH);
  problem.mutable_config()->mutable_costs()->set_travel(1);
  problem.mutable_config()->mutable_costs()->set_wait(0);
  return problem;
}

}  // namespace muster
