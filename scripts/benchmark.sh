#!/usr/bin/env bash
# Installs what the benchmarks need, builds them, and runs those named (default: all).
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh benchmark
scripts/build.sh muster_benchmark
build/bin/muster_benchmark "${@:-all}"
