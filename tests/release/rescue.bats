#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The memory that wdtool rescue needs on a 486, for a large drive.

load ../support/common
load ../support/rescue

@test "1024,15,17 with a dead head stays under 2 MB resident" {
	dos_disk 1024,15,17
	{
		echo "deadhead 7"
		printf 'weak 1020 3 %s 24 0.25\n' {1..17}
	} | damaged_drive 1024,15,17

	# The books and the report are as large for the last cylinders as for all.
	rescue 3 --cylinders 0-1015
	"$ROOT/tests/vm/run" --memory 8 --drive d.sim --share . - <<-'END'
	modprobe wd1003 readonly=1
	cd /share
	wdtool rescue /dev/wda d.img d.map --cylinders 1016- >summary &
	while grep VmHWM "/proc/$!/status" >>/tmp/peaks; do
		sleep 1
	done 2>/dev/null
	tail -n 1 /tmp/peaks >peak
	END
	report '.state == "finished" and .heads[7].unrecovered + .heads[7].untried ==
		1024 * 17 and .counts.saved == 1024 * 14 * 17'
	read -r _ kilobytes _ <peak
	echo "# peak resident size: $kilobytes KiB" >&3
	[ "$kilobytes" -lt 1953 ]
	no_violations d.sim
}
