#!/usr/bin/env bash
# Runs clang-tidy on a configured and built tree: on every folder, or on those whose name holds one of the arguments
# (such as solvers-deadline).
set -euo pipefail
cd "$(dirname "$0")/.."

patterns=()
for word in "${@:-}"; do patterns+=(-e "/unity_[^/]*${word}[^/]*$"); done
grep -o '"file": ".*/Unity/unity_.*\.cxx"' build/compile_commands.json | cut -d'"' -f4 | sort -u | grep "${patterns[@]}" |
  xargs -P "$(nproc)" -n 1 clang-tidy -p build --quiet --config-file=.clang-tidy \
    --extra-arg=-Wno-unknown-warning-option 2>&1 | { grep -v 'warnings\? generated\.$' || true; }
