#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The shipped floppies on the test machine, tests/bench/pc86.c, with small drives.
# tests/release/agent.bats does the same with a whole ST-225.

load ../support/common
load ../support/rescue
load ../support/agent

G=4,4,17

rescue_damaged() {
	damage 3 | damaged_drive $G
	cp d.sim local.sim
	run -3 wdtool rescue "$(pc86 "$@")" d.img d.map --geometry $G
	pc86_is_content
	[ -z "$(wrong_sectors)" ]
	[ "$(map_sectors -)" = "$(lost_to_damage 3)" ]
	report '.counts.corrected == 3'
	wdsim stats d.sim | jq -e '.writes + .formats == 0'
}

@test "each floppy boots an 8088 with 128 KB, and leaves the drive alone" {
	wdsim create d.sim --geometry $G
	for size in 360 720 1200 1440; do
		[ "$(stat -c %s "$ROOT/build/wdagent-$size.img")" = $((size * 1024)) ]
		fsck.fat -n "$ROOT/build/wdagent-$size.img"
		mtype -i "$ROOT/build/wdagent-$size.img" ::WDAGENT.COM |
			cmp - "$ROOT/build/wdagent.com"
		wdtool diag "$(pc86 8088 at '' $size)"
		pc86_is_content
		jq -e '.screen | test("AT controller at 1F0") and test("Writes are refused")' pc.json
	done
	wdsim stats d.sim | jq -e '.reads + .seeks == 0'
}

@test "the test machine stops at an instruction of the 286" {
	wdsim create d.sim --geometry $G
	cp "$ROOT/build/wdagent-360.img" later.img
	printf '\140' | dd of=later.img conv=notrunc status=none # PUSHA
	run -1 "$ROOT/build/bench/pc86" 286 at later.img pc.json '' d.sim </dev/null
	jq -e '.violation | test("past the 8086")' pc.json
}

@test "a 286 rescues by the task file what a local rescue does" {
	rescue_damaged 286 at
	same_as_local_rescue $G
	jq -e '.screen | test("read drive 0 at")' pc.json
}

@test "an 8088 rescues through its BIOS, with the cylinder that it hides" {
	rescue_damaged 8088 xt
	jq -e '.screen | test("through the BIOS")' pc.json
}

@test "a 286 formats, restores and changes the interleave" {
	random_image truth.raw $((3 * 2 * 17))
	wdsim create d.sim --geometry 3,2,17 --blank
	dev=$(pc86 286 at WY)
	wdtool format "$dev" --geometry 3,2,17 --interleave 5 --yes
	pc86_is_content
	wdtool restore truth.raw "$dev" --geometry 3,2,17 --yes
	pc86_is_content
	wdtool interleave "$dev" 2 --geometry 3,2,17 --journal journal --yes
	pc86_is_content
	[[ $(wdsim track d.sim 2 1) == *"2 11 3 12"* ]]
	wdsim export d.sim after.raw
	cmp truth.raw after.raw
}

@test "tune finds a wider interleave for the slower machine" {
	wdsim create d.sim --geometry 3,2,17
	for cpu in 286 8088; do
		wdtool tune "$(pc86 $cpu at WY)" --geometry 3,2,17 \
			--journal journal --yes --json >$cpu.json
		pc86_is_content
	done
	jq -es '.[0].interleave > 1 and .[0].interleave < .[1].interleave' \
		286.json 8088.json
}

@test "nothing is written until the keyboard allows it" {
	random_image truth.raw $((2 * 2 * 17))
	wdsim create d.sim --geometry 2,2,17
	run -1 wdtool restore truth.raw "$(pc86 286 at WN)" --geometry 2,2,17 --yes
	[[ $output == *"press W and then Y"* ]]
	[ "$(sim_stat d.sim writes)" = 0 ]
}

@test "a BIOS restores, and the verbs that format say why it cannot" {
	random_image truth.raw $((2 * 2 * 17))
	wdsim create d.sim --geometry 2,2,17
	dev=$(pc86 8088 xt WY)
	for verb in format tune refresh; do
		run -1 wdtool $verb "$dev" --yes
		[[ $output == *"through a BIOS"* ]]
	done
	run -1 wdtool interleave "$dev" 2 --journal journal --yes
	[[ $output == *"through a BIOS"* && ! -e journal ]]
	wdsim stats d.sim | jq -e '.writes + .formats == 0'

	wdtool restore truth.raw "$dev" --yes
	pc86_is_content
	wdsim export d.sim after.raw
	cmp truth.raw after.raw
}

@test "the verbs that read work by both ways" {
	random_image truth.raw $((3 * 2 * 17))
	wdsim create d.sim --geometry 3,2,17 --image truth.raw --interleave 4
	for machine in "286 at" "8088 xt"; do
		# shellcheck disable=SC2086 # two words
		dev=$(pc86 $machine)
		wdtool probe "$dev" --json |
			jq -e '.heads == 2 and .sectors == 17 and .interleave == 4'
		for verb in info scan defects park; do
			wdtool $verb "$dev" --geometry 3,2,17
			pc86_is_content
		done
	done
	wdsim stats d.sim | jq -e '.writes + .formats == 0'
}

@test "drive1: reaches the second drive by both ways" {
	random_image truth.raw $((2 * 17))
	wdsim create d.sim --geometry 3,4,17
	wdsim create second.sim --geometry 2,1,17 --image truth.raw
	for way in at xt; do
		wdtool rescue "drive1:$(pc86 286 $way '' 360 d.sim second.sim)" \
			$way.img $way.map --geometry 2,1,17
		cmp truth.raw $way.img
		pc86_is_content
	done
	[ "$(sim_stat d.sim reads)" = 0 ]
	run -2 wdtool info "drive1:exec:wdtool serve sim:d.sim"
	[[ $output == *"chooses the drive itself"* ]]
}
