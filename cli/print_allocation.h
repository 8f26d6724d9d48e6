#pragma once

#include <optional>
#include <string>

#include "cli/flags/command.h"
#include "cli/plan/plan.h"
#include "cli/plan/time_style.h"
#include "muster/v1/allocation.pb.h"

namespace muster {

// Prints to standard output either one JSON value, which always has `assignments` and `stats`, or for people the
// assignments as a table and then the totals, the warnings and the fault.
void PrintAllocation(const v1::Allocation& allocation, bool json);

// The same for the dispatch model, with each agent's day in place of the assignments.
void PrintPlan(const Plan& plan, TimeStyle style, const v1::Allocation& allocation);

// How `solve` and `allocation` print.
struct OutputFlags {
  bool csv = false;
  std::optional<TimeStyle> times;
};

// Adds --csv and --times.
void AddOutputFlags(Command& command, OutputFlags& flags);
// Refuses --csv beside --json.
absl::Status CheckOutputFlags(const OutputFlags& flags, bool json);

// A line for each, for people.
void PrintDifference(const google::protobuf::RepeatedPtrField<v1::Assignment>& removed,
                     const google::protobuf::RepeatedPtrField<v1::Assignment>& added,
                     const google::protobuf::RepeatedPtrField<v1::Outcome>& outcomes);
void PrintOutcomes(const google::protobuf::RepeatedPtrField<v1::Outcome>& outcomes, TimeStyle style);

// Like "INTERNAL: the cause".
std::string DescribeFault(const v1::Fault& fault);

}  // namespace muster
