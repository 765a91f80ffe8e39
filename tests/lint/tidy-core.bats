#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# clang-tidy is slow, so its work is in three files that can run side by side.

load ../support/common
load ../support/sources

@test "clang-tidy passes the core, the model and the verbs" {
	tidy driver/core tools/sim tools/wdtool tools/agent tools/nbdkit tools/bootdisk
}
