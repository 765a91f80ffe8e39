#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The one implementation of the protocol here that we did not write.

load ../support/common
load ../support/vm
load ../support/transfers

@test "QEMU's IDE disk, 306x4x17, Linux 6.1" {
	on_ide 306,4,17 6.1
}

@test "QEMU's IDE disk, 615x4x17, Linux 6.12" {
	on_ide 615,4,17 6.12
}

@test "QEMU's IDE disk, 1024x9x17" {
	on_ide 1024,9,17 486
}

@test "QEMU's IDE disk, 918x15x17" {
	on_ide 918,15,17 486
}

@test "QEMU's IDE disk, 615x4x26" {
	on_ide 615,4,26 486
}

@test "an IDE disk gets a warning and no planning, and works past cylinder 1024" {
	random_image disk.img $((2048 * 2 * 17))
	cp disk.img expected
	guest --ide disk.img,2048,2,17 <<-'END'
		modprobe wd1003 wda=2048,2,17,none,2047,6
		blkio scribble /dev/wda expected 2 100
		logged 'wda: this is an IDE disk'
		[ "$(wd wda revolution_us)" = 0 ]
	END
	cmp disk.img expected
}

@test "an IDE disk that has aborted a read past its end goes on at once" {
	random_image disk.img $((40 * 2 * 17))
	guest --ide disk.img,40,2,17 <<-'END'
		modprobe wd1003 wda=41,2,17 noscan=1 policy=gentle
		[ "$(blkio singly /dev/wda disk.img 1359 2)" = +- ]
		[ "$(blkio singly /dev/wda disk.img 0 1)" = + ]
		[ "$(wd wda timeouts)" = 0 ]
	END
}
