#!/usr/bin/env bash
# scripts/fuzz.sh [SECONDS [TARGET...]] runs each libFuzzer target (default: all) for that long (default 120). Inputs are
# kept in build-fuzz/corpus, and one that finds a fault is left in build-fuzz. Once the fault is fixed, move it to
# tests/fuzz/findings/TARGET, where it is a test.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-120}
scripts/install-packages.sh build test fuzz
cmake --preset fuzz --log-level=WARNING
cmake --build --preset fuzz --parallel "$(nproc)"
cd build-fuzz
/usr/bin/python3 ../tests/fuzz/seeds.py corpus
targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(bin/muster_fuzz 2>/dev/null)
for target in "${targets[@]}"; do
  mkdir -p "corpus/$target"
  MUSTER_FUZZ_TARGET=$target bin/muster_fuzz "corpus/$target" -max_total_time="$seconds" -max_len=2000 -len_control=0 \
    -timeout=30 -artifact_prefix="$target-" 2>"$target.log" || { tail -n 60 "$target.log"; exit 1; }
  echo "$target: $(tail -n 1 "$target.log")"
done
