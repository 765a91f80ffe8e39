#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Time and memory of wdtool rescue as a drive with a dead head grows. glibc's
# libmemusage gives the heap's peak, which leaves out the model's mapped file.
set -euo pipefail
shopt -s inherit_errexit
PATH=$(cd "$(dirname "$0")/../.." && pwd)/build:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
echo 'deadhead 7' >faults

echo '| Drive | Virtual s | Heap KiB |'
echo '|---|--:|--:|'
for geometry in {256,512,1024},15,17; do
	rm -f d.*
	wdsim create d.sim --geometry "$geometry" --faults faults
	LD_PRELOAD=libmemusage.so wdtool rescue sim:d.sim d.img d.map --quiet \
		--geometry "$geometry" >/dev/null 2>usage || (($? == 3))
	peak=$(grep -oP 'heap peak: \K[0-9]+' usage)
	echo "| $geometry | $(jq '.seconds | round' d.img.report.json) | $((peak / 1024)) |"
done
