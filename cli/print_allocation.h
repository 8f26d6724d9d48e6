#pragma once

#include <string>

#include "muster/v1/allocation.pb.h"

namespace muster {

// Prints to standard output either one JSON value, which always has `assignments` and `stats`, or for people the
// assignments as a table and then the totals, the warnings and the fault.
void PrintAllocation(const v1::Allocation& allocation, bool json);

// Like "INTERNAL: the cause".
std::string DescribeFault(const v1::Fault& fault);

}  // namespace muster
