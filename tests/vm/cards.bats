#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Reading, writing and FAT on each modelled card.

load ../support/common
load ../support/vm
load ../support/transfers

@test "WD1002, 306x4x17 at 2:1, Linux 6.1" {
	on_card wd1002 306,4,17 2 6.1
}

@test "WD1003, 615x4x17 at 3:1, Linux 6.12" {
	on_card wd1003 615,4,17 3 6.12
}

@test "WD1006, 1024x9x17 at 1:1, 486" {
	on_card wd1006 1024,9,17 1 486
}

@test "the demo's files match" {
	run -0 "$ROOT/tests/vm/demo"
	[[ ${lines[-1]} == 'All '[1-9]*' files match.' ]]
}
