#!/usr/bin/env bash
# Builds everything and runs every test: GoogleTest programs, then the end-to-end tests of the real program,
# then those of its console in a browser.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build test package
scripts/build.sh
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error | grep -Ev '^ *(Start|[0-9/]+ Test .* Passed)'
# Debian's Python, which is the one that has Debian's gRPC.
/usr/bin/python3 -m pytest -q -p no:cacheprovider tests/e2e
scripts/install-tools.sh
node --test tests/console/console.test.mjs
