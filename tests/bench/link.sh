#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Rescues of an ST-225 over a serial line, in the model's time.
set -euo pipefail

ROOT=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/link.bash
. "$ROOT/tests/support/link.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

row() {
	local seconds

	seconds=$(line_seconds "${@:2}")
	: "${first:=$seconds}"
	echo "| $1 | $seconds | $(line_share "$seconds")% |" \
		"$(((seconds * 100 + first / 2) / first))% |"
}

noise_bytes $((ST225_SECTORS * 512)) >random.raw
half_empty_dos dos.raw

echo "| ST-225 at 115,200 baud | Seconds | Share of the line's rate | Time against the first |"
echo "|---|---|---|---|"
row "Random data" random.raw
row "Half-empty DOS disk" dos.raw
row "Random data, drive and line taking turns" random.raw 0 in-turn
row "Random data, 1 byte in 10,000 spoilt" random.raw 10000
row "Random data, 1 byte in 1,000 spoilt" random.raw 1000
row "Random data, far UART with no FIFO" random.raw no-fifo
