#pragma once

#include <string>
#include <vector>

#include "experiments/findings.h"
#include "google/protobuf/struct.pb.h"

namespace muster {

// {title, setup, claims[{measure, paper, ESTIMATE}], plots[{title, xLabel, yLabel, series[{name, points[{x,
// ESTIMATE}]}]}], files[]}, where ESTIMATE stands for count, median, low and high. What is unknown is left out.
google::protobuf::Struct FindingsToJson(const Findings& findings, const std::vector<std::string>& files);

}  // namespace muster
