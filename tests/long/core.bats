#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Slices of the core's benchmarks. All of it is seeded, and in virtual time.

load ../support/common

@test "of 51,000 damaged sectors, none gets a grade that it does not deserve" {
	run -0 "$ROOT/build/bench/campaign" 2
	[[ $output == *'| burst of 1-5 bits | 3400 | '*' | 3400 / 0 / 0 | 3400 / 0 / 0 |'* ]]
}

@test "each of a rescue's repairs works, and keeps within its odds" {
	run -0 "$ROOT/build/bench/repairs" 20
	[[ $output == *'| RLL: two bursts of 1-8 bits | 20 | 0 / 0 | 20 / 0 |'* ]]
}

@test "no interleave, delay or CPU makes planning slow on a WD1006" {
	"$ROOT/build/bench/sweep" read 400 wd1006 >cases
	[ "$(wc -l <cases)" = 96 ]
	awk '$5 > 1.03 * $6 || $5 > 1.12 * $7 { print; slow = 1 } END { exit slow }' cases
}
