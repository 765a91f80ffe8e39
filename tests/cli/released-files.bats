#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The files that the release wrote open whole. Each drive held dos.img.

load ../support/common
load ../support/released

half_done_rescue() {
	unpack dos.img rescue.{sim,img,map,img.readings,img.report.json}
	cp rescue.img.report.json old.json
}

# The geometry is not given: it must come from the stored files.
resume() {
	run -3 wdtool rescue sim:rescue.sim rescue.img rescue.map "$@"
	[[ $output != *warning* ]]
	no_violations rescue.sim
}

# report FILTER: of today's report, with the release's as $old.
report() {
	jq -e --slurpfile old old.json "\$old[0] as \$old | $1" rescue.img.report.json
}

# shellcheck disable=SC2016 # jq expands
@test "a released rescue keeps every grade and every vote" {
	half_done_rescue
	cp rescue.img old.img
	# Cylinder 0 is done, so all that is reported comes from the files.
	run -0 wdtool rescue sim:rescue.sim rescue.img rescue.map --cylinders 0
	cmp old.img rescue.img
	report 'def kept($was): . as $now | $was | to_entries | all(.value == $now[.key]);
		([.sectors, $old.sectors] | transpose | all(.[1] as $was | .[0] | kept($was))) and
		(.files[0] | kept($old.files[0])) and (.counts | kept($old.counts)) and
		.sha256 == $old.sha256 and .interleave == 3 and
		(.sectors[] | select(.lba == 122) | .readings) == 4'
}

@test "a released rescue goes on to the end" {
	half_done_rescue
	# Saved sectors are not read again, so this loses nothing.
	echo 'noid 1 1 5' | wdsim faults rescue.sim -
	resume
	[ "$(differing dos.img rescue.img)" = '69 70 72 73 74' ]
	report '[.sectors[] | [.lba, .grade, .saved]] == [[68, "corrected", true],
		[69, "probable", false], [70, "unrecovered", false],
		[72, "unrecovered", false], [73, "unrecovered", false],
		[74, "marked", false], [122, "verified", true]] and
		.state == "finished" and .counts.verified == 334 and
		[.files[] | [.path, .missing]] == [["/NOTES.TXT", 5]]'
}

@test "released readings give a sector that the drive no longer does" {
	half_done_rescue
	echo 'noid 2 0 2' | wdsim faults rescue.sim -
	resume --accept-probable
	[ "$(differing dos.img rescue.img)" = '70 72 73 74' ]
}

@test "a released map serves without its readings" {
	half_done_rescue
	rm rescue.img.readings
	run -2 wdtool rescue sim:rescue.sim rescue.img rescue.map --geometry 20,1,17
	resume "${G[@]}"
	report '.counts.inherited == 164'
	[ "$(differing dos.img rescue.img)" = '69 70 72 73 74' ]
}

@test "a released report, VHD and HDI give their geometry and data" {
	unpack dos.{img,vhd,hdi} rescue.img{,.report.json}
	wdtool convert rescue.img rescue.hdi
	cmp -n 4096 dos.hdi rescue.hdi
	cmp -i 4096:0 rescue.hdi rescue.img
	wdtool convert dos.vhd from-vhd.hdi
	cmp dos.hdi from-vhd.hdi
	wdtool convert dos.hdi from-hdi.hdi
	cmp dos.hdi from-hdi.hdi
}

@test "a released journal gives its track back, and the job is finished" {
	local track

	unpack dos.img journal{,.sim}
	wdsim export journal.sim before.img
	[ "$(differing dos.img before.img)" = "$(echo {293..305})" ]
	wdtool interleave sim:journal.sim 2 "${G[@]}" --journal journal --yes
	wdsim export journal.sim after.img
	cmp dos.img after.img
	for track in {0..19}; do
		[[ $(wdsim track journal.sim $((track / 2)) $((track % 2))) == '1 10 2 11 '* ]]
	done
	[ ! -e journal ]
	no_violations journal.sim
}

@test "a released journal goes onto no other disk" {
	unpack journal new.img
	wdsim create other.sim "${G[@]}" --image new.img
	run -2 wdtool interleave sim:other.sim 2 "${G[@]}" --journal journal --yes
	[[ $output == *'another disk'* ]]
	wdsim stats other.sim | jq -e '.writes + .formats == 0'
}

@test "a released model keeps its data, tracks and counters" {
	unpack dos.img faults.{sim,json}
	wdsim stats faults.sim | jq -e --slurpfile old faults.json '. as $now |
		$old[0] | del(.switches, .revolutions) | to_entries | all(.value == $now[.key])'
	wdsim export faults.sim now.img
	[ "$(differing dos.img now.img)" = '34 35' ]
	[ "$(wdsim track faults.sim 0 1)" = '9 1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17' ]
	[ "$(wdsim track faults.sim 1 0)" = '16 8 17 9 1 10 2 11 3 12 4 13 5 14 6* 15 7' ]
}

@test "a released model keeps its faults" {
	unpack faults.sim
	run -3 --separate-stderr wdtool scan sim:faults.sim "${G[@]}" --cylinders 1-2 --json
	# shellcheck disable=SC2154 # run sets it
	[[ $stderr == *'become ready'* ]]
	# Whether a scan gets the weak sector, 1/0/3, is a matter of chance.
	jq -e '[.defects[] | select(.head == 0) | "\(.cylinder)/\(.sector) " +
		if .sector == 3 then .fault elif .state == "bad" then .fault else .state end] ==
		["1/1 corrected", "1/2 data", "1/3 data", "1/4 no-id", "1/5 no-data-mark",
		"1/6 marked", "2/8 data"] and .totals.good == 27' <<<"$output"
	run -1 --separate-stderr wdtool diag sim:faults.sim --json
	jq -e '.code == 2' <<<"$output"
}

@test "a released model keeps every switch" {
	unpack switches.{sim,txt}
	# stats leaves out a switch that is at today's default.
	{
		wdsim stats switches.sim | jq -r '.switches | to_entries[] | "\(.key) \(.value)"'
		wdsim switches
	} | awk '!seen[$1]++ { print $1 "=" $2 }' >now.txt
	run -1 grep -vxFf now.txt switches.txt
}

# shellcheck disable=SC2016 # jq expands
@test "a released rescue serves the verbs that need no drive" {
	half_done_rescue
	wdtool verify rescue.img
	run -3 wdtool files rescue.img
	[[ $output == *damaged*notes.txt* ]]
	run -3 wdtool mend rescue.img work.img
	[ "$(differing rescue.img work.img)" = '69 70 122' ]
	run -3 wdtool merge rescue.img rescue.map --accept-probable
	cmp -n 512 -i $((69 * 512)) dos.img rescue.img
	report '.counts.probable == 1 and .counts.verified == $old.counts.verified'
}
