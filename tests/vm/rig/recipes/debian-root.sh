# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A clean Debian 12 to install into: the base system, udev, the packages that
# docs/reference/install.md names, and the headers of the rig's 6.1 kernel.

needs=(linux-6.1)

build() {
	local packages=(
		udev git gcc make pkg-config libc6-dev dkms
		libblkid-dev libkmod-dev libjson-c-dev libmd-dev zlib1g-dev
		libext2fs-dev nbdkit
		"linux-headers-$(<"$(path linux-6.1)/release")"
	)

	debian_update
	grep -v ^deb-src "$apt_dir/sources.list" |
		mmdebstrap --variant=apt --include="${packages[*]}" \
			--dpkgopt=force-unsafe-io bookworm "$out/root.tar" -
}
