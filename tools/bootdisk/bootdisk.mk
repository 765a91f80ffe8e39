# SPDX-License-Identifier: GPL-2.0-only
# The boot disks. docs/bootdisk.md says how to use them.

.PHONY: bootdisk
bootdisk:
	@tests/setup bootdisk
	@tools/bootdisk/build floppy cd
