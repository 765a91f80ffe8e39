#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool format on whole drives, and when things go wrong.

load ../support/common
load ../support/format

@test "the format pass takes at most 2.5 revolutions a track" {
	for state in --blank --skew=0 --skew=5; do
		wdsim create disk --drive ST-225 "$state"
		wdtool format sim:disk --drive ST-225 --interleave 2 --no-verify \
			--yes --json | jq -e '.format_pass_us / 16667 / .tracks <= 2.5'
		unharmed
	done
}

@test "with measured skews, a WD1006 reads an ST-225 in 1.45 revolutions a track" {
	wdsim create disk --drive ST-225 --card wd1006 --blank
	wdtool format sim:disk --drive ST-225 --interleave 1 --skew auto \
		--no-verify --yes
	before=$(sim_stat disk revolutions)
	wdtool rescue sim:disk --drive ST-225 disk.img disk.map
	wdsim stats disk | jq -e "(.revolutions - $before) / 2460 <= 1.45"
	unharmed
}

@test "a mis-seek at any seek leaves no track astray, and loses no mark" {
	for state in --blank --seed=1; do
		for seek in $(seq 15 64); do
			echo "$state, seek $seek"
			new_disk "$state"
			[ "$state" = --blank ] || add_faults 'marked 4 0 8'
			add_faults "misseek at $seek by $((seek % 2 * 2 - 1))"
			on_disk format --interleave 2 --no-verify --yes || [ $? = 3 ]
			on_disk scan >/dev/null
			[ "$state" = --blank ] || [[ $(wdsim track disk 4 0) == *' 3* '* ]]
			wdsim stats disk | grep -q '"violations": 0,'
		done
	done
}

@test "after Ctrl-C it says how to go on, and that finishes the job" {
	wdsim create disk --drive ST-251 --blank
	add_faults 'flaw 800 5 3000 30'
	mkfifo progress
	wdtool format sim:disk --drive ST-251 --yes 2>progress &
	pid=$!
	while read -r line; do
		[[ $line != *'verifying: 10%'* ]] || kill -INT "$pid"
		advice=$line
	done <progress
	wait "$pid" || [ $? = 1 ]
	[[ $advice == 'To go on'*'--from '* ]]
	# shellcheck disable=SC2086
	run -3 wdtool format sim:disk --drive ST-251 --yes ${advice#*: }
	[ "$(marked_slots 800 5)" = 5 ]
	unharmed
}

@test "under mis-seeks and kills, nothing strays and nothing is lost" {
	"$ROOT/build/bench/strays" 88
}

@test "the verbs that format work on odd cards and in emulators" {
	emulator='rotation=no addressing=image format-busy=yes format-sector=checked'
	for switches in select-fault=yes drive-select=non-latched abort-status=frozen \
		buffer-sectors=4 sector-zero=aborted gap=32 $emulator \
		"$emulator absent-drive=fatal"; do
		echo "$switches"
		full_disk --set "$switches"
		on_disk tune --journal journal --yes
		on_disk interleave auto --journal journal --yes
		on_disk refresh --all --journal journal --yes
		same_data
		on_disk format --from 3 --to 5 --yes
		unharmed
		new_disk --blank --set "$switches"
		on_disk format --yes
		on_disk scan
		unharmed
	done
}

@test "nothing is called measured on a disk that does not turn" {
	new_disk --set rotation=no
	on_disk format --yes --json |
		jq -e '.interleave == 3 and .interleave_measured == false'
	on_disk tune --journal journal --yes --json | jq -e '.measurements == []'
}

@test "a range stays inside itself where every seek misses, or every other" {
	for fault in misseek 'misseek 0.5 by 1' 'misseek 0.5 by -2'; do
		full_disk
		add_faults "$fault"
		run on_disk format --from 4 --to 6 --interleave 2 --yes
		[[ $fault != misseek || $status != 0 ]]
		wdsim export disk after.img
		cmp -n $((4 * 34816)) before.img after.img
		cmp -i $((7 * 34816)) before.img after.img
	done
}

@test "a card that translates is refused, and its own geometry is not" {
	wdsim create disk --geometry 40,4,26 --card wd1006-rll --set translate=yes
	run -2 wdtool format sim:disk --geometry 40,4,17 --from 10 --to 12 --yes
	[[ $output == *'seems to translate'* ]]
	unwritten
	wdtool format sim:disk --geometry 40,4,26 --from 10 --to 12 --yes
	unharmed
}

@test "sectors numbered from 0 keep their numbers, unless a format is forced" {
	full_disk --first-sector 0
	for verb in tune 'interleave 2' 'refresh --all'; do
		# shellcheck disable=SC2086
		on_disk $verb --first-sector 0 --journal journal --yes
	done
	track_is 0 0 '0 9 1 10 2 11 3 12 4 13 5 14 6 15 7 16 8'
	same_data
	run -2 on_disk format --yes
	[[ $output == *'numbered from 0'* ]]
	on_disk format --interleave 1 --yes --force
	track_is 0 0 "$(seq -s ' ' 17)"
	unharmed
}
