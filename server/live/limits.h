#pragma once

#include <cstddef>

namespace muster {

// What bounds the server's memory. Each is for one instance.
struct Limits {
  size_t queued_changes = 10'000;
  size_t request_ids = 10'000;
  // The updates kept for subscribers that resume or lag.
  size_t history_updates = 4096;
  size_t history_bytes = size_t{4} << 20;
};

}  // namespace muster
