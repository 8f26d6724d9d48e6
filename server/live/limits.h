#pragma once

#include <cstddef>

#include "solvers/problem/footprint.h"

namespace muster {

// What bounds the server's memory and work. docs/operations.md says what each is for.
struct Limits {
  // For one request.
  size_t message_bytes = size_t{128} << 20;
  size_t message_items = 5'000'000;
  size_t id_bytes = 256;
  size_t batch_changes = 200'000;

  // For one instance.
  ProblemLimits problem = {.agents = 100'000,
                           .tasks = 1'000'000,
                           .candidate_pairs = 30'000'000,
                           .value_entries = 30'000'000,
                           .clock_step = size_t{366} * 86400,
                           .travel_entries = 4'000'000};
  size_t repair_work = 5'000'000'000;
  size_t queued_changes = 10'000;
  size_t request_ids = 10'000;
  size_t history_updates = 4096;
  size_t history_bytes = size_t{4} << 20;

  // For the server.
  size_t instances = 10'000;
  size_t subscribers = 10'000;
  size_t previews = 8;
  size_t queued_bytes = size_t{512} << 20;
  size_t metric_series = 20'000;
};

}  // namespace muster
