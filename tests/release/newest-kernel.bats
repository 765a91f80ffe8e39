#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The module on the newest kernel that Debian has backported, which needs none
# of the shims in compat.h. It has KASAN and lockdep.

load ../support/common
load ../support/vm
load ../support/stress
load ../support/transfers

@test "the module builds cleanly" {
	load ../support/sources
	cd "$ROOT"
	check_module newest
	echo "# Linux $(<"$(tests/vm/rig/cache path linux-newest)/release")" >&3
}

@test "reading, writing and FAT" {
	on_card wd1003 306,4,17 3 newest
}

@test "fio through random faults" {
	fio_through_faults wd1006 newest
}

@test "geometry changes and unloads under load" {
	churn newest
}
