#!/usr/bin/env bash
# The world's land-use emissions, 1701-2015, with the default parameters, beside the Global Carbon Budget's three models.
# Usage: run.sh DATA_DIR OUTPUT_DIR, where DATA_DIR has the folders bookkeeping and published.
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" bookkeeping "$@"
mkdir -p "$project"

streamcarbon bookkeep "$data/luh1_9regions_transitions.csv" --areas "$data/luh1_9regions_area1700.csv" \
  --pfts "$(dirname "$0")/pfts.csv" --unit area=Mha --unit carbon=PgC --format csv >"$project/emissions.csv"

# Means by decade, in PgC a year, over the years that both tables have.
LC_ALL=C awk -F, '
  FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
  NR == FNR { ours[$1] = $column["land_use_mgc"] / 1e9; next }
  $1 >= 1960 && $1 in ours {
    d = int($1 / 10) * 10; n[d]++; last[d] = $1
    a[d] += ours[$1]; b[d] += $column["blue_net"]; o[d] += $column["oscar_net"]; h[d] += $column["hn_net"]
  }
  END {
    print "PgC a year  ours  BLUE  OSCAR  H&N"
    for (d = 1960; d in n; d += 10) printf "%d-%d   %.2f  %.2f  %.2f   %.2f\n", d, last[d], a[d] / n[d], b[d] / n[d], o[d] / n[d], h[d] / n[d]
  }' "$project/emissions.csv" "$data/../published/gcb2021_budget.csv"
