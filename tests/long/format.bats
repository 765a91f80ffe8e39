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
