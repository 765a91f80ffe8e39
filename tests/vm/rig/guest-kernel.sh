# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# For recipes: build a kernel that mounts the rig's root without an initrd.

# build_guest_kernel SOURCE FRAGMENT...: with the files that a module is built against.
build_guest_kernel() {
	configure_kernel "$@"
	make bzImage modules
	cp arch/x86/boot/bzImage "$out/kernel"
	mkdir -p "$out/build" "$out/modules"
	cp modules.{builtin,builtin.modinfo,order} "$out/modules"
	cp include/config/kernel.release "$out/release"
	cp -a --parents .config Makefile Module.symvers System.map source \
		include scripts arch/x86/include "$out/build"
	# Newer kernels name the folder that they were built in.
	sed -i "/^export KBUILD_OUTPUT =/s|=.*|= $out/build|" "$out/build/Makefile"
	[[ ! -e tools/objtool/objtool ]] ||
		cp --parents tools/objtool/objtool "$out/build"
}
