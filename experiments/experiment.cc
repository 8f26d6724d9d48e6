#include "experiments/experiment.h"

#include <algorithm>
#include <cmath>
#include <ctime>

#include "absl/strings/str_format.h"
#include "report/text.h"

namespace muster {

absl::Status CompleteSettings(const ExperimentType& type, ExperimentInput& input) {
  for (const SettingSpec& spec : type.settings) {
    std::vector<double>& values = input.settings[spec.name];
    if (values.empty()) values = spec.default_values;
    if (!spec.list && values.size() > 1) {
      return absl::InvalidArgumentError(absl::StrFormat("--%s takes one number, not %d", spec.name, values.size()));
    }
    for (const double value : values) {
      if (value >= spec.min && value <= spec.max && (!spec.whole || value == std::floor(value))) continue;
      return absl::InvalidArgumentError(absl::StrFormat("--%s is %s, not a %snumber from %s to %s", spec.name,
                                                        FormatNumber(value), spec.whole ? "whole " : "",
                                                        FormatNumber(spec.min), FormatNumber(spec.max)));
    }
    std::sort(values.begin(), values.end());
    if (const auto twice = std::ranges::adjacent_find(values); twice != values.end()) {
      return absl::InvalidArgumentError(absl::StrFormat("--%s has %s twice", spec.name, FormatNumber(*twice)));
    }
  }
  return absl::OkStatus();
}

double ProcessCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace muster
