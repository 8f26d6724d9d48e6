// The fuzz targets. Each takes any bytes, and ends the process if it finds a fault.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace muster {

using FuzzTargets = std::map<std::string, std::function<void(std::string_view)>>;

void Require(bool holds, const std::string& what);

// A sequence of changes for each model, and the readers of requests and of stored records.
FuzzTargets ServerTargets();
// The readers of users' files and flags.
FuzzTargets FileTargets();

}  // namespace muster
