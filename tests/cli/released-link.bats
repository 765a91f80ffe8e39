#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Each end of the link against the bytes that the release's other end sent.

load ../support/common
load ../support/released

setup_file() {
	cc -D_GNU_SOURCE -o "$BATS_FILE_TMPDIR/replay" "$ROOT/tests/compat/replay.c" -lz
	PATH=$BATS_FILE_TMPDIR:$PATH
}

# serves SESSION [OPTION]...: today's far end answers as the release's did.
serves() {
	unpack "$1".{near,far} link.sim
	mv link.sim far.sim
	rm -f line
	mkfifo line
	# shellcheck disable=SC2094 # the pipe is the way back
	timeout 60 replay near "$1".{near,far} <line | wdtool serve sim:far.sim "${@:2}" >line
	no_violations far.sim
}

# recorded SESSION: the name of a device that is the release's far end.
recorded() {
	unpack "$1".{near,far}
	echo "exec:replay far $1.near $1.far"
}

@test "serve answers the released near end's reads" {
	serves info --geometry 10,2,17,4,11,3
	serves sector
	serves scan
	serves refused
}

@test "serve formats and writes for the released near end" {
	unpack dos.img new.img
	serves format --writable
	[ "$(wdsim track far.sim 7 1)" = '1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17 9' ]
	wdsim export far.sim now.img
	# The drive's burst, and the formatted cylinder.
	[ "$(differing dos.img now.img)" = "$(echo 36 {238..271})" ]

	serves restore --writable
	wdsim export far.sim now.img
	# The sector whose ID is lost cannot be written.
	[ "$(differing new.img now.img)" = 59 ]
}

@test "the near end understands the released far end's state and refusal" {
	timeout 60 wdtool info "$(recorded info)" --json | jq -e '.diagnostic == 1 and
		.read_only and .state == "untouched" and .policy == "normal" and
		(.geometry | [.cylinders, .heads, .sectors, .precomp, .landing, .step]) ==
		[10, 2, 17, 4, 11, 3]'
	run -1 timeout 60 wdtool format "$(recorded refused)" "${G[@]}" --yes
	[[ $output == *'sim:far.sim is served read-only'* ]]
}

@test "the near end gets the released far end's sectors" {
	local data

	unpack dos.img
	data=$(xxd -p -s $((36 * 512)) -l 512 dos.img | tr -d '\n')
	timeout 60 wdtool sector "$(recorded sector)" 1 0 3 "${G[@]}" --long --json |
		jq -e --arg data "$data" '.grade == "corrected" and .burst_bits == 4 and .data == $data'
	timeout 60 wdtool scan "$(recorded clean)" "${G[@]}" --cylinders 0 --json |
		jq -e '.totals.good == 34 and .defects == []'
}
