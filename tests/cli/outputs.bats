#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# No output lands on the drive, an image or a file of another kind.

load ../support/common

G=(--geometry '4,2,17')

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	head -c $((136 * 512)) <(seq 30000) >in.img
	wdsim create a.sim "${G[@]}" --image in.img
}

drive_is_intact() {
	wdsim export a.sim /dev/stdout | cmp - in.img
}

# refused TEXT WORD...: wdtool says TEXT, and no file changes or appears.
refused() {
	local before

	before=$(find . -type f ! -name a.sim -exec cksum {} + | sort)
	run -2 wdtool "${@:2}"
	[[ $output == *"$1"* ]]
	[ "$before" = "$(find . -type f ! -name a.sim -exec cksum {} + | sort)" ]
}

@test "a closed standard stream becomes no file's descriptor" {
	wdtool interleave sim:a.sim 2 "${G[@]}" --journal j --yes 2>&- >/dev/null
	wdtool rescue sim:a.sim b.img b.map "${G[@]}" <&- 2>&- >/dev/null
	cmp b.img in.img
	run -1 bash -c 'wdtool rescue sim:a.sim c.img c.map --geometry 4,2,17 >&-'
	[[ $output == *'cannot write the output'* ]]
	cmp c.img in.img
	drive_is_intact
}

@test "standard output and error are none of a verb's files" {
	local command file

	wdtool rescue sim:a.sim b.img b.map "${G[@]}" --quiet
	cksum b.* in.img >sums
	for command in {a.sim,b.img,b.map,b.img.readings}':rescue sim:a.sim b.img b.map' \
		'in.img:convert in.img x.vhd' 'in.img:restore in.img sim:a.sim --yes'; do
		file=${command%%:*}
		command="setsid -w wdtool ${command#*:} ${G[*]}"
		run -2 bash -c "$command 1<>$file"
		[[ $output == *"standard output is the "*", $file"* ]]
		run -2 bash -c "$command 1<>$file 2>&1"
	done
	cksum b.* in.img | cmp - sums
	drive_is_intact
}

@test "an existing file of another kind is not replaced, even with --force" {
	local file

	wdtool rescue sim:a.sim image map "${G[@]}" --quiet --svg drawing
	cp a.sim model
	cp image.readings readings
	cp image.report.json report
	for file in map model readings report drawing; do
		refused "$file exists and is" convert in.img $file --force
		refused "$file exists and is" rescue sim:a.sim $file new.map "${G[@]}" --force
		refused "$file exists and is" tune sim:a.sim "${G[@]}" --journal $file --yes
	done
	for file in image map model readings report; do
		refused "$file exists and is" scan sim:a.sim "${G[@]}" --svg $file
	done
	refused 'map exists and is a mapfile' rescue sim:a.sim map image "${G[@]}"
	refused 'the source' scan sim:a.sim "${G[@]}" --svg a.sim
	refused 'the source' tune sim:a.sim "${G[@]}" --journal a.sim --yes
	wdtool scan sim:a.sim "${G[@]}" --svg drawing
}

@test "a name may not promise another format" {
	local name

	for name in x.vhd X.HDI x.img.gz x.qcow2 x.svg x.map.wdtool-new; do
		refused "the name $name promises" rescue sim:a.sim $name x.map "${G[@]}"
	done
	refused 'x.map promises a mapfile' rescue sim:a.sim x.map x.img "${G[@]}"
	refused 'x.png promises' scan sim:a.sim "${G[@]}" --svg x.png
	refused 'x.img promises' tune sim:a.sim "${G[@]}" --journal x.img --yes
	refused 'not standard output' rescue sim:a.sim - x.map "${G[@]}"
	refused 'not standard output' scan sim:a.sim "${G[@]}" --svg -
	refused 'not standard output' convert in.img -
}

@test "a rescue that was begun under such a name goes on" {
	wdtool rescue sim:a.sim b.img b.map "${G[@]}" --cylinders 0-1
	mv b.img b.vhd
	mv b.img.readings b.vhd.readings
	wdtool rescue sim:a.sim b.vhd b.map "${G[@]}"
	cmp b.vhd in.img
}
