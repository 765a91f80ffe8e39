#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool attach and probe, against the module.
# shellcheck disable=SC2016 # the guest expands

load ../support/common
load ../support/dos

# guest SCRIPT [OPTION]...: it stops at the first command that fails.
guest() {
	"$ROOT/tests/vm/run" "${@:2}" - <<<"set -ex; $1"
}

@test "attach loads the module, and only a given geometry is writable" {
	partitioned 40
	run -0 guest '
		wdtool attach
		[ "$(cat /sys/block/wda/size /sys/block/wda/ro | xargs)" = "2720 1" ]
		[ "$(cat /sys/block/wda/wda1/start)" = 17 ]
		if echo x >/dev/wda1; then exit 1; fi
		wdtool attach /dev/wda --geometry 40,4,17
		echo x >/dev/wda1
		sync
		wdtool attach --geometry 40,4,17 --read-only
		[ "$(cat /sys/block/wda/wda1/ro)" = 1 ]
		exec 3</dev/wda1
		if wdtool attach --drive st-225; then exit 1; fi
		[ "$(cat /sys/block/wda/size)" = 2720 ]' --drive d.sim
	[[ $output == *"cannot attach /dev/wda"*"Unmount it"* ]]
	[ "$(sim_stat d.sim writes)" -gt 0 ]
	no_violations d.sim
}

@test "attach --no-scan reads nothing, and drops old partitions" {
	partitioned 40
	guest 'wdtool attach --no-scan --geometry 40,4,17
		[ "$(cat /sys/block/wda/size)" = 2720 ]' --drive d.sim
	[ "$(sim_stat d.sim reads)" = 0 ]
	guest 'wdtool attach --no-scan --geometry 40,4,17
		wdtool attach --geometry 40,4,17
		[ -e /dev/wda1 ]
		before=$(wdtool info /dev/wda --json | grep sectors_read)
		wdtool attach --no-scan --geometry 30,4,17
		[ ! -e /dev/wda1 ]
		[ "$(wdtool info /dev/wda --json | grep sectors_read)" = "$before" ]
	' --drive d.sim
	no_violations d.sim
}

@test "--cmos is held against the disk, and sectors from 0 are attached" {
	partitioned 400 --first-sector 0
	run -0 guest '
		cmos() { rm -f /dev/nvram; printf "\0\0\0\0$1%109s" >/dev/nvram; }
		cmos "\060"
		if wdtool attach --cmos; then exit 1; fi
		cmos "\020"
		if wdtool attach --cmos; then exit 1; fi
		cmos "\040"
		wdtool attach --cmos
		[ "$(cat /sys/block/wda/wda1/start)" = 17 ]
		head -c 512 /dev/wda >/share/first' --drive d.sim --share .
	[[ $output == *"not the 6 and 17 of its type"*"gave 306 cylinders"*"sectors from 0"* ]]
	cmp first dos.img
}

@test "probe times a polled card at the second address" {
	partitioned 40 --interleave 5 --card wd1006
	guest 'wdtool attach --io 170 --irq 0 >&2; wdtool probe /dev/wda --json' \
		--drive2 d.sim --kernel 6.12 >found
	[ "$(jq -c '[.cylinders, .heads, .sectors, .interleave]' found)" = \
		'[40,4,17,5]' ]
	no_violations d.sim
}

@test "no card, held ports and no drive are told apart" {
	# A card at 1F8 would have its control register among the serial port's.
	run -1 guest 'wdtool attach || wdtool attach --io 1f8'
	[[ $output == *"no card answers at 0x1f0"*"0x1f8 are held by serial"* ]]
	run -1 guest 'wdtool attach --wait 5' --empty-card
	[[ $output == *"the card answers, but no drive is ready"* ]]
}

@test "attach refuses an IDE disk" {
	truncate -s $((40 * 4 * 17 * 512)) ide.img
	run -0 guest '
		if wdtool attach --geometry 40,4,17; then exit 1; fi
		[ "$(cat /sys/block/wda/size)" = 0 ]
		wdtool attach --geometry 40,4,17 --allow-ide
		[ "$(cat /sys/block/wda/size)" = 2720 ]' --ide ide.img,40,4,17
	[[ $output == *"is an IDE disk"* ]]
}
