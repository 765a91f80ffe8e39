# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The boot disks' BusyBox, as root/.

needs=(musl)
inputs=(tools/bootdisk/busybox.config)

build() {
	debian_source busybox
	cd busybox || return
	build_busybox allnoconfig "$top/${inputs[0]}"
}
