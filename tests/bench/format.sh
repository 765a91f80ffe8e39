#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What format, interleave and refresh cost on a modelled ST-225, and what skew gains.
set -euo pipefail

build=$(cd "$(dirname "$0")/../../build" && pwd)
PATH=$build:$build/bench:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

TRACKS=2460

new_disk() {
	wdsim create disk --drive ST-225 "$@"
}

on_disk() {
	wdtool "$1" sim:disk --drive ST-225 --json "${@:2}"
}

# turns COMMAND...: the revolutions a track that it takes. Its output is in out.
turns() {
	local before

	before=$(wdsim stats disk | jq .revolutions)
	"$@" >out 2>log || { cat log >&2; return 1; }
	wdsim stats disk | jq -e "select(.violations == 0) |
		(.revolutions - $before) / $TRACKS * 100 | round / 100"
}

# cost TITLE WORD...
cost() {
	local all pass

	all=$(turns on_disk "${@:2}" --yes)
	pass=$(jq -r "(.format_pass_us // empty) * 60 / $TRACKS / 10000 | round / 100" out)
	echo "| $1 | ${pass:--} | $all | $(jq -n "$all * $TRACKS / 360 | round / 10") |"
}

# gain CARD INTERLEAVE SKEW
gain() {
	local spacing logical ours

	new_disk --card "$1" --blank
	turns on_disk format --interleave "$2" --skew "$3" --no-verify --yes >/dev/null
	spacing=$(jq -r '"\(.interleave) | \(.head_skew), \(.cylinder_skew)"' out)
	# Each starts with the heads on cylinder 0, as after power-on.
	cp disk formatted
	logical=$(turns logical_read sim:disk 615,4,17)
	mv formatted disk
	rm -f image*
	ours=$(turns on_disk rescue image image.map)
	echo "| $1 | $spacing | $logical | $ours |"
}

echo '| Card | Job | Format pass, revolutions a track | In all | Minutes |'
echo '|---|---|---|---|---|'
for card in wd1003 wd1006; do
	new_disk --card "$card" --blank
	cost "$card | format, blank" format
	new_disk --card "$card"
	cost "$card | format, formatted" format
	new_disk --card "$card" --blank
	cost "$card | format --no-verify, blank" format --no-verify
	new_disk --card "$card"
	cost "$card | interleave, from 3 to 2" interleave 2 --journal journal
	cost "$card | refresh, nothing weak" refresh --journal journal
	cost "$card | refresh --all" refresh --all --journal journal
done

echo
echo '| Card | Interleave | Skews | Read in logical order, revolutions a track | rescue |'
echo '|---|---|---|---|---|'
gain wd1006 1 0
gain wd1006 1 auto
gain wd1003 2 0
gain wd1003 2 auto
