# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the linters look at. They run from the top of the tree.

setup() {
	cd "$ROOT" || return
}

c_files() {
	find "$@" -name '*.[ch]' | sort
}

shell_files() {
	{
		find .ci tests tools -name '*.sh' -o -name '*.bash' -o -name '*.bats'
		grep -rlE '^#!.*(/| )(ba)?sh' .ci tests tools
	} | sort -u
}

# The module's own files need a kernel, and the QEMU device needs QEMU.
tidy() {
	c_files "$@" | grep '\.c$' | grep -v '^tools/sim/qemu/' |
		xargs tests/lint/tidy
}

# check_module KERNEL [MAKE-ARGUMENT...]
check_module() {
	local headers

	headers=$(tests/vm/rig/cache headers "$1")
	cp -r Kbuild driver "$BATS_TEST_TMPDIR"
	find "$BATS_TEST_TMPDIR" -name '*.o' -delete
	run -0 make -s -C "$headers" M="$BATS_TEST_TMPDIR" W=1 KCFLAGS=-Werror "${@:2}"
	[ -e "$BATS_TEST_TMPDIR/wd1003.ko" ]
	# shellcheck disable=SC2154 # run sets output
	run -1 grep -E "$BATS_TEST_TMPDIR/.*(warning|error)" <<<"$output"
}
