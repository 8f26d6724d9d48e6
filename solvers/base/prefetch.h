// A change touches a few dozen items that lie far apart in memory. Asking for them all at once is quicker than waiting
// for each in turn, the more so the larger the problem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace muster {

template <typename Item>
void Prefetch(std::span<const Item> items) {
  constexpr size_t kCacheLine = 64;
  constexpr size_t kMaxBytes = 1024;
  const std::span<const std::byte> bytes = std::as_bytes(items);
  for (size_t at = 0; at < std::min(bytes.size(), kMaxBytes); at += kCacheLine) __builtin_prefetch(&bytes[at]);
  if (!bytes.empty()) __builtin_prefetch(&bytes.back());
  asm volatile("");  // Or GCC takes this for a function without effect, and drops its calls.
}

// As many of the keys as are worth it: the items of more would push each other out of the cache.
template <typename Key>
std::span<const Key> FewOf(std::span<const Key> keys) {
  constexpr size_t kMax = 256;
  return keys.first(std::min(keys.size(), kMax));
}

// `items` is an IndexMap or a Roster.
template <typename Items, typename Key>
void Prefetch(const Items& items, std::span<const Key> keys) {
  for (const Key key : FewOf(keys)) Prefetch(std::span(&items[key], 1));
}

}  // namespace muster
