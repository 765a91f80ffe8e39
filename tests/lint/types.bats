#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The compilers' and sparse's view of the source, with warnings as errors.

load ../support/common
load ../support/sources

# check_module KERNEL [MAKE-ARGUMENT...]
check_module() {
	local headers

	headers=$(tests/vm/rig/cache headers "$1")
	cp -r Kbuild driver "$BATS_TEST_TMPDIR"
	find "$BATS_TEST_TMPDIR" -name '*.o' -delete
	run -0 make -s -C "$headers" M="$BATS_TEST_TMPDIR" W=1 KCFLAGS=-Werror "${@:2}"
	[ -e "$BATS_TEST_TMPDIR/wd1003.ko" ]
	run -1 grep -E "$BATS_TEST_TMPDIR/.*(warning|error)" <<<"$output"
}

@test "the tools build with -Wall -Wextra -Werror" {
	make -s tools BUILD="$BATS_TEST_TMPDIR" CFLAGS='-O2 -Werror'
}

@test "the module builds cleanly for Linux 6.1, and passes sparse" {
	check_module 6.1 C=1
}

@test "the module builds cleanly for Linux 6.12" {
	check_module 6.12
}
