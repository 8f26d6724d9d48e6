#!/usr/bin/env bash
# tests/support/postgres.sh FOLDER becomes a PostgreSQL server that keeps its data and its only socket in FOLDER, for
# postgres://muster@/postgres?host=FOLDER. It ends with SIGINT, or with the process that started it.
# It does not sync, as the tests end processes and not the machine; any further arguments go to `postgres`.
set -euo pipefail

folder=${1:?a folder}
programs=$(pg_config --bindir)
[[ -x $programs/postgres ]] || { echo "PostgreSQL is missing: run scripts/install-packages.sh test" >&2 && exit 1; }
run=(setpriv --pdeathsig QUIT)
if ((EUID == 0)); then
  chown nobody "$folder"
  run+=(--reuid nobody --regid nogroup --clear-groups)
fi
cd "$folder"
[[ -d data ]] || "${run[@]}" "$programs/initdb" -D data -U muster --auth trust --no-locale -E UTF8 --no-sync >/dev/null
exec "${run[@]}" "$programs/postgres" -D data -k "$folder" -c listen_addresses= -c fsync=off "${@:2}" 2>>log
