#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A failing drive, seen through the block device.

load ../support/common
load ../support/vm
load ../support/stress

@test "one bad sector costs one sector, alone or merged, and gets one log line" {
	make_drive disk 20,2,17
	add_faults disk 'burst 3 1 4 100 60' 'burst 3 1 6 9 4' 'marked 3 1 9'
	guest --drive disk --kernel 6.1 <<-'END'
		modprobe wd1003 wda=20,2,17
		[ "$(blkio singly /dev/wda disk.img 119 17)" = '+++-++++-++++++++' ]
		[ "$(logged ' wda[:,]' | wc -l)" = 2 ]
		logged 'wda: cannot read C/H/S 3/1/4 \(sector 122\): data error \(attempts: 6, retry, long-read\)'
		logged 'C/H/S 3/1/9 .*marked bad \(attempts: 1\)'
		[ "$(wd wda sectors_failed) $(wd wda sectors_corrected)" = '2 1' ]

		[ "$(blkio merged /dev/wda disk.img 110 40)" = '++++++++++++-++++-++++++++++++++++++++++' ]
		[ "$(awk '{ print $2 }' /sys/block/wda/stat)" -ge 30 ]

		echo gentle >/sys/block/wda/wd1003/policy
		fails sh -c 'echo default >/sys/block/wda/wd1003/policy'
		[ "$(blkio singly /dev/wda disk.img 119 17)" = '+++-+-++-++++++++' ]
		[ "$(wd wdb policy)" = normal ]
	END
	[ "$(sim_stat disk writes)" = 0 ]
	no_violations disk
}

@test "read-ahead gets no ladder, and the page that is wanted does" {
	make_drive disk 20,2,17
	add_faults disk 'burst 1 0 10 9 4'
	guest --drive disk <<-'END'
		modprobe wd1003 wda=20,2,17
		exec 3</dev/wda
		head -c 16384 <&3 >/dev/null
		sleep 2
		[ "$(wd wda sectors_failed) $(wd wda retries)" = '1 0' ]
		cmp /dev/wda disk.img
		[ "$(wd wda sectors_corrected)" = 1 ]
	END
	no_violations disk
}

@test "a dead drive fails promptly, leaves the other working, and can be revived" {
	make_drive a 100,4,17
	make_drive b 20,2,17
	add_faults a 'notready after 5 for 40'
	guest --drive a --drive b <<-'END'
		now() { cut -d . -f 1 /proc/uptime; }
		modprobe wd1003 wda=100,4,17 wdb=20,2,17
		sleep 5
		fails cmp /dev/wda a.img &
		sleep 1
		cmp /dev/wdb b.img
		[ "$(wd wda state)" = waiting ]
		wait $!
		[ "$(wd wda state)" = dead ]
		start=$(now)
		fails sh -c 'blkio singly /dev/wda a.img 0 2000 | grep -F +'
		[ $(($(now) - start)) -le 5 ]
		[ "$(logged 'wda: the drive does not respond; all I/O fails' | wc -l)" = 1 ]

		echo running >/sys/block/wda/wd1003/state
		cmp /dev/wda a.img
	END
	no_violations a b
}

@test "a drive that starts late, finds no track 0 and raises no IRQ is still read" {
	make_drive disk 20,2,17
	add_faults disk 'spinup 30' notrack0 lostirq
	guest --drive disk <<-'END'
		modprobe wd1003 wda=20,2,17
		cmp /dev/wda disk.img
		logged 'waiting for the drive'
		logged 'track 0 not found'
		logged 'no interrupt arrives; polling'
	END
	[ "$(sim_stat disk restores)" = 1 ]
	no_violations disk
}

@test "a write fault or a failed read-back fails the write" {
	make_drive disk 20,2,17
	add_faults disk 'writefault at 1' 'weak 0 1 1 40 0.5'
	guest --drive disk <<-'END'
		put() { dd if=disk.img of=/dev/wda bs=4096 count=1 skip=$1 seek=$1 oflag=direct; }
		modprobe wd1003 wda=20,2,17 noscan=1
		fails put 0
		logged 'wda: write fault; writes fail'
		fails put 1
		wdtool revive /dev/wda
		put 2
		echo 1 >/sys/block/wda/wd1003/read_back
		put 1
		fails put 2
		logged 'cannot write C/H/S 0/1/1 .*did not read back'
	END
	holds disk disk.img
}

@test "only an attach that succeeds clears a write fault" {
	make_drive disk 20,2,17
	add_faults disk 'writefault at 1'
	guest --drive disk <<-'END'
		put() { dd if=disk.img of=/dev/wda bs=4096 count=1 oflag=direct; }
		modprobe wd1003 wda=20,2,17 noscan=1
		fails put
		fails wdtool attach /dev/wda --drive no-such-drive
		fails wdtool attach /dev/wda --geometry 20,2,17 3</dev/wda
		fails put
		wdtool attach /dev/wda --geometry 20,2,17
		put
	END
	holds disk disk.img
}

@test "a far request is not starved by a busy track" {
	make_drive disk 300,2,17
	guest --drive disk <<-'END'
		modprobe wd1003 wda=300,2,17
		for i in 1 2 3; do
			while :; do blkio singly /dev/wda disk.img 0 17; done >/dev/null &
		done
		sleep 1
		[ "$(timeout 2 blkio singly /dev/wda disk.img 10000 1)" = + ]
	END
	no_violations disk
}

@test "sysfs shows what was learned, and turns it off" {
	make_drive disk 20,4,17 --interleave 2 --skew 3 --cylinder-skew 7
	guest --drive disk <<-'END'
		modprobe wd1003 wda=20,4,17
		cmp /dev/wda disk.img
		[ "$(wd wda interleave) $(wd wda head_skew) $(wd wda cylinder_skew)" = '2 3 7' ]
		wd wda order >order
		echo 0 >/sys/block/wda/wd1003/planning
		cmp /dev/wda disk.img
		[ "$(wd wda revolution_us)" = 0 ]
	END
	[ "$(cat order)" = "$(wdsim track disk 19 3)" ]
	no_violations disk
}

@test "fio verifies both drives through random faults" {
	fio_through_faults wd1006 6.12
}

@test "changing the geometry and unloading under load are safe" {
	churn 6.1
}
