#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The module still has all that the released one offered.

load ../support/common
load ../support/released

@test "every released module parameter and sysfs file exists, with its mode" {
	still_offers module
}
