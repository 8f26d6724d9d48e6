#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing for each purpose named. `--list PURPOSE` prints them instead.
set -euo pipefail

declare -A packages=(
  [build]="g++ cmake ninja-build pkg-config ccache mold
           libabsl-dev libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc
           prometheus-cpp-dev libcivetweb-dev libcurl4-openssl-dev libpq-dev libsqlite3-dev libssl-dev zlib1g-dev
           libboost-dev libhwy-dev libcli11-dev libcpp-httplib-dev libgtest-dev libgmock-dev"
  [test]="python3 python3-grpcio python3-protobuf python3-pytest prometheus coinor-cbc openssl postgresql chromium"
  [package]="dpkg-dev file python3-yaml unzip"
  [run]="ca-certificates libabsl20220623 libcpp-httplib0.11 libgrpc++1.51 libgrpc29 libhwy1 libpq5
         libprometheus-cpp-core1.0 libprotobuf32 libsqlite3-0 libssl3 zlib1g"
  [benchmark]="python3-scipy"
  [bootstrap]="debootstrap"
  [fuzz]="clang libclang-rt-14-dev"
  [lint]="git clang-format clang-tidy flake8 mypy mypy-protobuf python3-typeshed shellcheck"
)

if [[ ${1:-} == --list ]]; then
  xargs -n 1 <<<"${packages[$2]}"
  exit
fi

missing=()
for purpose in "$@"; do
  for package in ${packages[$purpose]:?is none of ${!packages[*]}}; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  # Node.js often comes from elsewhere than Debian.
  if [[ $purpose == lint || $purpose == test ]] && ! command -v npm >/dev/null; then missing+=(npm); fi
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
