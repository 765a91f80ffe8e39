# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Debian's static BusyBox for amd64, as root/.

build() {
	local applet

	debian_unpack package busybox-static
	install -Dt "$out/root/bin" package/bin/busybox
	for applet in $(package/bin/busybox --list-full); do
		mkdir -p "$out/root/$(dirname "$applet")"
		[[ -e $out/root/$applet ]] ||
			ln -sr "$out/root/bin/busybox" "$out/root/$applet"
	done
}
