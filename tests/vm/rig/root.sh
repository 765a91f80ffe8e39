# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# A guest's root folder. Each kernel has a master copy, made again when a source
# changes, and each run takes its own copy of that.

# add_program ROOT FILE: with the host's libraries that it needs.
add_program() {
	local library

	install -Dt "$1/usr/local/bin" "$2"
	for library in $(ldd "$2" 2>/dev/null | grep -o '/[^ ]* (0x' | cut -d ' ' -f 1); do
		[[ -e $1$library ]] || install -D "$library" "$1$library"
	done
}

# add_module ROOT KERNEL-DIR FILE
add_module() {
	local release

	release=$(<"$2/release")
	case $3 in
	*.xz) xz -dc "$3" ;;
	*) cat "$3" ;;
	esac >"$1/lib/modules/$release/wd1003.ko"
	depmod -b "$1" "$release"
}

# add_helpers ROOT DIR: the relay and the guest programs from that folder.
add_helpers() {
	local source

	install -Dt "$1/usr/local/bin" "$2/relay"
	for source in "$top"/tests/vm/guest/*.c; do
		install -t "$1/usr/local/bin" "$2/guest/$(basename "$source" .c)"
	done
}

# add_tools ROOT BUILDS
add_tools() {
	if [[ $2 == i486 ]]; then
		make_i486 "${makefiles[@]}" build/vm/i486/{wdtool,relay} guest-programs
		add_program "$1" "$built/i486/wdtool"
		add_helpers "$1" "$built/i486"
		return
	fi
	make_native build/{wdtool,relay} guest-programs
	add_program "$1" "$top/build/wdtool"
	# glibc's iconv loads these at run time.
	cp --parents -t "$1" /usr/lib/*/gconv/{gconv-modules.cache,UTF-16.so,IBM437.so}
	add_helpers "$1" "$top/build"
	if [[ $2 == both ]]; then
		make_i486 build/vm/i486/wdtool
		install "$built/i486/wdtool" "$1/usr/local/bin/wdtool32"
	fi
}

# make_master ROOT BUILDS KERNEL-DIR
make_master() {
	local busybox=busybox

	[[ $2 != native ]] || busybox='busybox-debian'
	busybox=$(part $busybox)
	rm -rf "$1"
	cp -a "$busybox/root" "$1"
	mkdir -p "$1"/{dev,etc/modprobe.d,lib/modules,mnt,proc,rig,root,run} \
		"$1"/{share,sys,tmp,var/tmp}
	cp -a "$3/modules" "$1/lib/modules/$(<"$3/release")"
	install "$rig/init" "$1"
	echo 'root:x:0:0::/root:/bin/sh' >"$1/etc/passwd"
	echo 'root:x:0:' >"$1/etc/group"
	ln -s /proc/self/mounts "$1/etc/mtab"
	add_tools "$1" "$2"
}

# is_stale STAMP PATH...: if so, begin a new stamp for mark_fresh() to put in place.
is_stale() {
	if [[ -e $1 && -z $(cd "$top" && find "${@:2}" -newer "$1" -print -quit) ]]; then
		return 1
	fi
	rm -f "$1"
	touch "$1.new"
}

mark_fresh() {
	mv "$1.new" "$1"
}

# make_root ROOT BUILDS KERNEL-DIR [MODULE]: BUILDS is i486, native or both.
make_root() {
	local dir=$built/${3##*/} module=${4-}

	mkdir -p "$dir"
	if is_stale "$dir/$2.stamp" Makefile driver tools tests/vm; then
		make_master "$dir/$2" "$2" "$3"
		mark_fresh "$dir/$2.stamp"
	fi
	if [[ -z $module ]] && is_stale "$dir/module.stamp" Kbuild driver; then
		build_module "$3/build" "$dir/module"
		mark_fresh "$dir/module.stamp"
	fi
	cp -a "$dir/$2" "$1"
	add_module "$1" "$3" "${module:-$(find "$dir/module" -name wd1003.ko)}"
}
