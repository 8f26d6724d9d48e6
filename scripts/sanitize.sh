#!/usr/bin/env bash
# scripts/sanitize.sh asan runs all tests under AddressSanitizer with UBSan; scripts/sanitize.sh tsan runs the server's
# under ThreadSanitizer.
set -euo pipefail
cd "$(dirname "$0")/.."

preset=${1:?asan or tsan}
scripts/install-packages.sh build test package
cmake --preset "$preset" --log-level=WARNING
cmake --build --preset "$preset" --parallel "$(nproc)"
export MUSTER_PROGRAM=$PWD/build-$preset/bin/muster
export TSAN_OPTIONS="halt_on_error=1 suppressions=$PWD/tests/sanitizers/tsan.supp"
pytest=(/usr/bin/python3 -m pytest -q -p no:cacheprovider)
if [[ $preset == tsan ]]; then
  build-tsan/bin/server_test --gtest_brief=1
  "${pytest[@]}" tests/e2e/test_{access,cluster,console,controls,crashes,dispatch,instances,limits,operations,storage,watch}.py
else
  ctest --test-dir build-asan --parallel "$(nproc)" --output-on-failure --no-tests=error | tail -n 50
  # An installation's libraries would need the sanitizers in the program that links them.
  "${pytest[@]}" tests/e2e --ignore tests/e2e/test_install.py
fi
