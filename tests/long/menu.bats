#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The boot disk's menu, with pseudo-terminals for its screen and serial port.

load ../support/common
load ../support/link

teardown() {
	stop_background
}

# The tests type into "keyboard" and "near", and read screen.log.
start_menu() {
	[ -e truth.raw ] || random_image truth.raw 680
	wdsim create d.sim --geometry 20,2,17 --image truth.raw
	cable keyboard screen
	cable near far
	background cat keyboard >screen.log
	# shellcheck disable=SC2094 # It is a terminal.
	background wdtool menu sim:d.sim --port far "$@" <screen >screen
	MENU=$LAST
	await shows 'wd1003> '
}

# shows TEXT [LOG]: it ends with that.
shows() {
	[[ $(<"${2:-screen.log}") == *"$1" ]]
}

# enter LINE PROMPT [TERMINAL]: type, and wait for the next prompt.
enter() {
	local mark

	mark=$(wc -c <screen.log)
	printf '%s\r' "$1" >"${3:-keyboard}"
	await answered "$mark" "$2"
}

answered() {
	[[ $(tail -c "+$(($1 + 1))" screen.log) == *$'\n'*"$2" ]]
}

untouched() {
	wdsim stats d.sim | jq -e '.reads + .seeks + .writes + .formats == 0'
}

@test "both terminals show the menu and work it; nothing is read unasked" {
	start_menu
	background cat near >serial.log
	await shows 'wd1003> ' serial.log
	diff screen.log serial.log
	enter nonsense 'wd1003> '
	enter rescue 'wd1003> '
	untouched

	enter ' Identify ' 'wd1003> ' near
	await grep -q '^sectors  *17' serial.log
	enter scan 'list: '
	enter ST-999 'list: '
	grep -q "unknown drive 'ST-999'" screen.log
	enter 3426 'list: '
	grep -q "unknown drive '3426'; nearest: CMI CM-3426" screen.log
	enter 'list kalok' 'list: '
	grep -q KL-320 screen.log
	enter 20,2,17,none,22 'wd1003> '
	[ "$(sim_stat d.sim reads)" -ge 680 ]
	enter park 'wd1003> '
	grep -q 'cylinder 22' screen.log
	printf 'quit\r' >keyboard
	wait "$MENU"
	no_violations d.sim
}

@test "frames start a read-only serve, and the menu comes back" {
	start_menu
	wdtool rescue serial:near d.img d.map --geometry 20,2,17
	cmp truth.raw d.img
	run -1 wdtool format serial:near --geometry 20,2,17 --yes --force
	[[ $output == *"served read-only"* ]]
	await shows 'wd1003> '
	grep -q 'Serving sim:d.sim' screen.log
	enter drive 'list: ' near
	[ "$(sim_stat d.sim formats)" = 0 ]
	no_violations d.sim
}

@test "words amid noise are not keys, and frames answer no question" {
	start_menu
	enter format 'list: '
	enter 20,2,17 'type erase: '
	for noise in '\300erase\r' 'erase\r\300' '\0\rerase\r'; do
		printf '%b' "$noise" >near
		sleep 0.6
	done
	cat truth.raw >near
	sleep 0.6
	shows 'type erase: '

	wdtool info serial:near
	await shows 'wd1003> '
	grep -q 'Nothing was written' screen.log
	untouched
	no_violations d.sim
}

@test "format needs its word, and a second one for a disk with data" {
	truncate -s $((680 * 512)) truth.raw
	PATH=$PATH:/usr/sbin:/sbin mkfs.fat -n LETTERS truth.raw
	start_menu
	enter format 'list: '
	enter 20,2,17 'type erase: '
	enter yes 'wd1003> '
	untouched

	enter format 'type erase: '
	enter erase 'type overwrite: '
	grep -q LETTERS screen.log
	enter erase 'wd1003> '
	[ "$(sim_stat d.sim formats)" = 0 ]

	enter format 'type erase: '
	enter erase 'type overwrite: '
	enter overwrite 'wd1003> '
	[ "$(sim_stat d.sim formats)" -ge 40 ]
	no_violations d.sim
}

@test "a shell and the saving program get the terminal that asked" {
	# shellcheck disable=SC2016
	printf '#!/bin/sh\nprintf "Where? "\nread -r to\necho "$to $*" >saved\n' >save
	chmod +x save
	start_menu --to-disk ./save
	enter drive 'list: '
	enter st225 'wd1003> '
	enter save 'Where? '
	enter sda1 'wd1003> '
	[ "$(<saved)" = "sda1 sim:d.sim --drive ST-225" ]

	enter shell $'other terminal.\r' near
	enter 'tty >asked; exit' 'wd1003> ' near
	[ "$(<asked)" = "$(readlink far)" ]
	enter drive 'list: ' near
	untouched
	no_violations d.sim
}
