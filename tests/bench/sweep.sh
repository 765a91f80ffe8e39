#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The worst cases of sweep.c, which passes over a whole ST-225 in each.
set -euo pipefail
cd "$(dirname "$0")/../.."

row() {
	build/bench/sweep "$1" | awk -v job="$1" '
		{
			where = sprintf("%s, %d:1, %d us, wake-up %d us", $1, $2, $3, $4)
			if ($5 / $6 > logical) { logical = $5 / $6; at_logical = where }
			if ($5 / $7 > limit) { limit = $5 / $7; at_limit = where }
		}
		END {
			printf "| %s | %d | %+.1f%% (%s) | %+.1f%% (%s) |\n", job, NR,
				100 * logical - 100, at_logical, 100 * limit - 100, at_limit
		}'
}

echo '| Job | Cases | Worst time against logical order | Worst against the limit |'
echo '|---|---|---|---|'
row read &
writes=$(row write)
wait $!
echo "$writes"
