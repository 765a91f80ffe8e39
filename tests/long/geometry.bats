#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A geometry is held against the disk; rescue finds its own, and keeps to one drive.
# shellcheck disable=SC2030,SC2031,SC2154 # run sets $output and $stderr

load ../support/common
load ../support/rescue

teardown() {
	[ ! -e d.sim ] || {
		no_violations d.sim
		[ "$(sim_stat d.sim overruns)" = 0 ]
	}
}

# copy STATUS [OPTION]...: a rescue with no geometry but that in the options.
copy() {
	run "-$1" wdtool rescue sim:d.sim d.img d.map --quiet "${@:2}"
	output=$(tr '\n' ' ' <<<"$output")
}

# dead FIRST LAST: the faults that hide every ID of those cylinders, on 4 heads.
dead() {
	seq "$1" "$2" | awk '{ for (h = 0; h < 4; h++) print "flaw", $1, h, 0, 83000 }'
}

@test "status 0 means the whole disk, and no right geometry is refused" {
	"$ROOT/build/bench/geometry" 120
	# Rare IDs make 16 heads look like 8, under another drive's table.
	"$ROOT/build/bench/geometry" 1 10125
}

@test "each verb that reads refuses heads that the disk contradicts" {
	local verb

	dos_disk 20,6,17
	damaged_drive 20,6,17 </dev/null
	for verb in attach scan defects exercise; do
		run -2 wdtool $verb sim:d.sim --geometry 20,4,17
		[[ $output == *"wdtool $verb sim:d.sim --geometry 20,6,17"* ]]
	done
	wdtool scan sim:d.sim --geometry 20,4,17 --trust-geometry
	run -0 wdtool attach sim:d.sim --geometry 15,6,17
	[[ $output == *"warning: The partitions run on to cylinder 18"* ]]
}

@test "the command that a refusal prints makes the right image" {
	dos_disk 20,4,26
	damaged_drive 20,4,26 --card wd1006-rll </dev/null
	run -2 wdtool rescue sim:d.sim "it's a.img" --geometry=20,4,17 d.map
	[[ $output == *"has 4 heads and 26 sectors"* && ! -e d.map ]]
	wdsim stats d.sim | jq -e '.seconds < 5'
	eval "$(grep '^  wdtool' <<<"$output")"
	cmp "it's a.img" truth.raw
}

@test "--trust-geometry goes on, but does not call the image whole" {
	dos_disk 20,6,17
	damaged_drive 20,6,17 </dev/null
	copy 3 --geometry 20,4,17 --trust-geometry
	report '.counts.saved == 1360 and .runs[0].geometry.trusted and
		(.doubt | contains("6 heads"))'
}

@test "heads that the BIOS did not use are left out, and named" {
	local cylinder

	dos_disk 20,3,17
	random_image BIG.EXE 200
	printf MZ | dd of=BIG.EXE conv=notrunc status=none
	mcopy -i "$VOLUME" BIG.EXE ::
	mv truth.raw dos.raw
	for cylinder in {0..19}; do
		dd if=dos.raw bs=$((51 * 512)) skip="$cylinder" count=1 status=none
		head -c $((17 * 512)) /dev/zero
	done >truth.raw
	damaged_drive 20,4,17 </dev/null
	copy 0 --geometry 20,4,17 --cylinders 0-9
	copy 0 --geometry 20,4,17
	[[ $output == *"Left out: head 3"* ]]
	cmp d.img dos.raw
	rm d.img* d.map
	copy 0 --geometry 20,4,17 --trust-geometry
	cmp d.img truth.raw
	wdtool scan sim:d.sim --json | jq -e '.geometry.heads == 4'
}

@test "too few cylinders end in status 3, and the rest is read only once" {
	local before option

	for option in --geometry=30,4,17 --quiet; do
		rm -f d.img* d.map
		echo "weak 3 1 5 24 0.25" | damaged_drive 30,4,17
		copy 3 --geometry 20,4,17
		[[ $output == *"Cylinder 20 is formatted too"* ]]
		copy 3 --geometry 20,4,17
		before=$(sim_stat d.sim reads)
		copy 0 $option
		cmp d.img truth.raw
		report '.sectors[0].lba == 225 and .runs[2].saved == 680'
		# The checks of the geometry and of the drive read about 60.
		(($(sim_stat d.sim reads) - before < 680 + 100))
	done
}

@test "with no geometry it crosses a dead start and a dead band" {
	dos_disk 70,4,17
	{ dead 1 4 && dead 20 49; } | damaged_drive 70,4,17
	copy 3 --retries 0
	report '.geometry.cylinders == 70 and .counts.saved == 36 * 68'
	[ -z "$(wrong_sectors)" ]
}

@test "a larger drive's table does not lead the heads to the end stop" {
	dos_disk 615,4,17
	truncate -s $((306 * 68 * 512)) truth.raw
	wdsim create d.sim --drive ST-412 --image truth.raw
	copy 3
	[[ $output == *"partitions run on to cylinder 613"* ]]
	cmp d.img truth.raw
}

@test "a rescue with no geometry can be stopped anywhere" {
	damaged_drive 45,2,17 </dev/null
	until wdtool rescue sim:d.sim d.img d.map --quiet --time-limit 2s; do
		report '.state == "time-limit" and (.runs | length) < 20'
	done
	cmp d.img truth.raw
	report '(.runs | length) > 2'
	wdsim stats d.sim | jq -e '.restores <= 10'
}

@test "sectors numbered from 0 are found, rescued and restored" {
	dos_disk 12,4,17
	damaged_drive 12,4,17 --first-sector 0 <<<"burst 7 1 0 100 200"
	run -0 wdtool probe sim:d.sim
	[[ $output == *"--geometry 12,4,17 --first-sector 0"* ]]
	wdtool attach sim:d.sim --json | jq -e '.first_sector == 0'
	copy 2 --geometry 12,4,17 --first-sector 1
	copy 3 --geometry 12,4,17
	report '.geometry.first_sector == 0 and
		[.sectors[] | [.lba, .sector]] == [[493, 0]]'
	[ -z "$(wrong_sectors)" ]
	copy 2 --first-sector 1
	run -3 --separate-stderr wdtool scan sim:d.sim --json
	jq -e '[.. | objects | select(.cylinder == 7).sector] == [0]' <<<"$output"
	run -3 wdtool sector sim:d.sim 7 1 0 --first-sector 0
	[[ $output == *"head 1, sector 0: unrecovered"* ]]
	run -2 wdtool restore truth.raw sim:d.sim --geometry 12,4,17 --yes --force
	wdtool restore truth.raw sim:d.sim --geometry 12,4,17 --first-sector 0 --yes --force
	copy 0
	cmp d.img truth.raw
}

@test "no verb that rewrites tracks loses sector 0 or the sectors past the geometry" {
	local verb

	for verb in "interleave sim:d.sim 2" "refresh sim:d.sim --all"; do
		rm -f truth.raw j
		damaged_drive 4,2,17 --first-sector 0 </dev/null
		# shellcheck disable=SC2086 # a verb and its operands
		run ! wdtool $verb --geometry 4,2,16 --journal j --yes --force
		[ "$(sim_stat d.sim formats)" = 0 ]
		rm -f j
		# shellcheck disable=SC2086
		wdtool $verb --geometry 4,2,17 --first-sector 0 --journal j --yes --force
		wdsim export d.sim now.raw
		cmp now.raw truth.raw
		rm -f truth.raw now.raw j
		damaged_drive 4,2,26 --card wd1006-rll </dev/null
		# shellcheck disable=SC2086
		run ! wdtool $verb --geometry 4,2,17 --journal j --yes --force
		[ "$(sim_stat d.sim formats)" = 0 ]
		rm -f j
	done
}

@test "another drive is refused whatever the range, and --force is recorded" {
	local before

	dos_disk 20,4,17
	damaged_drive 20,4,17 </dev/null
	copy 0 --cylinders 0-9
	# The same tables and the same first cylinders, but other data after them.
	random_image other.raw 1360 7
	dd if=truth.raw of=other.raw count=204 conv=notrunc status=none
	wdsim create other.sim --geometry 20,4,17 --image other.raw
	before=$(cksum d.img* d.map)
	run -2 wdtool rescue sim:other.sim d.img d.map --cylinders 10-19 --heads 2
	[[ $output == *"another drive"* ]]
	[ "$(cksum d.img* d.map)" = "$before" ]
	wdtool rescue sim:other.sim d.img d.map --force
	report '[.runs[] | [.identity, .forced]] == [["new", false], ["different", true]]'
}

@test "a blank drive's image is not resumed on one with data" {
	wdsim create d.sim --geometry 20,2,17
	copy 0 --geometry 20,2,17 --cylinders 0-14
	random_image other.raw 680
	dd if=/dev/zero of=other.raw count=170 conv=notrunc status=none
	wdsim create other.sim --geometry 20,2,17 --image other.raw
	run -2 wdtool rescue sim:other.sim d.img d.map
}

@test "the report keeps every run, with its notes" {
	wdsim create d.sim --drive ST-412
	copy 0 --drive st412 --cylinders 0 --note 'owner = Ann "A" \B' --note box=1
	copy 0 --cylinders 1 --note box=2 --note $'odd\xff=\e[2J'
	report '.notes.owner == "Ann \"A\" \\B" and .notes.box == "2" and
		[.runs[].notes.box] == ["1", "2"] and .runs[0].drive == "ST-412" and
		[.runs[].geometry.source] == ["given", "stored"] and
		.runs[1].command[5:8] == ["--quiet", "--cylinders", "1"] and
		all(.runs[]; (.started | fromdate) <= (.ended | fromdate) and .version and .card) and
		.runs[0].geometry.evidence.heads.basis == "measured"'
	iconv -f utf-8 -t utf-8 d.img.report.json >/dev/null
	copy 2 --note bare
	copy 2 --note a=1 --note a=2
	report '.runs | length == 2'
	sed -i '/^  "runs"/d' d.img.report.json
	copy 0 --cylinders 2
	report '[.runs[].version | type] == ["null", "string"]'
	truncate -s 20 d.img.report.json
	copy 0 --cylinders 3
	[[ $output == *"record of earlier runs is lost"* ]]
}
