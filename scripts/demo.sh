#!/usr/bin/env bash
# Builds the program, starts the service and runs a generated city through it. Arguments go to `muster demo`.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build.sh muster
exec build/bin/muster demo "$@"
