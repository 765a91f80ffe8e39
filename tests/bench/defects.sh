#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The label and FAT readers as their input grows, and a scan's virtual time.
set -euo pipefail

build=$(cd "$(dirname "$0")/../../build" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# scan NAME FAULTS [OPTION...]
scan() {
	local name=$1 status=0

	echo "$2" >"$work/faults"
	shift 2
	"$build/wdsim" create "$work/d.sim" --drive ST-225 --faults "$work/faults"
	"$build/wdtool" scan "sim:$work/d.sim" --drive ST-225 --json "$@" \
		>"$work/out" 2>"$work/log" || status=$?
	[ $status = 0 ] || [ $status = 3 ]
	jq -r --arg name "$name" '"| \($name) | \(.seconds) | \(.totals |
		"\(.good) | \(.bad) | \(.skipped)") |"' "$work/out"
}

"$build/bench/defects"
echo
echo '| Scan of an ST-225 at 3:1 | Virtual s | Good | Bad | Skipped |'
echo '|---|---:|---:|---:|---:|'
scan 'Healthy' ''
scan 'A dead head' 'deadhead 2'
scan 'The same, --thorough' 'deadhead 2' --thorough
scan 'A head with IDs but no good data' "$(printf 'burst %s 0 99\n' {0..614}\ 2\ {1..17})"
