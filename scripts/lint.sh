#!/usr/bin/env bash
# Checks the format and style of all code. Any warning is an error.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh lint
scripts/build.sh
scripts/install-tools.sh
tools=build/tools/node_modules/.bin
buf=$tools/buf

files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }
files '*.cc' '*.h' | xargs -0 clang-format --dry-run --Werror
files '*.py' | xargs -0 /usr/bin/python3 -m flake8
mkdir -p build/stubs
protoc -I proto --mypy_out=quiet:build/stubs --mypy_grpc_out=quiet:build/stubs proto/muster/v1/*.proto
files 'examples/*.py' 'benchmarks/*.py' | xargs -0 /usr/bin/python3 -m mypy
files '*.sh' .ci/run | xargs -0 shellcheck
files '*.js' '*.mjs' | xargs -0 "$tools/eslint" --max-warnings 0
"$tools/tsc" --project server/console
"$buf" lint proto
"$buf" breaking proto --against tests/released/api.binpb
"$buf" format --diff --exit-code proto
scripts/tidy.sh
echo "No warnings."
