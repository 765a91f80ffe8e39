#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool refresh. tests/bench/strays.c kills it, on drives that mis-seek.

load ../support/common
load ../support/format

refresh() {
	on_disk refresh --journal journal --yes "$@"
}

# A volume with DATA.BIN on cylinders 1 to 6, among others.
disk_with_a_file() {
	dos_image before.img
	random_image data.bin 480
	MTOOLS_SKIP_CHECK=1 mcopy -i before.img@@8704 data.bin ::DATA.BIN
	new_disk --image before.img "$@"
}

tables() {
	local track

	for track in {0..9}\ {0..3}; do
		# shellcheck disable=SC2086
		wdsim track disk $track
	done
}

@test "a fading track is cured, in its order, and the others are not written" {
	for card in wd1002 wd1003 wd1006; do
		full_disk --card "$card" --skew 3
		add_faults 'fading 2 1 0.4' 'fading 7 3 0.25'
		before=$(tables)
		refresh --json | jq -e '.weak == 2 and .rewritten == 2 and .marked == []'
		[ "$(sim_stat disk formats)" = 2 ]
		[ "$(tables)" = "$before" ]
		refresh --json | jq -e '.weak == 0 and .rewritten == 0'
		[ ! -e journal ]
		same_data
		unharmed
	done
}

@test "--all keeps every order and every mark, even beside the index" {
	for card in wd1002 wd1003 wd1006; do
		full_disk --card "$card" --interleave 2 --skew 4
		add_faults 'marked 0 0 9' 'marked 0 1 3' 'marked 5 2 7' 'marked 5 2 8'
		before=$(tables)
		refresh --all --json | jq -e '.rewritten == 40 and .left_alone == []'
		[ "$(tables)" = "$before" ]
		# FORMAT fills a marked sector with zeros, which no card will read.
		for lba in 8 19 380 381; do
			dd if=/dev/zero of=before.img seek="$lba" count=1 conv=notrunc
		done
		same_data
		unharmed
	done
}

@test "a range leaves the weak tracks outside it alone" {
	full_disk
	add_faults 'burst 1 3 2 80 3' 'burst 2 0 2 80 3' 'burst 4 1 2 80 3'
	refresh --from 2 --to 4,0 --json | jq -e '.tracks == 9 and .rewritten == 1'
	refresh --json | jq -e '.rewritten == 2'
	same_data
}

@test "a corrected sector's raw reading is in the log" {
	full_disk
	add_faults 'burst 3 2 7 800 1'
	run -0 refresh
	[[ $output == *'1 sector written back as corrected'*journal.log* ]]
	same_data
	jq -e '[.cylinder, .head, .sector, .grade, (.check | length)] ==
		[3, 2, 7, "corrected", 8]' journal.log
	[ "$(jq -r .data journal.log)" = \
		"$(od -An -v -tx1 -j $(((14 * 17 + 6) * 512)) -N 512 before.img | tr -d ' \n')" ]
	# Bit 800 is the top one of byte 100.
	jq -e '.raw != .data and .raw[:200] == .data[:200] and
		.raw[201:] == .data[201:]' journal.log
}

@test "a sector that does not hold is marked, and its file is named" {
	disk_with_a_file --interleave 1
	add_faults 'flaw 4 1 3300 3'
	run -3 refresh
	[[ $output == *'Marked bad: cylinder 4, head 1, sector 6: partition 1, /DATA.BIN'* ]]
	[ "$(marked_slots 4 1)" = 5 ]
	cmp journal.4-1.* <(dd if=before.img bs=8704 skip=17 count=1 status=none)
	refresh
	unharmed
}

@test "a flaw under a FAT is reported, but the sector keeps its data" {
	disk_with_a_file --interleave 1
	add_faults 'flaw 0 1 900 3'
	run -3 --separate-stderr refresh --json
	jq -e '.spared == 1 and .marked == []' <<<"$output"
	[ -z "$(marked_slots 0 1)" ]
	wdtool rescue sim:disk --geometry "$SHAPE" after.img after.map
	cmp before.img after.img
}

@test "a track with an unrecovered sector is left alone unless asked" {
	disk_with_a_file
	add_faults 'burst 3 0 5 100 300'
	run -3 --separate-stderr refresh --all --from 3,0 --to 3,0 --json
	jq -e '.left_alone == [{cylinder: 3, head: 0, reason: "unrecovered"}]' <<<"$output"
	unwritten
	run -3 --separate-stderr refresh --accept-loss --json
	jq -e '.marked == [{cylinder: 3, head: 0, sector: 5, partition: 1,
		path: "/DATA.BIN"}]' <<<"$output"
	jq -e '.grade == "unrecovered" and (.raw | length) == 1024' journal.log
	[ "$(marked_slots 3 0)" = 12 ]
	unharmed
}

@test "no loss is accepted while seeks fail" {
	full_disk
	add_faults 'burst 3 0 5 100 300' 'misseek 0.1'
	run -3 --separate-stderr refresh --accept-loss --json
	jq -e '[.left_alone[].reason] == ["bad-seeks"]' <<<"$output"
	unwritten
}

@test "it needs --yes, a journal, and a log that is none of its other files" {
	full_disk
	add_faults 'burst 3 2 7 800 1'
	run -2 on_disk refresh --journal journal
	run -2 on_disk refresh --yes
	run -2 refresh --log journal
	run -2 refresh --log disk
	run -2 refresh --log before.img
	unwritten
}

@test "it works over a link" {
	full_disk --skew 2
	add_faults 'fading 2 1 0.3'
	before=$(tables)
	wdtool refresh 'exec:wdtool serve sim:disk --writable' --geometry "$SHAPE" \
		--journal journal --yes --json | jq -e '.rewritten == 1'
	[ "$(tables)" = "$before" ]
	same_data
	unharmed
}

@test "too few sectors are refused, although no track is weak" {
	full_disk
	SHAPE=10,4,16 run -2 refresh
	[[ $output == *'more than 16 sectors'* ]]
	[ ! -e journal ]
	[ "$(sim_stat disk writes)" = 0 ]
}
