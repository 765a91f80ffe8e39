#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool format: tables, marks and verification.

load ../support/common
load ../support/format

@test "a blank drive formats without --force, with the table and skews asked for" {
	new_disk --blank
	on_disk format --interleave 3:1 --skew 2 --cylinder-skew 5 --yes
	track_is 0 0 '1 7 13 2 8 14 3 9 15 4 10 16 5 11 17 6 12'
	track_is 0 1 '6 12 1 7 13 2 8 14 3 9 15 4 10 16 5 11 17'
	track_is 1 0 '3 9 15 4 10 16 5 11 17 6 12 1 7 13 2 8 14'
	head -c "$((SECTORS * 512))" /dev/zero >before.img
	same_data
	unharmed
}

@test "the interleave that it measures suits the card" {
	for want in 'wd1003 300 2' 'wd1003 3000 5' 'wd1006 300 1'; do
		read -r card delay best <<<"$want"
		new_disk --blank --card "$card" --command-us "$delay"
		on_disk format --yes --json | jq -e ".interleave == $best"
		unharmed
	done
}

@test "a range leaves the tracks outside it alone" {
	full_disk
	on_disk format --from 2,3 --to 4 --interleave 1 --yes
	dd if=/dev/zero of=before.img bs=8704 seek=11 count=9 conv=notrunc
	same_data
	unharmed
}

@test "a listed defect takes its track, or with --by-sector its slots" {
	printf 'HD CYL BFI\r\n1 5 3100\r\n' >label
	new_disk --blank
	run -3 on_disk format --defects label --by-sector --yes
	[ "$(marked_slots 5 1)" = 5 ]
	run -3 on_disk format --defects label --yes
	[ "$(marked_slots 5 1)" = "$(seq -s ' ' 0 16)" ]
	unharmed
}

@test "old marks stay in their slots, or take the track where that is unsure" {
	new_disk --skew 3
	add_faults 'marked 2 0 8' 'marked 2 0 9' 'marked 0 0 12'
	before=$(marked_slots 2 0)
	run -3 on_disk format --interleave 2 --yes
	[[ $output == *'old order was not certain: 1.'* ]]
	[ "$(marked_slots 2 0)" = "$before" ]
	[ "$(marked_slots 0 0)" = "$(seq -s ' ' 0 16)" ]
	on_disk format --forget-marks --yes --force
	[ -z "$(marked_slots 0 0)" ]
	unharmed
}

@test "a mark under another card's gaps takes the slots beside it too" {
	new_disk --interleave 1 --set gap=32
	add_faults 'marked 3 1 9'
	wdsim set disk gap=13
	run -3 on_disk format --yes
	[ "$(marked_slots 3 1)" = '7 8 9' ]
	unharmed
}

@test "verification marks flaws in data and in IDs, even those that ECC hides" {
	new_disk --blank --card wd1006
	add_faults 'flaw 1 2 3000 40' 'flaw 9 3 1000 2' 'flaw 6 0 1740 8' \
		'flaw 7 1 10300 40'
	run -3 --separate-stderr on_disk format --yes --json
	jq -e '.failed_sectors == 3 and (.defects | length) == 3' <<<"$output"
	[ "$(marked_slots 1 2),$(marked_slots 9 3),$(marked_slots 6 0)" = 5,1,3 ]
	unharmed
}

@test "a dead head in the middle is reported, and the others are formatted" {
	new_disk --blank
	add_faults 'deadhead 1'
	run -3 --separate-stderr on_disk format --yes --json
	jq -e '.bad_sectors == 170 and all(.defects[]; .head == 1)' <<<"$output"
	unharmed
}

@test "the dry run shows the plan and both calculations, and writes nothing" {
	dos_image before.img
	new_disk --image before.img
	add_faults 'marked 2 0 8'
	run -0 on_disk format --interleave 2 --dry-run
	[[ $output == *'1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17 9'* ]]
	[[ $output == *'3% speed tolerance'*'10104 bytes: 17 sectors'* ]]
	[[ $output == *'sector 3; marked before'*'Would destroy'*vfat* ]]
	on_disk format --dry-run --yes --force --json |
		jq -e '.interleave == null and (.destroys | length) == 2'
	unwritten
}

@test "wrong options are refused before anything is written" {
	new_disk
	echo 'CYL HD
	99 1' >label
	for words in '--interleave 0' '--interleave 17' '--skew 17' '--from 10' \
		'--to 1,4' '--from 3 --to 2' --by-sector '--defects label'; do
		# shellcheck disable=SC2086
		run -2 on_disk format --yes $words
	done
	run -2 wdtool format sim:disk --yes
	[[ $output == *'has no geometry'* ]]
	unwritten
}

@test "a mark on the first sector is announced, with what would spare it" {
	printf 'CYL HD BFI\n0 0 7000\n' >label
	new_disk --blank
	run -0 on_disk format --defects label --dry-run
	[[ $output == *'cannot boot'*'--by-sector would spare it'* ]]
	run -3 on_disk format --defects label --by-sector --interleave 3 --yes
	[[ $output != *'cannot boot'* ]]
	add_faults 'marked 0 0 1'
	run -0 on_disk format --dry-run
	[[ $output == *'cannot boot'*'--forget-marks would spare it'* ]]
}

@test "it says which machine the interleave suits, and what is safe in another" {
	new_disk --blank --card wd1006
	run -0 on_disk format --yes
	[[ $output == *'Interleave 1 suits this card in this machine'*'interleave 3 is safe'* ]]
	run -0 on_disk format --interleave 4 --yes
	[[ $output == *'Interleave 4 was not measured'* ]]
}
