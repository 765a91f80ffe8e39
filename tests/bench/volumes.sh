#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The files that come out of damaged volumes exactly, beside other readers.
set -euo pipefail
shopt -s inherit_errexit
root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$root/build:$root/build/bench:$PATH
# shellcheck source=tests/support/volumes.bash
. "$root/tests/support/volumes.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

all_trials rivals >trials
echo '| Volume | Damage | Trials | files | mend, mtools | mtools | tsk_recover |'
echo '|---|---|--:|--:|--:|--:|--:|'
awk '{
	row = ($1 == "fat" ? "FAT" : $1 == "ext2" ? $1 : "other Unix") " | " $2
	if (!count[row]++)
		rows[++nr_rows] = row
	for (i = 3; i <= 7; i++)
		sum[row, i] += $i
	if ($6 > $4 || $7 > $4)
		beaten = beaten " " $1 ":" $8
}
END {
	for (n = 1; n <= nr_rows; n++) {
		printf "| %s | %d |", rows[n], count[rows[n]]
		for (i = 4; i <= 7; i++)
			if (sum[rows[n], i] < 0)
				printf " |"
			else
				printf " %.1f%% |", 100 * sum[rows[n], i] / sum[rows[n], 3]
		print ""
	}
	printf "\n%d trials, with no false claim. Another reader got more in:%s\n",
		NR, beaten ? beaten : " none"
}' trials
