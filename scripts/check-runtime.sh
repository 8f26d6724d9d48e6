#!/usr/bin/env bash
# Checks the image's runtime packages without Docker: the installed program has to run, as the image's user, in a minimal
# Debian 12 that holds only those. It needs root, for debootstrap and chroot. An argument names another Debian mirror.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh bootstrap
scripts/build.sh muster
root=$PWD/build/runtime-root
rm -rf "$root"
debootstrap --variant=minbase --include="$(scripts/install-packages.sh --list run | paste -sd,)" bookworm "$root" "$@" \
  >build/debootstrap.log
cmake --install build --component program --strip --prefix "$root/usr/local"
install -d -o 10001 -g 10001 "$root/var/lib/muster"

inside=(chroot --userspec=10001:10001 "$root" env --chdir=/var/lib/muster --ignore-environment PATH=/usr/local/bin)
"${inside[@]}" muster demo | tail -n 3
"${inside[@]}" muster serve --listen 127.0.0.1:0 --http 127.0.0.1:0 2>"$root/serve.log" &
server=$!
trap 'kill "$server"' EXIT
until address=$(grep -oP '"grpc": ?"\K[^"]+' "$root/serve.log"); do
  kill -0 "$server"
  sleep 0.1
done
"${inside[@]}" muster health --server "$address"
"${inside[@]}" muster create city --model deadline --server "$address"
