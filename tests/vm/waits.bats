#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Nobody waits long for the card. The times are virtual, so the same on any host.

load ../support/common
load ../support/vm
load ../support/waits

@test "a read gets past writeback" {
	two_drives
	reads_beside 486 mq-deadline wda "$(writeback 2000)"
	[ "$(wc -l <waits)" -ge 4 ]
	[ "$(worst)" -le 2000 ]
}

@test "a drive that is not ready does not hold up the other" {
	two_drives 'spinup 15'
	reads_beside 486 mq-deadline wdb "$(readers 70 1)"
	[ "$(wc -l <waits)" -ge 20 ]
	[ "$(worst)" -le 2000 ]
}

@test "a killed scan of a dead head ends at once, and held up neither sysfs nor the other drive" {
	kills 'deadhead 0' '3000 7000' 'scan /dev/wda --policy stubborn --thorough'
	[ "$(grep -vc -- -1 waits)" = 2 ]
	[ "$(worst)" -le 1000 ]
	[ "$(worst sysfs)" -le 200 ]
	[ "$(worst other)" -le 2000 ]
}
