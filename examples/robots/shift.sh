#!/usr/bin/env bash
# A fleet manager's calls over a few minutes in a warehouse. MUSTER_SERVER names the server.
set -euo pipefail

muster create warehouse "$(dirname "$0")/warehouse.json"
trap 'muster delete warehouse' EXIT
muster allocation warehouse

# An urgent order comes while robot-1 has a tote on board, which it has to put down first.
muster advance warehouse --by 30s
muster add task warehouse rush-1 --xy 30,10 --duration 5s --load 1 --tier 1 \
  --drop-off-xy 20,0 --drop-off-duration 5s
muster explain task warehouse rush-1

# robot-1 then goes to charge, and robot-2 takes over its work.
muster advance warehouse --to 100
muster update agent warehouse robot-1 --unavailable yes
muster allocation warehouse --csv
