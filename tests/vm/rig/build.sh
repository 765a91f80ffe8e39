# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Build the checkout for the rig and the boot disks, under build/vm. The caller
# sets $top.

: "${top:?}"
rig=$top/tests/vm/rig
built=$top/build/vm

# The status of a run that failed for a reason other than its script.
RIG_FAILED=125

die() {
	echo "rig: $*" >&2
	exit $RIG_FAILED
}

part() {
	"$rig/cache" path "$@" || exit $RIG_FAILED
}

# Held on descriptor 9, as several runs may start at once.
lock_builds() {
	mkdir -p "$built"
	exec 9>"$built/lock"
	flock 9
}

unlock_builds() {
	exec 9>&-
}

# Silent unless it fails, since tests compare what a run prints. A make that
# calls the rig must not pass its own flags down.
clean_make() {
	local output

	output=$(env -u MAKEFLAGS -u MAKELEVEL -u CC -u CFLAGS -u CPPFLAGS \
		-u LDFLAGS -u BUILD make -s -j"$(nproc)" "$@" 2>&1) && return
	echo "$output" >&2
	die "the build failed"
}

make_native() {
	clean_make -C "$top" -f Makefile -f "$rig/guest.mk" "$@"
}

# Static and small, in build/vm/i486.
make_i486() {
	local musl libraries

	musl=$(part musl)
	libraries=$(part libraries)
	if [[ $(readlink "$built/i486/libraries") != "$libraries" ]]; then
		rm -rf "$built/i486"
		mkdir -p "$built/i486"
		ln -s "$libraries" "$built/i486/libraries"
	fi
	make_native BUILD=build/vm/i486 CC="$musl/bin/cc" CFLAGS=-Os LDFLAGS=-s \
		PKG_CONFIG="$libraries/bin/pkg-config" "$@"
}

build_model() {
	make_native BUILD=build/vm/model CFLAGS='-O2 -g -fPIC' \
		build/vm/model/libsim.so
}

# build_module HEADERS DIR: Kbuild writes beside the sources, so give it links.
build_module() {
	mkdir -p "$2"
	find "$2" -type l -delete
	(cd "$top" && find Kbuild driver -type f ! -name '*.mod.c' \
		\( -name '*.[ch]' -o -name Kbuild -o -name Makefile \) \
		-printf '%h\0%p\0') |
		while read -rd '' folder && read -rd '' file; do
			[[ -d $2/$folder ]] || mkdir -p "$2/$folder"
			ln -s "$top/$file" "$2/$file"
		done
	clean_make -C "$1" M="$2" modules
}
