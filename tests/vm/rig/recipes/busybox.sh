# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The guests' BusyBox, as root/: one 486 build serves every kernel.

needs=(musl)

# Nearly everything, but for the network, the console and daemons.
unwanted() {
	grep -rh '^//config:config ' networking mailutils printutils runit \
		loginutils console-tools sysklogd | cut -d ' ' -f 2
	printf '%s\n' MODPROBE_SMALL LINUXRC DPKG DPKG_DEB RPM RPM2CPIO \
		NAND{WRITE,DUMP} UBI{ATTACH,DETACH,MKVOL,RMVOL,RSVOL,UPDATEVOL,RENAME}
}

build() {
	debian_source busybox
	cd busybox || return
	unwanted | sed 's/.*/CONFIG_&=n/' >wanted.config
	printf 'CONFIG_%s=y\n' STATIC FEATURE_CHECK_TAINTED_MODULE \
		FEATURE_LSMOD_PRETTY_2_6_OUTPUT FEATURE_MODUTILS_ALIAS >>wanted.config
	build_busybox defconfig wanted.config
}
