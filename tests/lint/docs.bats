#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Links in the manual, and pages that the source names, lead somewhere.

load ../support/common
load ../support/sources

# prose PAGE: the page without its code blocks.
prose() {
	awk '/^ *```/ { code = !code; next } !code' "$1"
}

# anchors PAGE: the anchor of each heading, as GitHub forms it.
anchors() {
	prose "$1" | sed -nE 's/^#+ +//p' | tr '[:upper:]' '[:lower:]' |
		sed -E 's/[^a-z0-9 _-]//g; s/ /-/g' |
		awk '{ n = seen[$0]++; print $0 (n ? "-" n : "") }'
}

# resolves PATH[#ANCHOR]
resolves() {
	local path=${1%%#*}

	[ -e "$path" ] || return
	[[ $1 != *#* ]] || grep -qxF -- "${1#*#}" <<<"$(anchors "$path")"
}

# broken_links PAGE...: print each relative link that leads nowhere.
broken_links() {
	local page link target

	for page; do
		while read -r link; do
			case $link in
			*://*) continue ;;
			\#*) target=$page$link ;;
			*) target=$(dirname "$page")/$link ;;
			esac
			resolves "$target" || echo "$page: $link"
		done < <(prose "$page" | grep -oP '\]\(\K[^) ]+')
	done
}

# broken_paths FILE...: print each path under docs/ that is named and absent.
# A full stop after a path ends the sentence.
broken_paths() {
	local file path

	grep -rIHoP '(?<![\w-])docs/[\w./#-]*\w' "$@" |
		while IFS=: read -r file path; do
			resolves "$path" || echo "$file: $path"
		done
}

@test "every link in the README and the manual leads somewhere" {
	mapfile -t pages < <(find README.md docs -name '*.md')
	run -0 broken_links "${pages[@]}"
	echo "$output"
	[ -z "$output" ]
}

@test "every page that the tree names exists" {
	run -0 broken_paths README.md Makefile Kbuild dkms.conf .ci docs driver \
		tests tools
	echo "$output"
	[ -z "$output" ]
}

@test "a missing page and a missing anchor are found" {
	# In a variable, so that the test above does not see these paths.
	local dir=docs

	cd "$BATS_TEST_TMPDIR"
	mkdir "$dir"
	printf '%s\n' "# The disk's map, version 1" '```' '# code' '```' >"$dir/a.md"
	printf '%s\n' '# Top' '[a](a.md#the-disks-map-version-1) [b](#top)' \
		'[c](a.md#code) [d](gone.md) [e](#gone)' >"$dir/b.md"
	run -0 broken_links "$dir/b.md"
	[ "$output" = "$(printf "$dir/b.md: %s\n" a.md#code gone.md '#gone')" ]

	echo "See $dir/a.md. See $dir/gone.md." >source.c
	run -0 broken_paths source.c
	[ "$output" = "source.c: $dir/gone.md" ]
}
