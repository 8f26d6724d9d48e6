#!/usr/bin/env bash
# Installs what the build needs, and builds the targets named (default: all) in build/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build
[[ -f build/build.ninja ]] || cmake -S . -B build -G Ninja --log-level=WARNING
cmake --build build --parallel "$(nproc)" --target "${@:-all}"
