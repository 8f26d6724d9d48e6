#!/usr/bin/env bash
# Installs the npm packages that the tests and linters use into build/tools. The program itself needs none of them.
set -euo pipefail
cd "$(dirname "$0")/.."

# All at once, because npm removes what an install does not name.
tools=(@bufbuild/buf@1.57.0 @eslint/js@9.39.5 eslint@9.39.5 globals@17.15.0 playwright-core@1.66.1 typescript@5.9.3)
[[ $(cat build/tools/installed 2>/dev/null) != "${tools[*]}" ]] || exit 0
npm install --silent --no-save --no-package-lock --prefix build/tools "${tools[@]}"
echo "${tools[*]}" >build/tools/installed
