// MUSTER_ASSERT(condition) states an invariant or a precondition. A false one prints its place and aborts.
//
// Assertions are checked in a build without NDEBUG, in the tests, and in any build that runs with MUSTER_ASSERTIONS=1
// in its environment. Otherwise the condition is not evaluated, so it must have no side effects.
#pragma once

namespace muster {

namespace internal {
extern bool assertions_enabled;
[[noreturn]] void FailAssertion(const char* condition, const char* file, int line);
}  // namespace internal

inline bool AssertionsEnabled() { return internal::assertions_enabled; }
// Call before any other thread starts.
inline void EnableAssertions() { internal::assertions_enabled = true; }

}  // namespace muster

// NOLINTBEGIN(readability-simplify-boolean-expr): the condition stays as it was written.
#define MUSTER_ASSERT(condition)                                           \
  (__builtin_expect(::muster::AssertionsEnabled(), 0) && !(condition)      \
       ? ::muster::internal::FailAssertion(#condition, __FILE__, __LINE__) \
       : void())
// NOLINTEND(readability-simplify-boolean-expr)
