#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a rescue costs a damaged ST-225 on the model, beside the released wdtool
# on the model of its own commit. Fails if a bound is missed.
set -euo pipefail
shopt -s inherit_errexit

ROOT=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/rescue.bash
. "$ROOT/tests/support/rescue.bash"
# shellcheck source=tests/support/released.bash
. "$ROOT/tests/support/released.bash"

# measure BUILD: prints sectors saved, seconds and seeks.
measure() {
	local PATH=$1:$PATH

	rm -f d.*
	wdsim create d.sim --drive ST-225 --image truth.raw --faults faults
	wdtool rescue sim:d.sim d.img d.map --drive ST-225 --quiet >/dev/null ||
		(($? == 3))
	[ -z "$(wrong_sectors)" ]
	echo "$(map_sectors + | wc -l)" \
		"$(wdsim stats d.sim | jq -r '"\(.seconds | round) \(.seeks)"')"
}

# row TITLE MOST_SECONDS <FAULTS
row() {
	local today before saved seconds seeks

	cat >faults
	today=$(measure "$ROOT/build")
	before=$(measure "$OLD")
	echo "| $1 | ${today// / | } | ${before// / | } |"
	read -r saved seconds seeks <<<"$today"
	if ((saved < ${before%% *} || seconds > $2 || seeks > 4000)); then
		echo "$1: fewer sectors than the release, or over $2 s or 4000 seeks" >&2
		return 1
	fi
}

build_release
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
head -c $((41820 * 512)) /dev/urandom >truth.raw

echo "| ST-225 | Saved | Seconds | Seeks | $RELEASE: saved | Seconds | Seeks |"
echo '|---|--:|--:|--:|--:|--:|--:|'
row 'Sound' 100 </dev/null
row 'Dead head' 180 <<<'deadhead 2'
printf 'weak %s 24 0.25\n' {100..249}\ 1\ {1..8} |
	row '1,200 weak sectors, eight to a track' 200
printf 'nodam %s\n' {128..255}\ {0..3}\ {1..17} |
	row '128 cylinders without data marks' 600
