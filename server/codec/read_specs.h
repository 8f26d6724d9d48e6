// Turns the messages that describe a problem into the model's types, checking each field on the way.
#pragma once

#include "absl/status/statusor.h"
#include "muster/v1/problem.pb.h"
#include "server/codec/fields.h"
#include "solvers/problem/specs.h"

namespace muster {

// These leave a fault in `reader`.
AgentSpec ReadAgent(const v1::Agent& agent, Dialect dialect, FieldReader& reader);
TaskSpec ReadTask(const v1::Task& task, Dialect dialect, FieldReader& reader);
std::vector<RouteSpec> ReadRoutes(const google::protobuf::RepeatedPtrField<v1::Route>& routes, Dialect dialect,
                                  FieldReader& reader);
GroupSpec ReadGroup(const v1::Group& group, Dialect dialect, FieldReader& reader);

absl::StatusOr<Config> ReadConfig(const v1::Config& config);

// What depends on other items, such as duplicate ids, is checked when the problem is given to an Engine.
absl::StatusOr<ProblemSpec> ReadProblem(const v1::Problem& problem, size_t max_id_bytes = Dialect::kAnyIdLength);

}  // namespace muster
