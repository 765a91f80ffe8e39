#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The command line, and the verbs info, diag, sector, park and revive.
# shellcheck disable=SC2154 # bats sets $stderr

load ../support/common

# drive FAULT...: "disk" is 20x2x17, zeroed, with those faults.
drive() {
	printf '%s\n' "$@" >faults
	wdsim create disk --geometry 20,2,17 --faults faults
}

# refused TEXT ARGUMENT...
refused() {
	run -2 --separate-stderr wdtool "${@:2}"
	[[ $stderr == *"$1"* && -z $output ]]
}

@test "wrong usage gets the cause and exit status 2" {
	drive
	refused 'no verb given'
	refused "unknown verb 'frob'" frob
	refused 'info needs DEV' info
	refused "unexpected 'more'" info sim:disk more
	refused "unknown option '--js'" info sim:disk --js
	refused '--geometry needs a value' info sim:disk --geometry
	refused '--drive is given twice' info sim:disk --drive st225 --drive st251
	refused 'not both' info sim:disk --drive st225 --geometry 1,1,1
	refused "unknown drive 'st-9'" info sim:disk --drive st-9
	refused 'heads must be a number from 1 to 16' info sim:disk --geometry 615,17,17
	refused 'is not C,H,S' info sim:disk --geometry 615,4
	refused 'as sim:disk' info disk
	refused 'the sector must be a number from 1 to 17' sector sim:disk 0 0 0 --drive st225
	refused 'has no geometry' park sim:disk
	[ "$(sim_stat disk commands)" = 0 ]
}

@test "sim: names either of two drives on one card" {
	drive
	wdsim create second --geometry 30,3,17
	wdtool park sim:disk,second:1 --geometry 30,3,17
	[ "$(sim_stat disk position) $(sim_stat second position)" = '0 29' ]
	wdtool park sim:disk,second:0 --geometry 20,2,17
	[ "$(sim_stat disk position) $(sim_stat second position)" = '19 29' ]
	for name in disk,second disk,second:2 ,second:1 disk,:0; do
		refused 'sim:FILE0,FILE1:UNIT' info sim:$name
	done
	run -2 wdtool info sim:disk,disk:1
	run -2 wdtool rescue sim:disk,second:0 second map --force
	no_violations disk second
	mv disk a,b:1
	wdtool diag sim:a,b:1
}

@test "sector sends no long read to an emulator, and finds its geometry" {
	random_image image 306
	wdsim create disk --geometry 6,3,17 --image image --set rotation=no --set addressing=image
	for at in '0 1 1' '5 2 17'; do
		read -r c h s <<<"$at"
		wdtool sector sim:disk "$c" "$h" "$s" --json | jq -er 'select(.check == null).data' |
			xxd -r -p | cmp -n 512 - image 0 $((((c * 3 + h) * 17 + s - 1) * 512))
	done
	no_violations disk
}

@test "what the user typed cannot steer the terminal" {
	refused 'x\x1b[2J\x9b' $'x\e[2J\x9b'
}

@test "output that cannot be written is a failure" {
	run -1 bash -c 'wdtool --help >/dev/full'
	[[ $output == *'cannot write the output'* ]]
}

@test "info takes a geometry however it is typed" {
	drive
	for typed in 615,4,17,none 615x4x17 '615, 04, 17, -1' 615/4/17/65535; do
		wdtool info sim:disk --geometry "$typed" --json | jq -e '.geometry ==
			{cylinders: 615, heads: 4, sectors: 17, precomp: null, landing: 614, step: 0}'
	done
	run -0 wdtool info sim:disk --drive ST225
	[[ $output == *'precompensation from 300, landing zone 670'* ]]
}

@test "diag passes a good card and explains a bad one" {
	drive
	wdtool diag sim:disk --json | jq -e '.passed and .code == 1'
	drive 'diagnose 3'
	run -1 wdtool diag sim:disk
	[[ $output == *'the sector buffer has failed'* ]]
}

@test "sector gives check bytes and a grade" {
	drive 'burst 1 1 2 80 1' 'burst 1 1 3 80 9' 'marked 1 1 4' 'weak 1 1 5 24 0.25'
	wdtool sector sim:disk 1 1 1 --json | jq -e '.grade == "verified" and .check == "15cfe3a9"'
	run -0 wdtool sector sim:disk 1 1 2
	[[ $output == *'corrected (a 1-bit burst)'*'Byte 10 was read as 80'* ]]
	run -3 wdtool sector sim:disk 1 1 3 --json
	jq -e '.grade == "probable" and .burst_bits == 9' <<<"$output"
	run -3 wdtool sector sim:disk 1 1 4
	[[ $output == *'unrecovered (marked bad)' ]]
	wdtool sector sim:disk 1 1 5 --reads 100 --json | jq -e '.grade == "verified"'
	[ "$(sim_stat disk writes)" = 0 ]
	no_violations disk
}

@test "sector tells the RLL code from the MFM one" {
	wdsim create disk --geometry 20,2,26
	wdtool sector sim:disk 1 1 1 --json | jq -e '.check == "da409de590bc21"'
	wdsim set disk long-bytes=4
	wdtool sector sim:disk 1 1 1 --json | jq -e '.grade == "verified" and .check == "da409de5"'
	no_violations disk
}

@test "park goes to the landing zone" {
	wdsim create disk --drive st-225
	wdtool park sim:disk --drive st-225
	[ "$(sim_stat disk position)" = 670 ]
	no_violations disk
}

@test "revive waits for a slow drive, and explains a dead one" {
	drive 'spinup 30'
	run -0 wdtool revive sim:disk
	[[ $output == *'waiting for the drive'*'is ready'* ]]
	drive 'dies 0'
	run -1 wdtool revive sim:disk
	[[ $output == *'does not respond'*'Check that it spins'* ]]
}
