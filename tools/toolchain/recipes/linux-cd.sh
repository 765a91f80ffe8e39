# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The boot CD's kernel.

needs=(linux-source)
inputs=(tools/toolchain/config/{base,486}.config tools/bootdisk/{floppy,cd}.config)

build() {
	build_boot_kernel "${inputs[@]}"
}
