#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What needs no drive: merge, accepting probable sectors, verify and its drawing.

load ../support/common

G=(--geometry '6,2,17')

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	random_image truth.raw 204
}

# rescued NAME FAULTS [OPTION]...: NAME.img, from a drive that is gone afterwards.
rescued() {
	tr ';' '\n' <<<"$2" >faults
	wdsim create d.sim "${G[@]}" --image truth.raw --faults faults
	wdtool rescue sim:d.sim "$1.img" "$1.map" "${G[@]}" --quiet --retries 3 "${@:3}" \
		>"$1.log" || (($? == 3))
	rm d.sim
}

# sector LBA FILTER: it is true of that sector in a.img's report.
sector() {
	jq -e ".sectors[] | select(.lba == $1) | $2" a.img.report.json
}

# refused TEXT WORD...: merge says TEXT, and no file changes.
refused() {
	local before

	before=$(cksum ./[ab].*)
	run -2 wdtool merge "${@:2}"
	[[ $output == *"$1"* ]]
	[ "$before" = "$(cksum ./[ab].*)" ]
}

@test "merge fills the holes, with their grades, and keeps the record of both" {
	rescued a 'noid 1 0 1;burst 2 0 1 100 60;burst 3 0 1 100 3' --note side=up
	rescued b 'noid 0 1 1;burst 2 0 1 100 3' --note side=down
	cksum b.* >sums
	run -0 wdtool merge a.img a.map b.img b.map
	[[ $output == *'Added 2: 204 of 204'* ]]
	cmp a.img truth.raw
	cksum b.* | cmp - sums
	sector 68 '.grade == "corrected" and .burst_bits == 3'
	sector 102 '.grade == "verified"'
	jq -e '.notes.side == "up" and (.runs | length) == 2 and (.runs[1] |
		.identity == "same" and .merged.runs[0].notes.side == "down")' a.img.report.json
	wdtool verify a.img
}

@test "readings that mend a sector in neither rescue do so together" {
	rescued a 'burst 1 0 1 100 60'
	rescued b 'burst 1 0 1 900 60'
	rescued c 'burst 1 0 1 2000 60'
	run -3 wdtool merge a.img a.map b.img b.map
	run -0 wdtool merge a.img a.map c.img c.map
	cmp a.img truth.raw
}

@test "a copy of a rescue adds no votes to it" {
	local suffix

	rescued a 'burst 1 0 1 100 60'
	for suffix in img map img.readings; do
		cp a.$suffix b.$suffix
	done
	run -3 wdtool merge a.img a.map b.img b.map
	cmp a.img.readings b.img.readings
}

@test "ddrescue's files can be on either side, and a longer rescue extends a shorter" {
	rescued a '' --cylinders 0-2
	head -c $((150 * 512)) truth.raw >b.img
	printf '0 + 1\n0 76800 +\n76800 27648 -\n' >b.map
	run -3 wdtool merge a.img a.map b.img b.map --json
	jq -e '.counts | .verified == 102 and .inherited == 48' <<<"$output"
	rescued c ''
	run -0 wdtool merge b.img b.map c.img c.map
	cmp b.img truth.raw

	G=(--geometry '3,2,17')
	head -c $((102 * 512)) c.img >truth.raw
	rescued short ''
	run -0 wdtool merge short.img short.map c.img c.map
	cmp short.img c.img
}

@test "another drive, another geometry, itself and a changed image are refused" {
	rescued a 'noid 1 0 1'
	refused 'are the same file' a.img a.map a.img a.map
	refused 'needs OTHER-IMAGE' a.img a.map
	printf x | dd of=truth.raw seek=150 conv=notrunc status=none
	rescued b ''
	refused 'differ in 1 saved sector, from sector 150 on' a.img a.map b.img b.map
	cp a.img before
	run -0 wdtool merge a.img a.map b.img b.map --force
	cmp -i $((35 * 512)) a.img before
	jq -e '.runs[-1].identity == "different"' a.img.report.json

	rm b.*
	G=(--geometry '3,4,17')
	rescued b ''
	refused 'not of one drive' a.img a.map b.img b.map
	printf x | dd of=a.img conv=notrunc status=none
	refused 'a.img has changed since' a.img a.map --accept-probable
}

@test "rescues with nothing in common are joined with a warning" {
	rescued a '' --heads 0
	rescued b '' --heads 1
	run -0 wdtool merge a.img a.map b.img b.map
	[[ $output == *'nothing shows that they are of one drive'* ]]
	cmp a.img truth.raw
}

@test "probable sectors are accepted, and the surface drawn, without the drive" {
	rescued a 'burst 1 0 1 100 9' --svg first.svg
	wdtool verify a.img --svg again.svg
	cmp first.svg again.svg
	grep -x '  wdtool merge a.img a.map --accept-probable' a.log
	run -0 wdtool merge a.img a.map --accept-probable
	cmp a.img truth.raw
	sector 34 '.grade == "probable" and .saved'
}

@test "verify tells a changed image, a partial one, and a missing hash" {
	rescued a 'noid 1 0 1'
	run -0 wdtool verify a.img
	[[ $output == *'did not get 1 of its 204 sectors'* ]]
	printf x | dd of=a.img seek=203 conv=notrunc status=none
	run -3 wdtool verify a.img --json
	jq -e '.matches == false and .sha256 != .recorded' <<<"$output"
	echo '{"state": "running", "sha256": null}' >a.img.report.json
	run -2 wdtool verify a.img
	[[ $output == *'running, or was killed'* ]]
	run -2 wdtool verify truth.raw
}
