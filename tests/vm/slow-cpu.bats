#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The module on the slow 486, whose wake-up and tick take most of a slot. These
# count the model's revolutions, not real time.

load ../support/common
load ../support/vm

# reads_near_the_limit CARD INTERLEAVE COMMAND_US
reads_near_the_limit() {
	local limit

	make_drive disk 615,4,17 --card "$1" --interleave "$2" --command-us "$3"
	read -r limit _ < <("$ROOT/build/bench/limit" disk "$3" 248)
	guest --slow --memory 8 --drive disk <<-'END'
		modprobe wd1003 wda=615,4,17
		cat /proc/uptime >times
		dd if=/dev/wda of=/dev/null bs=68k
		cat /proc/uptime >>times
		[ "$(wd wda lost_irqs)" = 0 ]
		[ "$(wd wda retries)" = 0 ]
		cmp /dev/wda disk.img
	END
	no_violations disk
	awk -v limit="$limit" '{ seconds = $1 - seconds }
		END { print seconds; exit seconds * 60 / 2460 > 1.12 * limit }' times
}

@test "a WD1003 that leaves the host 0.7 ms gets each command in time" {
	reads_near_the_limit wd1003 1 3000
}

@test "a WD1006 at 3:1 is read a sector at a time, in the order of the slots" {
	reads_near_the_limit wd1006 3 100
}
