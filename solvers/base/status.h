// Early returns for absl::Status and absl::StatusOr.
#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define MUSTER_RETURN_IF_ERROR(expression)                                \
  do {                                                                    \
    if (absl::Status muster_status = (expression); !muster_status.ok()) { \
      return muster_status;                                               \
    }                                                                     \
  } while (false)

#define MUSTER_JOIN_TOKENS(a, b) a##b
#define MUSTER_UNIQUE_NAME(line) MUSTER_JOIN_TOKENS(muster_result_, line)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define MUSTER_ASSIGN_OR_RETURN(target, expression) \
  auto MUSTER_UNIQUE_NAME(__LINE__) = (expression); \
  if (!MUSTER_UNIQUE_NAME(__LINE__).ok()) {         \
    return MUSTER_UNIQUE_NAME(__LINE__).status();   \
  }                                                 \
  target = *std::move(MUSTER_UNIQUE_NAME(__LINE__))
// NOLINTEND(bugprone-macro-parentheses)
