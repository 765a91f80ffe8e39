#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# More of tests/long/switches.bats.

load ../support/common
load ../support/switches

@test "every verb works with all switches set at random, 88 more times" {
	at_random 13 100
}
