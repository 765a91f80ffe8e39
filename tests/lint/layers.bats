#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# No include goes up the layers of layers.table, and the check of that can fail.

load ../support/common

LAYERS=$ROOT/tests/lint/layers

# put FILE [HEADER]...: add includes to a file of the made-up tree.
put() {
	local header

	mkdir -p "$(dirname "$1")"
	touch "$1"
	for header in "${@:2}"; do
		echo "#include \"$header\"" >>"$1"
	done
}

# A small tree that uses each thing that is allowed.
setup() {
	mkdir "$BATS_TEST_TMPDIR/tree"
	cd "$BATS_TEST_TMPDIR/tree" || return
	put driver/core/op.h
	put driver/core/card/taskfile.h ../op.h
	put driver/core/card/command.h ../op.h
	put driver/core/card/relay.h taskfile.h
	put driver/core/card/taskfile.c relay.h command.h
	put driver/core/op.c op.h card/command.h
	put tools/lib/base/text.h
	put tools/lib/base/base.h lib/base/text.h
	put tools/lib/drives/drives.h lib/base/base.h
	put tools/lib/drives/geometry.c core/op.h
	put tools/lib/device/device.h core/op.h lib/drives/drives.h
	put tools/lib/device/model.c sim/sim.h
	put tools/lib/image/image.h lib/device/device.h
	put tools/lib/surface/surface.h
	put tools/lib/rescue/rescue.h lib/image/image.h
	put tools/sim/sim.h lib/base/base.h lib/drives/drives.h qemu/osdep.h
	put tools/wdtool/cli.h lib/rescue/rescue.h
	put tests/support/bed.h
	put tests/unit/text.c lib/base/text.h core/card/taskfile.h support/bed.h
	put tests/fuzz/text.c lib/base/text.h
}

# refused FILE HEADER REASON: that include, and nothing else, is reported.
refused() {
	put "$1"
	cp "$1" ../saved
	put "$1" "$2"
	run -1 "$LAYERS" .
	[ ${#lines[@]} = 1 ]
	[[ $output == "$1:$(wc -l <"$1"): "*"${2##*/}: "*"$3"* ]]
	cp ../saved "$1"
}

@test "this tree keeps the rules" {
	"$LAYERS" "$ROOT"
}

@test "a tree that keeps the rules passes" {
	run -0 "$LAYERS" .
	[ "$output" = '' ]
}

@test "a folder may not use a later row or its own row, however it is spelt" {
	refused tools/lib/device/a.c lib/image/image.h 'rows above'
	refused tools/lib/surface/a.c lib/image/image.h 'rows above'
	refused tools/lib/device/ports/a.c ../../rescue/rescue.h 'rows above'
	printf '#  include <lib/image/image.h>\n' >tools/lib/base/a.c
	run -1 "$LAYERS" .
	[[ $output == 'tools/lib/base/a.c:1: '*'rows above it' ]]
}

@test "a private header stays in its folder" {
	for file in tools/{lib/image,wdtool,sim}/a.c tests/vm/a.c; do
		refused "$file" lib/base/text.h 'private; include lib/base/base.h'
	done
}

@test "a loose file and an unknown folder are reported" {
	put tools/lib/loose.c
	put tools/lib/misc/a.c
	run -1 "$LAYERS" .
	[[ ${lines[0]} == 'tools/lib/loose.c: '*loose* ]]
	[[ ${lines[1]} == 'tools/lib/misc: '*'no row'* ]]
}

@test "the model shares nothing with the driver" {
	refused tools/sim/a.c core/op.h 'the model may use only'
	refused tools/sim/cli/a.c lib/device/device.h 'the model may use only'
	refused tools/lib/base/a.c core/op.h 'would share'
	refused tools/lib/drives/drives.h core/op.h 'would share'
	refused tools/lib/drives/names.c core/op.h 'would share'
	refused driver/core/a.c sim/sim.h 'only its own'
}

@test "nothing uses what is built on it" {
	refused tools/lib/rescue/a.c wdtool/cli.h 'may not use wdtool'
	refused tools/lib/rescue/a.c sim/sim.h 'only lib/device'
	refused tools/wdtool/a.c support/bed.h 'may use the tests'
}

@test "the core's registers stay in card/, even behind another header" {
	refused driver/core/op.c card/taskfile.h 'out of its folder'
	refused driver/core/order/a.c ../card/relay.h 'taskfile.h out of its folder'
	mv driver/core/card/{taskfile,ports}.h
	run -1 "$LAYERS" .
	[[ $output == *'no header matches'* ]]
}
