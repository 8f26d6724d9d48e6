#include "solvers/base/assert.h"

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace muster::internal {
namespace {

bool AreAssertionsAskedFor() noexcept {
#ifdef NDEBUG
  const char* setting = std::getenv("MUSTER_ASSERTIONS");
  return setting != nullptr && std::string_view(setting) == "1";
#else
  return true;
#endif
}

}  // namespace

bool assertions_enabled = AreAssertionsAskedFor();

void FailAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace muster::internal
