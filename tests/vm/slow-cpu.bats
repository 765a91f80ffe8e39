#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The module on the slow 486, where the interrupt handler runs well ahead of the
# thread that it wakes.

load ../support/common
load ../support/vm

# reads_cleanly CARD INTERLEAVE COMMAND_US
reads_cleanly() {
	make_drive disk 150,4,17 --card "$1" --interleave "$2" --command-us "$3"
	guest --slow --memory 8 --drive disk <<-END
		modprobe wd1003 wda=150,4,17
		cmp /dev/wda disk.img
		[ "\$(wd wda lost_irqs) \$(wd wda retries) \$(wd wda resets)" = '0 0 0' ]
	END
	no_violations disk
}

@test "a WD1003 is read a sector at a time, with no interrupt lost" {
	reads_cleanly wd1003 1 100
}

@test "a WD1006 at 1:1 runs ahead into the next track, and gives the right data" {
	reads_cleanly wd1006 1 100
}
