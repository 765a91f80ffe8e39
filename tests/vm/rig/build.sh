# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Build the checkout for the rig, under build/vm. The caller sets $top.

: "${top:?}"
rig=$top/tests/vm/rig
built=$top/build/vm
makefiles=(-f Makefile -f "$rig/guest.mk")
export WD_RECIPES=$rig/recipes

# The status of a run that failed for a reason other than its script.
RIG_FAILED=125

die() {
	echo "rig: $*" >&2
	exit $RIG_FAILED
}

# shellcheck source=tools/toolchain/build.sh
. "$top/tools/toolchain/build.sh"

make_native() {
	quiet_make -C "$top" "${makefiles[@]}" "$@"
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
	quiet_make -C "$1" M="$2" modules
}
