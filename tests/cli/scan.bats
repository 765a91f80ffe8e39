#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool scan on the model.

load ../support/common

GEOMETRY=40,4,17

# drive FAULT...: make d.sim.
drive() {
	printf '%s\n' "$@" >faults
	wdsim create d.sim --geometry $GEOMETRY --faults faults
}

scan() {
	wdtool scan sim:d.sim --geometry $GEOMETRY "$@"
}

teardown() {
	no_violations d.sim
	[ "$(sim_stat d.sim 'writes + .formats')" = 0 ]
}

@test "scan: a healthy drive with marks is whole" {
	drive 'marked 3 1 5'
	run -0 --separate-stderr scan
	[[ $output == *'2719 good, 1 marked, 0 bad of 2720 sectors'* ]]
	[[ $output == *'head  1 ===M===='* ]]
}

@test "scan: each kind of fault gets its grade" {
	drive 'burst 1 0 2 100 4' 'burst 2 1 3 100 9' 'burst 3 2 4 100 60' \
		'noid 4 3 5' 'nodam 5 0 6' 'marked 6 1 7' 'weak 7 2 8 24 0.2'
	run -3 --separate-stderr scan --json --policy stubborn
	diff - <(jq -r '.defects[] | "\(.cylinder)/\(.head)/\(.sector) \(.state)"' <<<"$output") <<-END
		1/0/2 corrected
		2/1/3 bad
		3/2/4 bad
		4/3/5 bad
		5/0/6 bad
		6/1/7 marked
		7/2/8 weak
	END
	jq -e '.defects[1].grade == "probable" and .totals.good == 2713' <<<"$output"
}

@test "scan: a dead head costs little, unless asked for" {
	drive
	scan --json >/dev/null
	healthy=$(sim_stat d.sim seconds)
	drive 'deadhead 2'
	run -3 --separate-stderr scan
	[[ $output == *'No sector read under head 2.'* ]]
	[[ $output == *'2040 good, 555 skipped, 125 bad'* ]]
	[[ $output == *'125 of the bad got no retry'* ]]
	sim_stat d.sim "seconds < 3 * $healthy"

	run -3 --separate-stderr scan --thorough --policy gentle --json
	jq -e '.totals.skipped == 0 and .totals.bad == 680' <<<"$output"
}

@test "scan: a head that comes back is read in full again" {
	drive "$(printf 'noid %s\n' {5..14}\ 1\ {1..17})"
	run -3 --separate-stderr scan --json
	jq -e '.totals.good == 2720 - 170' <<<"$output"
}

@test "scan: a mis-seek is not taken for a bad surface" {
	drive 'misseek at 10'
	run -0 --separate-stderr scan --json
	jq -e '.totals.bad == 0 and .totals.skipped == 0' <<<"$output"
	sim_stat d.sim 'restores > 1'
}

@test "scan: a scratch is one row" {
	drive "$(printf 'flaw %s 1 4410 60\n' {10..19})"
	run -3 --separate-stderr scan
	[[ ${lines[1]} == '   1  10-19 '*' bad '* ]]
}

@test "scan: a drive that dies leaves its map and says how to go on" {
	drive 'dies 1'
	run -1 --separate-stderr scan --json --svg map.svg
	jq -e '(.finished | not) and .totals.good > 0 and .totals.untried > 0' <<<"$output"
	# shellcheck disable=SC2154
	[[ $stderr == *'--cylinders '*'-39 goes on'* ]]
	grep -q 'untried</title>' map.svg
}

@test "scan: wrong options are refused before any read" {
	drive
	run -2 scan --cylinders 30-40
	run ! scan --svg no/such/map.svg
	[ "$(sim_stat d.sim reads)" = 0 ]
	run -0 --separate-stderr scan --cylinders 38- --json
	jq -e '.totals.good == 136' <<<"$output"
}

@test "scan: the live map is ASCII on a VT100, and gone at the end" {
	drive
	TERM=vt100 LANG=C.UTF-8 script -qec "wdtool scan sim:d.sim --geometry $GEOMETRY" /dev/null >screen
	grep -q 'scan \[-*\] 2%' screen
	grep -q $'\e\\[7A\e\\[Jcyl' screen
	run -1 env LC_ALL=C grep -P '[\x80-\xff]|\e\[[0-9;]*m' screen
}

@test "scan: progress off a terminal is plain lines with an estimate" {
	wdsim create d.sim --geometry 200,4,17
	run -0 --separate-stderr wdtool scan sim:d.sim --geometry 200,4,17
	[[ $stderr =~ scan:\ [0-9]+%,\ [0-9]+\ s\ left,\ cylinder ]]
	[[ $stderr$output != *$'\e'* ]]
}
