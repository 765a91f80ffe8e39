#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Verbs through exec:, and what is said of a link that cannot work.

load ../support/common

G=(--geometry "6,2,17")
FAR="exec:wdtool serve sim:d.sim"

make_drive() {
	random_image truth.raw 204
	wdsim create d.sim "${G[@]}" --image truth.raw "$@"
}

@test "a rescue through a command gives what a local one gives" {
	printf 'burst 1 0 3 100 4\nburst 2 1 5 100 60\nnoid 4 0 9\nspinup 2\n' >faults
	make_drive --faults faults
	cp d.sim local.sim
	run -3 wdtool rescue sim:local.sim local.img local.map "${G[@]}"
	run -3 wdtool rescue "$FAR" d.img d.map "${G[@]}"
	cmp local.img d.img
	diff <(grep '^0x.*0x' local.map) <(grep '^0x.*0x' d.map)
	no_violations d.sim
}

@test "a sector keeps its check bytes and its verdict" {
	echo 'burst 1 0 3 100 4' >faults
	make_drive --faults faults
	wdtool sector sim:d.sim 1 0 3 "${G[@]}" --json >local.json
	wdtool sector "$FAR" 1 0 3 "${G[@]}" --json >far.json
	cmp local.json far.json
	no_violations d.sim
}

@test "the far end's geometry serves a near end that has none" {
	make_drive
	wdtool info "$FAR --geometry 6,2,17" --json |
		jq -e '[.. | .cylinders? | numbers] == [6]'
	no_violations d.sim
}

@test "the far end writes only with --writable" {
	make_drive
	run -1 wdtool format "$FAR" "${G[@]}" --interleave 2 --yes --force
	[[ $output == *"served read-only"*--writable* ]]
	[ "$(sim_stat d.sim formats)" = 0 ]

	wdtool format "$FAR --writable" "${G[@]}" --interleave 2 --yes --force
	[ "$(sim_stat d.sim formats)" -ge 12 ]
	[[ $(wdsim track d.sim 0 0) == "1 10 2 11 "* ]]
	no_violations d.sim
}

@test "a login banner does no harm" {
	make_drive
	wdtool diag "exec:echo Welcome; ${FAR#exec:}"
	no_violations d.sim
}

@test "a command that fails is reported, with its own words" {
	run -1 wdtool info "exec:wdtool serve sim:missing.sim"
	[[ $output == *missing.sim*"closed before a far end answered"* ]]
}

@test "a wrong name for a link is explained" {
	run -2 wdtool info serial:
	[[ $output == *"name the serial port"* ]]
	run -2 wdtool info exec:
	[[ $output == *"name the command"* ]]
	run -2 wdtool info serial:tty,fast
	[[ $output == *"baud rate must be"*"not 'fast'"* ]]
	run -1 wdtool info serial:tty
	[[ $output == *"cannot open tty"* ]]
	touch tty
	run -2 wdtool info serial:tty,9600
	[[ $output == *"tty is not a serial port"* ]]
	run -2 wdtool menu sim:d.sim </dev/null
	[[ $output == *"needs a terminal"* ]]
}

@test "garbage gets no answer and does not reach the drive" {
	make_drive
	wdtool serve sim:d.sim --writable <truth.raw >answer
	[ ! -s answer ]
	[ "$(sim_stat d.sim commands)" -le 1 ]
	[ "$(sim_stat d.sim reads)" = 0 ]
	no_violations d.sim
}
