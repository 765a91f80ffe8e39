#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool format on whole drives, on every kind of card, and when things go wrong.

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

@test "no drive in the table is refused its own last cylinder" {
	names=$(wdtool drives --json | jq -r '.drives[].name')
	[ "$(wc -l <<<"$names")" -gt 60 ]
	while read -r name; do
		wdsim create disk --drive "$name" --blank
		last=$(wdtool drives --json | jq --arg name "$name" \
			'.drives[] | select(.name == $name).cylinders - 2')
		wdtool format sim:disk --drive "$name" --from "$last" \
			--interleave 3 --no-verify --yes
		unharmed
	done <<<"$names"
}

@test "format and interleave work with every setting of the model" {
	random_image before.img 408
	while read -r name _ values; do
		for value in $values; do
			echo "$name=$value"
			wdsim create disk --geometry 6,4,17 --card wd1006 \
				--image before.img --set "$name=$value"
			add_faults 'marked 1 1 8' 'flaw 2 2 10380 8'
			run -3 wdtool interleave sim:disk --geometry 6,4,17 auto \
				--journal journal --yes
			same_data
			add_faults 'flaw 3 0 3300 3'
			run -3 wdtool format sim:disk --geometry 6,4,17 --yes
			[[ $output == *'on 2 tracks'* ]]
			[[ " $(marked_slots 1 1) " == *' 4 '* ]]
			[ "$(marked_slots 3 0)" = 5 ]
			unharmed
		done
	done < <(wdsim switches | grep -v '^translate')
}

@test "a mis-seek leaves no track with another's IDs, and loses no mark" {
	for state in --blank --seed=1; do
		for seek in $(seq 1 3 75); do
			echo "$state, seek $seek"
			new_disk "$state"
			[ "$state" = --blank ] || add_faults 'marked 4 0 8'
			add_faults "misseek at $seek by $((seek % 2 * 2 - 1))"
			run on_disk format --interleave 2 --no-verify --yes
			[[ $status == [03] ]]
			run --separate-stderr on_disk scan --json
			jq -c .defects <<<"$output" >found
			if [ "$state" = --blank ]; then
				jq -e '. == []' found
			else
				jq -e 'length > 0 and all(.cylinder == 4 and .head == 0)' found
			fi
			no_violations disk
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
