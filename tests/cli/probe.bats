#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool probe, attach, drives and survey, on the model.

load ../support/common
load ../support/dos

# jq -e is content with no input at all.
set -o pipefail

teardown() {
	[ ! -e d.sim ] || {
		no_violations d.sim
		wdsim stats d.sim | jq -e '.writes + .formats == 0'
	}
}

@test "probe reads a disk that PC DOS 3.30 made" {
	need_shared data/disks/pcdos330-615x4x17.img.gz
	zcat "$SHARED/data/disks/pcdos330-615x4x17.img.gz" >dos.img
	wdsim create d.sim --drive st-225 --image dos.img --interleave 2
	wdtool probe sim:d.sim --json | jq -e '
		[.cylinders, .heads, .sectors, .interleave] == [615, 4, 17, 2]
		and .evidence.cylinders.basis == "partition-table"
		and .evidence.heads.basis == "measured"
		and .partitions[0].oem == "IBM  3.3"
		and any(.likely_drives[]; . == "ST-225")'
}

@test "probe says which figures are measured, and that DOS leaves one out" {
	partitioned 615
	run -0 wdtool probe sim:d.sim
	[[ ${lines[0]} == "cylinders"*" 615 "*"DOS leaves the last one out" ]]
	[[ ${lines[1]} == "heads"*" 4  measured: "* ]]
	[[ $output == *"Seagate ST-225 (615)"* ]]
	[[ $output != *"ST-412"* ]]
}

@test "without a table the cylinders are unknown until --cylinders" {
	wdsim create d.sim --geometry 33,6,17
	wdtool probe sim:d.sim --json | jq -e '.cylinders == null and .heads == 6
		and any(.likely_drives[]; . == "ST-251")'
	run -2 wdtool attach sim:d.sim
	[[ $output == *"--geometry C,6,17"*"--cylinders"* ]]
	wdtool probe sim:d.sim --cylinders --json | jq -e '.cylinders == 33
		and .evidence.cylinders.basis == "measured"'
}

@test "a table from a larger drive sends the heads nowhere" {
	partitioned 900
	# Make that partition 131,072 sectors larger.
	printf '\x02' | dd of=dos.img bs=1 seek=460 conv=notrunc status=none
	wdsim create d.sim --geometry 20,6,17 --image dos.img
	wdtool probe sim:d.sim --json | jq -e '.heads == 6 and .cylinders == null
		and any(.notes[]; contains("too large"))'
	run -2 wdtool attach sim:d.sim
	[ "$(sim_stat d.sim overruns)" = 0 ]
}

@test "probe warns against formatting a disk that shows no ID" {
	wdsim create d.sim --drive st-225 --formatted-by other
	run -1 --separate-stderr wdtool probe sim:d.sim --json
	jq -e '.state == "no-ids" and .heads == null' <<<"$output"
	# shellcheck disable=SC2154 # run sets it
	[[ $stderr == *"another controller's format"*"would destroy"* ]]
}

@test "probe waits for a late drive, and says so" {
	echo "spinup 40" >faults
	partitioned 20 --faults faults
	run -0 wdtool probe sim:d.sim
	[[ $output == *"waiting for the drive"* ]]
}

@test "attach makes only a given geometry writable" {
	partitioned 40
	wdtool attach sim:d.sim --json | jq -e '.cylinders == 40 and .read_only
		and .source == "probed" and .attached == false'
	wdtool attach sim:d.sim --drive st225 --json | jq -e '.precomp == 300
		and .read_only == false and .source == "given"'
}

@test "attach --no-scan reads nothing and moves nothing" {
	partitioned 40
	run -2 wdtool attach sim:d.sim --no-scan
	wdtool attach sim:d.sim --no-scan --geometry 40,4,17
	wdsim stats d.sim | jq -e '.reads + .seeks + .restores == 0'
}

@test "attach checks its options before it loads anything" {
	run -2 wdtool attach sim:none --io 1f1
	[[ $output == *"--io takes"* ]]
	run -2 wdtool attach sim:none --cmos --drive st-225
	[[ $output == *"not both"* ]]
}

@test "drives lists, picks and owns up to its defaults" {
	wdtool drives --json | jq -e '[.drives[] | select(.bios_type | not)]
		| length >= 300'
	wdtool drives st251 --json | jq -e '.drives | length == 1'
	wdtool drives maxtor --json | jq -e '.drives | length > 1
		and all(.maker == "Maxtor" and (.defaults | index("landing")))'
	run -2 wdtool drives conner
}

@test "drives names its sources, and says where they disagree" {
	wdtool drives 3425 --json | jq -e '.drives[0] | .cylinders == 615 and
		(.disagreement | contains("612")) and (.source | contains("TheRef"))'
	run -0 wdtool drives 'nec d5126'
	[[ $output == *' 615 '*'! TheRef: 612 cylinders'*'Sources: TheRef'* ]]
}

@test "an unknown drive's nearest names are suggested" {
	run -2 wdtool info sim:none --drive ST-4069
	[[ $output == *"unknown drive 'ST-4069'; nearest: Seagate ST-4096"* ]]
	run -2 wdtool drives MS3650
	[[ $output == *'nearest: MiniScribe 3650'* ]]
}

@test "probe names the common drives first, and only a few of the rest" {
	partitioned 615
	run -0 wdtool probe sim:d.sim
	[[ $output == *'Likely drives'*'Seagate ST-225'*'Alps'*'more, which'* ]]
	(($(grep -o '(61[456])' <<<"$output" | wc -l) <= 10))
	# A rare drive that fits displaces no common one.
	partitioned 512
	wdtool probe sim:d.sim --json | jq -e '.likely_drives | index("Q-520") and index("ST-225")'
}

@test "survey reports what it can of a blank drive" {
	wdsim create d.sim --drive st-225 --blank
	run -1 --separate-stderr wdtool survey sim:d.sim --json
	jq -e '.diagnostic == 1 and .drive == "no-ids"' <<<"$output"
}

@test "survey times the longest seek that it knows to be safe" {
	partitioned 615
	wdtool survey sim:d.sim --json | jq -e '.full_seek_us / 1000 | round == 150'
	run -2 wdtool survey sim:d.sim 700 0 1
	[[ $output == *"is outside 615,4,17"* ]]
}
