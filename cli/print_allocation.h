#pragma once

#include <string>

#include "muster/v1/allocation.pb.h"

namespace muster {

// Prints to standard output either one JSON value, which always has `assignments` and `stats`, or for people the
// assignments as a table and then the totals, the warnings and the fault.
void PrintAllocation(const v1::Allocation& allocation, bool json);

// A line for each, for people.
void PrintDifference(const google::protobuf::RepeatedPtrField<v1::Assignment>& removed,
                     const google::protobuf::RepeatedPtrField<v1::Assignment>& added,
                     const google::protobuf::RepeatedPtrField<v1::Outcome>& outcomes);

// Like "INTERNAL: the cause".
std::string DescribeFault(const v1::Fault& fault);

}  // namespace muster
