#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The probe against the whole drive table.

load ../support/common

@test "probe is right for every drive, card and interleave, within 30 s" {
	TMPDIR=$PWD "$ROOT/build/bench/probe"
}
