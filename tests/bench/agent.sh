#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Rescues of an ST-225 through wdagent, in the virtual time of tests/bench/pc86.c.
set -euo pipefail

ROOT=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/link.bash
. "$ROOT/tests/support/link.bash"
# shellcheck source=tests/support/agent.bash
. "$ROOT/tests/support/agent.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# rescue_seconds CPU WAY RAW: fails if the image is wrong.
rescue_seconds() {
	rm -f d.*
	"$ROOT/build/wdsim" create d.sim --drive ST-225 --image "$3" &&
		"$ROOT/build/wdtool" rescue "$(pc86 "$1" "$2")" d.img d.map \
			--drive ST-225 &>rescue.log &&
		cmp "$3" d.img && pc86_is_content && jq '.seconds | round' pc.json
}

row() {
	local random half

	random=$(rescue_seconds "$2" "$3" random.raw)
	half=$(rescue_seconds "$2" "$3" dos.raw)
	echo "| $1 | $random | $(line_share "$random")% | $half |" \
		"$(((half * 100 + random / 2) / random))% |"
}

noise_bytes $((ST225_SECTORS * 512)) >random.raw
half_empty_dos dos.raw

echo "| ST-225 at 115,200 baud | Random data, seconds | Share of the line's rate" \
	"| Half-empty DOS disk, seconds | Time against random data |"
echo "|---|---|---|---|---|"
row "6 MHz 286, task file" 286 at
row "4.77 MHz 8088, BIOS" 8088 xt
