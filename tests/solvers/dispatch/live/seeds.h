#pragma once

#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <vector>

namespace muster {

// The first `usual` seeds, or with MUSTER_SEEDS=first-last in the environment, those.
inline std::vector<uint64_t> Seeds(uint64_t usual) {
  uint64_t first = 0;
  uint64_t last = usual - 1;
  if (char* text = std::getenv("MUSTER_SEEDS")) {
    first = std::strtoull(text, &text, 10);
    last = *text == '-' ? std::strtoull(text + 1, nullptr, 10) : first;
  }
  std::vector<uint64_t> seeds(last - first + 1);
  std::iota(seeds.begin(), seeds.end(), first);
  return seeds;
}

}  // namespace muster
