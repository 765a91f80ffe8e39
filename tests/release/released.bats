#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The released wdtool, built from git's history, with today's module and link.

load ../support/common
load ../support/vm
load ../support/link
load ../support/released

setup_file() {
	build_release
}

teardown() {
	stop_background
}

# A drive with a sector that the ECC mends, LBA 36, and one that is lost, 59.
damaged_drive() {
	unpack dos.img new.img
	printf 'burst 1 0 3 100 4\nnoid 1 1 9\n' |
		wdsim create d.sim "${G[@]}" --image dos.img --faults -
}

# old_guest <SCRIPT: it has the release as old-wdtool.
old_guest() {
	cp "$OLD/wdtool" old-wdtool
	guest --kernel 6.1 --drive d.sim --with "$PWD/old-wdtool"
}

# What both kinds of test leave after reading the damaged drive.
read_rightly() {
	jq -e '[.cylinders, .heads, .sectors, .interleave] == [10, 2, 17, 3]' probe.json
	jq -e '.totals | .good == 338 and .corrected == 1 and .bad == 1' scan.json
	jq -e '.grade == "corrected" and .burst_bits == 4' sector.json
	jq -e '.passed' diag.json
	jq -e '[.sectors[] | [.lba, .grade, .fault]] ==
		[[36, "corrected", "data"], [59, "unrecovered", "no-id"]]' d.img.report.json
	[ "$(differing dos.img d.img)" = 59 ]
	wdsim stats d.sim | jq -e '.violations + .writes + .formats == 0'
}

# And after a format at interleave 4, a restore, and a change to interleave 2.
written_rightly() {
	holds d.sim new.img
	[ "$(wdsim track d.sim 9 1)" = '1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17 9' ]
	jq -e '.present_interleave == 4' tune.json
}

# The scripts below use $tool on $dev, in a guest or here.
reading() {
	cat <<-'END'
		damaged() { "$@" && return 1; [ $? = 3 ]; }
		g='--geometry 10,2,17'
		"$tool" probe "$dev" --cylinders --json >probe.json
		damaged "$tool" scan "$dev" $g --json >scan.json
		damaged "$tool" rescue "$dev" d.img d.map $g
		"$tool" sector "$dev" 1 0 3 $g --json >sector.json
		"$tool" defects "$dev" $g --json >defects.json || [ $? = 3 ]
		"$tool" survey "$dev" $g --json >survey.json
		"$tool" diag "$dev" --json >diag.json
		"$tool" revive "$dev"
		"$tool" park "$dev" $g
		"$tool" info "$dev" --json >info.json
	END
}

writing() {
	cat <<-'END'
		g='--geometry 10,2,17'
		"$tool" format "$dev" $g --interleave 4 --yes
		"$tool" restore new.img "$dev" $g --yes
		"$tool" tune "$dev" $g --journal journal --yes --json >tune.json
		"$tool" interleave "$dev" 2 $g --journal journal --yes
	END
}

# across NEAR FAR: all of it over a link between two wdtools.
across() {
	damaged_drive
	reading | tool=$1 dev="exec:${2@Q} serve sim:d.sim" sh -ex
	read_rightly
	wdsim create d.sim "${G[@]}" --blank
	writing | tool=$1 dev="exec:${2@Q} serve sim:d.sim --writable" sh -ex
	written_rightly
}

@test "the released wdtool attaches and reads through today's module" {
	damaged_drive
	old_guest <<-END
		tool=old-wdtool dev=/dev/wda
		old-wdtool attach
		[ "\$(cat /sys/block/wda/ro /sys/block/wda/wda1/start | xargs)" = '1 17' ]
		$(reading)
	END
	read_rightly
	jq -e '.io == 496 and .irq == 14 and .read_only and .geometry.heads == 2 and
		.counters.sectors_read >= 676' info.json
}

@test "the released wdtool formats and writes through today's module" {
	unpack new.img
	wdsim create d.sim "${G[@]}" --blank
	old_guest <<-END
		tool=old-wdtool dev=/dev/wda
		# For the guards: 9p cannot size an unlinked file.
		mount -t ramfs ramfs /tmp
		old-wdtool attach --no-scan ${G[*]}
		$(writing)
		cmp /dev/wda new.img
	END
	written_rightly
}

@test "the released near end works today's far end" {
	across "$OLD/wdtool" wdtool
}

@test "today's near end works the released far end" {
	# The release need not open today's model files, so its wdsim makes them.
	PATH=$OLD:$PATH across "$ROOT/build/wdtool" "$OLD/wdtool"
}

@test "today's near end gets a restore through the released far end's 16450" {
	random_image new.raw 34
	"$OLD/wdsim" create d.sim --geometry 2,1,17
	cable near far 1 no-fifo
	background "$OLD/wdtool" serve sim:d.sim --port far --writable 2>serve.log
	await grep -q serving serve.log
	timeout 300 wdtool restore new.raw serial:near --geometry 2,1,17 --yes
	"$OLD/wdsim" export d.sim now.raw
	cmp new.raw now.raw
}
