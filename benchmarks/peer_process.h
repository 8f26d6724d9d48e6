// Runs another solver as a program that reads a problem file and prints JSON.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "solvers/problem/specs.h"

namespace muster {

std::string FromEnvironment(const char* name, const char* otherwise);

// `source` names the text in an error.
absl::Status ParseJson(const std::string& json, const std::string& source, google::protobuf::Message& message);

// Writes the problem to a temporary file, and runs the shell command with that file as its last argument.
absl::Status RunPeer(const std::string& command, const ProblemSpec& problem, google::protobuf::Message& answer);

}  // namespace muster
