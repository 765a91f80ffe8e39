#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# As cards.bats, for the largest geometries; a file of its own gets a core.

load ../support/common
load ../support/vm
load ../support/transfers

@test "WD1003, 918x15x17 at 3:1, 486" {
	on_card wd1003 918,15,17 3 486
}

@test "WD1006 RLL, 615x4x26 at 1:1, 486" {
	on_card wd1006-rll 615,4,26 1 486
}
