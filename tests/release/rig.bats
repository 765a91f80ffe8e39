#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The debug kernel: its checks are armed, and it runs what the tests need.

load ../support/common

@test "the debug kernel has KASAN and lockdep, runs fio, and suspends" {
	"$ROOT/tests/vm/run" --kernel debug --with fio - <<-'END'
		set -e
		dmesg | grep 'KernelAddressSanitizer initialized'
		grep -E 'debug_locks: +1' /proc/lockdep_stats
		fio --name=aio --filename=/tmp/file --size=256k --rw=randwrite \
			--ioengine=libaio --iodepth=4 --verify=crc32c
		echo devices >/sys/power/pm_test
		echo freeze >/sys/power/state
		wdtool32 --version
	END
}
