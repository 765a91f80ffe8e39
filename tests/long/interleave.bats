#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool tune and interleave. tests/unit/rewrite.c kills them at each step.

load ../support/common
load ../support/format

@test "tune draws bars, recommends, and leaves the track as it was" {
	full_disk --interleave 6 --skew 2
	before=$(wdsim track disk 9 3)
	run -0 on_disk tune --journal journal --yes
	[[ $output == *'2:1  255 KiB/s  ###'*best*'6:1   85 KiB/s'*now* ]]
	[[ $output == *'Recommended: interleave 2, head skew 0, cylinder skew 4'* ]]
	track_is 9 3 "$before"
	[ ! -e journal ]
	same_data
	unharmed
}

@test "interleave auto sets what it measures, and keeps the data" {
	full_disk --card wd1006
	on_disk interleave auto --journal journal --yes --json |
		jq -e '.interleave == 1 and .head_skew == 1 and .tracks == 40'
	track_is 0 1 "17 $(seq -s ' ' 16)"
	same_data
	unharmed
}

@test "a track with a mark, a bad cluster or an unclean read is left alone" {
	echo 200 >bad-blocks
	dos_image dos.img -s 2 -l bad-blocks
	new_disk --image dos.img
	add_faults 'marked 2 1 5' 'burst 3 2 7 100 3' 'noid 4 0 2'
	wdsim export disk before.img
	run -3 --separate-stderr on_disk interleave 2 --journal journal --yes --json
	jq -e '[.left_alone[] | "\(.cylinder)/\(.head) \(.reason)"] ==
		["2/1 marked", "3/2 unclean", "4/0 unclean", "6/0 bad-cluster"]' <<<"$output"
	track_is 2 1 '1 7 13 2 8 14 3 9 15 4 10 16 5* 11 17 6 12'
	track_is 6 0 '1 7 13 2 8 14 3 9 15 4 10 16 5 11 17 6 12'
	track_is 6 1 '1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17 9'
	same_data
	unharmed
}

@test "a flaw in a gap stays there" {
	full_disk
	add_faults 'flaw 4 1 2935 24' 'flaw 9 3 10000 80'
	on_disk interleave 2 --journal journal --yes
	on_disk scan
	same_data
	unharmed
}

@test "another card's gaps are refused; with --force, a flaw from one loses no byte" {
	full_disk --set gap=32
	add_faults 'flaw 4 1 2955 40'
	wdsim set disk gap=13
	run -2 on_disk interleave 2 --journal journal --yes
	[[ $output == *'other gaps'* ]]
	run -2 on_disk interleave 2 --journal journal --yes
	same_data
	run -1 on_disk interleave 2 --journal journal --yes --force
	[[ $output == *'track 4/1 has a flaw'*'saved in journal.4-1.'* ]]
	[ "$(marked_slots 4 1)" = 5 ]
	run -3 on_disk interleave 2 --journal journal --yes
	wdsim export disk after.img
	cat journal.4-1.* | dd of=after.img bs=8704 seek=17 conv=notrunc
	cmp before.img after.img
	unharmed
}

@test "a geometry with too few sectors is refused" {
	wdsim create disk --geometry 10,4,26 --card wd1006-rll
	run -2 on_disk interleave 2 --journal journal --yes
	[[ $output == *'more than 17 sectors'* ]]
	unwritten
}

@test "a sector 0 that the geometry leaves out is not erased" {
	new_disk --first-sector 0
	run -2 wdtool interleave sim:disk 2 --geometry 10,4,16 --journal journal --yes
	[[ $output == *'sector 0'* ]]
	run -2 on_disk refresh --accept-loss --journal journal --yes
	[[ $output == *'sector 0'* ]]
	unwritten
}

@test "it needs --yes and a journal that is a journal, with room" {
	full_disk
	echo precious >notes
	run -2 on_disk interleave 2 --journal journal
	run -2 on_disk tune --yes
	run -2 on_disk tune --journal notes --yes
	[ "$(cat notes)" = precious ]
	run -2 on_disk tune --journal /dev/null --yes
	run ! on_disk tune --journal disk --yes
	unwritten
}

@test "a journal outlives a write fault, and goes onto no other disk" {
	full_disk
	add_faults 'writefault at 60'
	run -1 on_disk interleave 2 --journal journal --yes
	[[ $output == *'Keep journal: it holds track'* ]]
	mv disk own
	new_disk
	run -2 on_disk interleave 2 --journal journal --yes
	[[ $output == *'another disk'* ]]
	unwritten
	mv own disk
	cp journal damaged
	printf 'rot' | dd of=damaged bs=1 seek=900 conv=notrunc
	run -1 on_disk interleave 2 --journal damaged --yes
	[[ $output == *'is damaged'* ]]
	on_disk interleave 2 --journal journal --yes
	same_data
	unharmed
}

@test "over a link the guards hold, and skews are not measured" {
	dos_image before.img
	new_disk --image before.img
	link='exec:wdtool serve sim:disk --writable'
	run -2 wdtool format "$link" --geometry "$SHAPE" --yes
	[[ $output == *'vfat, label OLDFILES'* ]]
	run -0 wdtool interleave "$link" auto --geometry "$SHAPE" --journal journal --yes
	[[ $output == *'over a link'*'interleave 2, head skew 0, cylinder skew 0'* ]]
	same_data
	unharmed
}
