#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Layout of C and shell, and the kernel's own style check.

load ../support/common
load ../support/sources

@test "clang-format has nothing to change" {
	c_files driver tools tests | xargs clang-format --dry-run -Werror
}

@test "shellcheck passes" {
	shell_files | xargs shellcheck -x
}

@test "checkpatch passes the driver" {
	linux=$(tests/vm/rig/cache source)
	# base.h defines the kernel's types for the tools; compat.h tests versions.
	c_files driver | xargs "$linux/scripts/checkpatch.pl" --no-tree --terse \
		--show-types --ignore NEW_TYPEDEFS,LINUX_VERSION_CODE,CONSTANT_COMPARISON \
		-f driver/Kconfig
}

@test "nothing that ships refers to tests/" {
	run -1 grep -rInE '\btests/' --exclude='.*.cmd' tools driver Kbuild dkms.conf
}

@test "the model includes nothing from the driver, nor the core from the kernel" {
	run -1 grep -rE '#include "(core|uapi)/' tools/sim
	run -1 grep -r --exclude=base.h '#include <' driver/core
}
