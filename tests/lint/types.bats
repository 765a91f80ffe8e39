#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The compilers' and sparse's view of the source, with warnings as errors.

load ../support/common
load ../support/sources

@test "the tools build with -Wall -Wextra -Werror" {
	make -s tools BUILD="$BATS_TEST_TMPDIR" CFLAGS='-O2 -Werror'
}

@test "the module builds cleanly for Linux 6.1, and passes sparse" {
	check_module 6.1 C=1
}

@test "the module builds cleanly for Linux 6.12" {
	check_module 6.12
}
