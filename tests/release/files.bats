#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The whole campaign of damaged volumes; tests/long/files.bats has a slice.

load ../support/common
load ../support/volumes

@test "over 1,000 damaged volumes, no claim is false and no file lost needlessly" {
	PATH=$ROOT/build/bench:$PATH
	all_trials >trials
	(($(wc -l <trials) >= 1000))
	run -0 needless_losses trials
	[ -z "$output" ]
}
