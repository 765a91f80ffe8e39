# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The debug kernel again, from the newest source that Debian has backported.

configs=(tools/toolchain/config/base.config tests/vm/rig/config/{guest,debug}.config)
inputs=("${configs[@]}" tests/vm/rig/guest-kernel.sh)

build() {
	local package

	# shellcheck source=tests/vm/rig/guest-kernel.sh
	. "$top/tests/vm/rig/guest-kernel.sh"
	debian_use trixie-backports
	package=$(debian_dependency linux-source 'linux-source-[0-9.]*')
	debian_unpack . "$package"
	mkdir "$out/source"
	tar -C "$out/source" -I 'xz -T0' -xf "usr/src/$package.tar.xz" \
		--strip-components=1 --no-same-owner \
		--exclude='*/drivers/gpu/drm/amd/include' --exclude='*/boot/dts'
	# Options that have been renamed since 6.12.
	sed 's/_PROC_SYSCTL=/_SYSCTL=/' "${configs[@]/#/$top/}" >newest.config
	build_guest_kernel "$out/source" newest.config
}
