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
