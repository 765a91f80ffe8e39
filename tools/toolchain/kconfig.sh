# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# For recipes: configure and build kernels and BusyBox.

export KBUILD_BUILD_USER=wd1003 KBUILD_BUILD_HOST=wd1003

# Kconfig silently drops an option with an unmet dependency.
check_config() {
	local lost

	lost=$(grep -h '^CONFIG_' "$@" | grep -v '=n$' | grep -vxFf .config) ||
		return 0
	die "these options did not take: ${lost//$'\n'/ }"
}

# configure_kernel SOURCE FRAGMENT...: in this folder, with all else off.
configure_kernel() {
	cat "${@:2}" >wanted.config
	make -C "$1" O="$PWD" KCONFIG_ALLCONFIG="$PWD/wanted.config" allnoconfig
	check_config wanted.config
}

# build_busybox DEFAULTS FRAGMENT: from the source in this folder, as $out/root.
build_busybox() {
	local cc

	cc=$(path musl)/bin/cc
	make "$1"
	# Of two settings of an option, this Kconfig keeps the first.
	sed 's/^\(CONFIG_.*\)=n$/# \1 is not set/' "$2" | cat - .config >merged
	mv merged .config
	make oldconfig < <(yes '')
	check_config "$2"
	make CC="$cc" CONFIG_PREFIX="$out/root" install
}

# build_boot_kernel FRAGMENT...: a whole tree, left ready for "make bootdisk"
# to graft the driver into and to link again.
build_boot_kernel() {
	cp -al "$(path linux-source)/." "$out/source"
	rm "$out/source/.done"
	mkdir "$out/build"
	cd "$out/build" || return
	configure_kernel "$out/source" "${@/#/$top/}"
	make bzImage
}
