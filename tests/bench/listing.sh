#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Time and memory of wdtool files as a volume grows. glibc's libmemusage gives
# the heap's peak.
set -euo pipefail
shopt -s inherit_errexit
root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$root/build:$root/build/bench:$PATH
# shellcheck source=tests/support/volumes.bash
. "$root/tests/support/volumes.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# measure NAME [OPTION]...: list disk.img; the least CPU time of three runs.
measure() {
	local TIMEFORMAT='%3U %3S' ms peak

	ms=$(for _ in 1 2 3; do
		time wdtool files disk.img --json "${@:2}" >list || (($? == 3))
	done 2>&1 | awk '{ print 1000 * ($1 + $2) }' | sort -n | sed -n 1p)
	LD_PRELOAD=libmemusage.so wdtool files disk.img --json "${@:2}" \
		>list 2>usage || (($? == 3))
	peak=$(grep -oP 'heap peak: \K[0-9]+' usage)
	echo "| $1 | $(($(stat -c %s disk.img) / 1000000)) | $(jq '.files | length' list) | $ms | $((peak / 1024)) |"
}

echo '| Volume | MB | Names | CPU ms | Heap KiB |'
echo '|---|--:|--:|--:|--:|'
for kind in fat xenix ext2; do
	for scale in 1 6; do
		tree_disk $kind $((767 * scale)) directories 1 $((5000 * scale))
		measure "$kind, all directories"
	done
done
tree_disk fat 4602 dos 1 6000
measure 'fat, with files'
lose disk.img 0 "$START"
measure 'the same, without table and boot sector' --map lost.map
