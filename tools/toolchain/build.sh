# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For scripts that build the checkout with the cache's parts. The caller sets
# $top to the checkout and $built to a folder of its own, and defines die().

: "${top:?}" "${built:?}"

# part NAME: print its folder in the cache.
part() {
	"$top/tools/toolchain/cache" path "$1" || die "$1 is not in the cache"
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

# Silent unless it fails, so that the caller's output is all its own. A make
# that has called the script must not pass its flags down.
quiet_make() {
	local output

	output=$(env -u MAKEFLAGS -u MAKELEVEL -u CC -u CFLAGS -u CPPFLAGS \
		-u LDFLAGS -u BUILD -u MODEL make -s -j"$(nproc)" "$@" 2>&1) && return
	echo "$output" >&2
	die "the build failed"
}

# make_i486 MAKE-ARGUMENT...: small static programs for a 486, in $built/i486.
make_i486() {
	local musl libraries

	musl=$(part musl)
	libraries=$(part libraries)
	if [[ $(readlink "$built/i486/libraries") != "$libraries" ]]; then
		rm -rf "$built/i486"
		mkdir -p "$built/i486"
		ln -s "$libraries" "$built/i486/libraries"
	fi
	quiet_make -C "$top" BUILD="${built#"$top"/}/i486" CC="$musl/bin/cc" \
		CFLAGS=-Os PIC= LDFLAGS=-s \
		PKG_CONFIG="$libraries/bin/pkg-config" "$@"
}
