#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue through the module.
# shellcheck disable=SC2016 # the guest expands

load ../support/common
load ../support/rescue

guest() {
	"$ROOT/tests/vm/run" --timeout 300 --drive d.sim --share . "$@" -
}

@test "a disk that fills up loses nothing, and the rescue goes on elsewhere" {
	damaged_drive 12,4,17 <<-'END'
	deadhead 3
	burst 1 0 1 100 5
	weak 9 1 4 24 0.25
	END
	# The 486's tmpfs has no size limit.
	guest --kernel 6.1 <<-'END'
	set -e
	modprobe wd1003 wda=12,4,17 readonly=1
	mkdir /tmp/small
	mount -t tmpfs -o size=320k small /tmp/small
	cd /tmp/small
	wdtool rescue /dev/wda d.img d.map 2>/share/errors || echo $? >/share/status
	cp d.* /share
	END
	[ "$(<status)" -eq 1 ]
	grep 'cannot write d.img.*No space left' errors
	[ -z "$(wrong_sectors)" ]
	report ".state == \"error\" and .counts.saved > 200 and
		.counts.saved == $(map_sectors + | wc -l)"

	run -3 guest --memory 8 <<-'END'
	modprobe wd1003 readonly=1
	wdtool rescue /dev/wda /share/d.img /share/d.map
	END
	[ -z "$(wrong_sectors)" ]
	report '.interleave == 3 and (.counts | .verified == 611 and
		.corrected == 1 and .unrecovered == 204)'
	wdsim stats d.sim | jq -e '.violations + .writes == 0'
}

@test "the image may not lie on the drive that is being rescued" {
	dos_disk 12,4,17
	damaged_drive 12,4,17 </dev/null
	run -2 guest <<-'END'
	set -e
	modprobe wd1003 wda=12,4,17
	mkdir /tmp/old
	mount -t vfat -o ro /dev/wda1 /tmp/old
	wdtool rescue /dev/wda /tmp/old/d.img /tmp/d.map
	END
	[[ $output == *"would be written to the source"* ]]
	no_violations d.sim
}
