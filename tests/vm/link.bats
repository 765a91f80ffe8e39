#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A link whose far end is the module, on a 486 with 8 MB.

load ../support/common

@test "serve holds the disk only for a client, and exclusively only for a writer" {
	mkdir share
	random_image share/old.raw 680
	random_image share/new.raw 680 2
	wdsim create d.sim --geometry 20,2,17 --image share/old.raw
	"$ROOT/tests/vm/run" --timeout 120 --memory 8 --drive d.sim --share share - <<-'END'
		set -e
		mount -t ramfs ramfs /tmp # for the guards: 9p cannot size an unlinked file
		cd /share
		modprobe wd1003 wda=20,2,17
		far='exec:wdtool serve /dev/wda --writable'

		exec 4</dev/wda
		wdtool rescue "$far" got.img got.map --quiet
		wdtool restore new.raw "$far" --yes --force 2>busy.log && exit 1
		exec 4<&-

		sleep 999 | wdtool serve /dev/wda --writable >/dev/null &
		sleep 1
		wdtool restore new.raw "$far" --yes --force
	END
	cmp share/old.raw share/got.img
	grep -q 'at the far end: /dev/wda is mounted or in use' share/busy.log
	wdsim export d.sim now.raw
	cmp share/new.raw now.raw
	[ "$(sim_stat d.sim writes)" = 680 ]
	no_violations d.sim
}
