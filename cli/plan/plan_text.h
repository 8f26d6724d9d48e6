// A plan as a table for people, and as CSV.
#pragma once

#include <optional>
#include <string>

#include "cli/plan/plan.h"
#include "cli/plan/time_style.h"

namespace muster {

// The user's choice, or else the style that the plan's times or `now` call for.
TimeStyle StyleOf(const Plan& plan, std::optional<TimeStyle> chosen, double now, TimeStyle usual = TimeStyle::kSeconds);

// Each agent's day, then the idle agents, then the unassigned tasks. Empty if there is none of these.
std::string PlanText(const Plan& plan, TimeStyle style);

// With two spaces before each line that is not empty.
std::string Indented(const std::string& text);

// A row for each activity and each unassigned task, under headings (RFC 4180). Lengths of time are seconds.
std::string PlanCsv(const Plan& plan, TimeStyle style);

}  // namespace muster
