# SPDX-License-Identifier: GPL-2.0-only
# The boot disks. See docs/reference/bootdisk.md.

.PHONY: bootdisk
bootdisk:
	@tools/toolchain/setup @bootdisk
	@tools/bootdisk/build floppy cd
