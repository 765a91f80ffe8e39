#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What rescue makes of right, wrong and missing geometries, and what its checks
# cost on a sound drive, in the model's time.
set -euo pipefail

top=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$top/build:$PATH
# shellcheck source=tests/support/model.bash
. "$top/tests/support/model.bash"
# shellcheck source=tests/support/rescue.bash
. "$top/tests/support/rescue.bash"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# cost CARD [OPTION]...: the seconds of a rescue, and those outside its passes.
cost() {
	rm -f d.*
	wdsim create d.sim --drive ST-225 --card "$1" --image truth.raw
	wdtool rescue sim:d.sim d.img d.map --quiet "${@:2}" >/dev/null 2>&1
	cmp d.img truth.raw
	wdsim stats d.sim | jq -r --slurpfile report d.img.report.json \
		'.seconds, .seconds - ($report[0].passes | map(.seconds) | add)' |
		xargs printf ' %.2f s | %.2f s |'
}

row() {
	printf '| %s | %s |%s%s\n' "$1" "$2" "$(cost "$2" --drive ST-225)" "$(cost "$2")"
}

echo "| ST-225 | Card | With \`--drive\` | Of that, checks | With no geometry | Of that, checks |"
echo "|---|---|---|---|---|---|"
dos_disk 615,4,17 2>/dev/null
row DOS wd1003
row DOS wd1006
random_image truth.raw $((615 * 4 * 17))
row "No table" wd1003
row "No table" wd1006
echo
"$top/build/bench/geometry" "${CASES:-2400}"
