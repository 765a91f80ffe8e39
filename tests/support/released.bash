# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests that hold the release's promises. tests/compat/record shows how
# its files and lists were made.

RELEASE=1fc3c84
STORED=$ROOT/tests/compat/$RELEASE
# shellcheck disable=SC2034 # of every stored drive
G=(--geometry "10,2,17")

# unpack NAME...: files that the release wrote, into the current directory.
unpack() {
	local name

	for name; do
		zcat "$STORED/files/$name.gz" >"$name"
	done
}

# still_offers LIST: today's list has every line of the release's.
still_offers() {
	local lost

	[ -s "$STORED/$1.txt" ]
	"$ROOT/tests/compat/list" "$1" "$ROOT" >today.txt
	lost=$(LC_ALL=C comm -23 "$STORED/$1.txt" today.txt)
	[ -z "$lost" ] || { printf 'Lost since %s:\n%s\n' "$RELEASE" "$lost"; return 1; }
}

# differing A B: the LBAs at which two images differ, on one line.
differing() {
	{ cmp -l "$1" "$2" 2>&1 || true; } |
		awk '{ print /^cmp/ ? "size" : int(($1 - 1) / 512) }' | uniq | xargs
}

# build_release: its tools, from git's history. Sets OLD to their folder.
build_release() {
	local tree=$ROOT/build/released/$RELEASE

	if [ ! -d "$tree" ]; then
		if ! git -C "$ROOT" cat-file -e "$RELEASE^{commit}"; then
			echo "These tests build the released commit $RELEASE, which this" \
				"checkout lacks. Use a full clone, or 'git fetch --unshallow'."
			return 1
		fi
		mkdir -p "$tree.new"
		git -C "$ROOT" archive "$RELEASE" | tar -xC "$tree.new"
		mv "$tree.new" "$tree"
	fi
	make -s -C "$tree" -j"$(nproc)" BUILD=build tools
	export OLD=$tree/build
}
