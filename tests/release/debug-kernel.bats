#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The module on a kernel with KASAN and lockdep; any report fails the run.

load ../support/common
load ../support/vm
load ../support/stress

@test "fio through random faults on a WD1003" {
	fio_through_faults wd1003 debug
}

@test "fio through random faults on a WD1006" {
	fio_through_faults wd1006 debug
}

@test "geometry changes and unloads under load" {
	churn debug
}

@test "ioctls, sysfs and suspend" {
	make_drive disk 20,2,17
	guest --drive disk --kernel debug <<-'END'
		modprobe wd1003 wda=20,2,17
		ioctls guards /dev/wda
		cmp /dev/wda disk.img
		cat /sys/block/wda/wd1003/*
		echo devices >/sys/power/pm_test
		echo freeze >/sys/power/state
		wdtool restore disk.img /dev/wda --yes --force
		rmmod wd1003
	END
	holds disk disk.img
}

@test "a kill, sysfs and the other drive during recovery" {
	make_drive a 8,2,17
	make_drive b 20,2,17
	add_faults a 'deadhead 0'
	guest --drive a --drive b --kernel debug <<-'END'
		modprobe wd1003 wda=8,2,17 wdb=20,2,17 noscan=1
		stopwatch kill 9000 wdtool scan /dev/wda --policy stubborn --thorough >waited &
		sleep 5
		echo running >/sys/block/wda/wd1003/state
		echo 1 >/sys/block/wda/wd1003/planning
		cmp /dev/wdb b.img
		wait $!
		[ "$(cat waited)" -ge 0 ]
		rmmod wd1003
	END
	no_violations a b
}
