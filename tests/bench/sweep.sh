#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The worst cases of sweep.c, which passes over a whole ST-225 in each.
set -euo pipefail
cd "$(dirname "$0")/../.."

row() {
	build/bench/sweep "$1" | awk -v job="$1" -f tests/bench/sweep-worst.awk
}

echo '| Job | Cases | Worst time against logical order | Worst against the limit |'
echo '|---|---|---|---|'
row read &
writes=$(row write)
wait $!
echo "$writes"
