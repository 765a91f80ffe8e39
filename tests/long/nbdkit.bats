#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The nbdkit plugin, judged by libnbd's and QEMU's clients and by mtools.
# shellcheck disable=SC2016 # nbdkit's shell expands $uri

load ../support/common
load ../support/link
load ../support/agent

PATH=$PATH:/usr/sbin:/sbin
PLUGIN=$ROOT/build/nbdkit-wd1003-plugin.so
URI='nbd+unix:///?socket=nbd.sock'

teardown() {
	[ ! -s nbd.pid ] || kill "$(<nbd.pid)" 2>/dev/null || true
	stop_background
}

# serve COMMAND PARAMETER...: for as long as COMMAND runs.
serve() {
	rm -f nbd.sock
	timeout 60 nbdkit --unix nbd.sock "$PLUGIN" "${@:2}" --run "$1"
}

# daemon PARAMETER...
daemon() {
	nbdkit --unix nbd.sock --pidfile nbd.pid "$PLUGIN" "$@" 3>&-
	await test -s nbd.pid
}

# client COMMAND...: qemu-io's. It fails if any of them does.
client() {
	timeout 60 qemu-io -r -f raw "${@/#/--cmd=}" "$URI"
}

# small_drive [OPTION]...
small_drive() {
	random_image truth.raw 680
	wdsim create d.sim --geometry 20,2,17 --image truth.raw "$@"
}

untouched() {
	wdsim stats d.sim | jq -e '.violations + .writes + .formats == 0'
}

@test "nbdcopy equals the disk, in the model and across a link" {
	small_drive
	serve 'nbdcopy "$uri" local.raw' dev=sim:d.sim geometry=20,2,17
	cmp local.raw truth.raw
	serve 'nbdcopy --request-size=4096 "$uri" far.raw' \
		'dev=exec:wdtool serve sim:d.sim' geometry=20,2,17
	cmp far.raw truth.raw
	untouched
}

@test "a drive in a 286, or in an XT, is read and written through the agent" {
	local machine

	random_image truth.raw 136
	for machine in '286 at' '8088 xt'; do
		wdsim create d.sim --geometry 4,2,17 --image truth.raw
		cp truth.raw expected.raw
		qemu-io -f raw -c 'write -P 5 8000 1500' expected.raw
		# shellcheck disable=SC2086 # two words
		serve 'qemu-io -f raw -c "write -P 5 8000 1500" "$uri" && nbdcopy "$uri" copy.raw' \
			"dev=$(pc86 $machine WY)" geometry=4,2,17 writable=true
		cmp copy.raw expected.raw
		wdsim export d.sim disk.raw
		cmp disk.raw expected.raw
		no_violations d.sim
	done
}

@test "drive= gives the size, and the export is read-only and rotational" {
	wdsim create d.sim --drive ST-225
	serve 'nbdinfo --no-content --json "$uri"' sim:d.sim drive=st225 |
		jq -e '.exports[0] | ."export-size" == 41820 * 512 and
			.is_read_only and .is_rotational'
}

@test "with no geometry it probes, and mtools reads the FAT volume behind it" {
	truncate -s $((40 * 68 * 512)) disk.raw
	wdsim create d.sim --geometry 40,4,17
	printf '\x80\1\1\0\1\3\x11\x26\x11\0\0\0\x4b\x0a\0\0' |
		dd of=disk.raw bs=1 seek=446 conv=notrunc status=none
	printf '\x55\xaa' | dd of=disk.raw bs=1 seek=510 conv=notrunc status=none
	mkfs.fat -g 4/17 -h 17 --offset 17 disk.raw 1317
	random_image letter.doc 200
	mcopy -i disk.raw@@8704 letter.doc ::
	wdsim create d.sim --geometry 40,4,17 --image disk.raw

	rm -f nbd.sock
	nbdkit --unix nbd.sock --filter=partition "$PLUGIN" dev=sim:d.sim \
		partition=1 --run 'nbdcopy "$uri" volume.raw'
	mcopy -i volume.raw ::letter.doc - | cmp - letter.doc
	untouched
}

@test "every kind of bad sector gives EIO, and its neighbours their data" {
	local lba

	printf '%s\n' 'burst 1 0 3 7 200' 'noid 2 1 17' 'marked 3 0 1' \
		'nodam 19 1 17' 'burst 5 0 1 100 3' >faults
	small_drive --faults faults
	for lba in 36 101 102 679; do
		run -1 serve "qemu-io -r -f raw -c 'read $((lba * 512 + 511)) 1' \"\$uri\"" \
			dev=sim:d.sim geometry=20,2,17
		[[ $output == *"(sector $lba): "*'Input/output error'* ]]
	done
	run -1 serve 'nbdcopy "$uri" whole.raw' dev=sim:d.sim geometry=20,2,17

	# Sector 170 has a short burst, which is corrected.
	rm nbd.sock
	nbdkit --unix nbd.sock --filter=offset "$PLUGIN" dev=sim:d.sim \
		geometry=20,2,17 offset=$((103 * 512)) range=$((576 * 512)) \
		--run 'nbdcopy "$uri" part.raw'
	dd if=truth.raw skip=103 count=576 status=none | cmp - part.raw
	untouched
}

@test "a sector that has failed is not read again, until it is written" {
	local reads

	echo 'burst 1 0 3 7 200' >faults
	small_drive --faults faults
	daemon dev=sim:d.sim geometry=20,2,17 writable=true
	run -1 client 'read 18432 512'
	reads=$(sim_stat d.sim reads)
	run -1 client 'read 0 65536' 'read 16384 4096' 'read 18432 512'
	run -1 qemu-io -f raw -c 'write 18432 100' "$URI"
	[ "$(sim_stat d.sim reads)" = "$reads" ]
	untouched

	client 'read 17920 512' 'read 18944 512'
	qemu-io -f raw -c 'write -P 7 18432 512' -c 'read -P 7 18432 512' "$URI"
}

@test "a write that does not read back is an error" {
	echo 'noid 1 0 3' >faults
	small_drive --faults faults
	run -1 serve 'qemu-io -f raw -c "write 16384 4096" "$uri"' dev=sim:d.sim \
		geometry=20,2,17 writable=true
	[[ $output == *'1/0/3 (sector 36): '* ]]
}

@test "writes of any size and place leave what they leave in a file" {
	local i at size commands=()

	small_drive
	RANDOM=1003
	for ((i = 1; i <= 60; i++)); do
		size=$((1 + RANDOM % (i % 2 ? 600 : 30000)))
		at=$(((RANDOM << 15 | RANDOM) % (680 * 512 - size + 1)))
		commands+=("--cmd=write -q -P $i $at $size" "--cmd=read -q -P $i $at $size")
	done
	commands+=('--cmd=write -q -z 8703 2' '--cmd=write -q -P 9 348159 1')
	qemu-io -f raw "${commands[@]}" truth.raw
	nbdkit --unix nbd.sock --pidfile nbd.pid --filter=log "$PLUGIN" \
		'dev=exec:wdtool serve sim:d.sim --writable' geometry=20,2,17 \
		writable=true logfile="$PWD/requests" 3>&-
	qemu-io -f raw "${commands[@]}" "$URI"
	# The client did not round them.
	grep 'Write .*offset=0x54fff count=0x1 ' requests
	kill "$(<nbd.pid)"
	await wdsim export d.sim disk.raw
	cmp disk.raw truth.raw
	no_violations d.sim
}

@test "nothing is written unless that is asked at both ends, with a geometry" {
	local write='qemu-io -f raw -c "write 0 512" "$uri"'

	small_drive
	run -1 serve "$write" dev=sim:d.sim geometry=20,2,17
	run -1 serve "$write" dev=sim:d.sim geometry=20,2,17 writable=false
	run -1 serve "$write" dev=sim:d.sim writable=true
	[[ $output == *'needs drive= or geometry='* ]]
	run -1 serve "$write" 'dev=exec:wdtool serve sim:d.sim' geometry=20,2,17 \
		writable=true
	[[ $output == *--writable* ]]
	untouched
}

# refused TEXT PARAMETER...
refused() {
	serve 'touch served' "${@:2}" 2>error && return 1
	grep -F -- "$1" error
	[ ! -e served ]
}

@test "wrong parameters are named, and nothing is served" {
	small_drive
	refused 'name the drive' geometry=20,2,17
	refused 'not both' dev=sim:d.sim geometry=20,2,17 drive=ST-225
	refused 'nearest: ' dev=sim:d.sim drive=ST-2255
	refused 'given twice' dev=sim:d.sim dev=sim:d.sim
	refused "unknown parameter 'heads'" dev=sim:d.sim heads=2
	refused 'true or false' dev=sim:d.sim geometry=20,2,17 writable=perhaps
	refused 'head' dev=sim:d.sim geometry=20,99,17
	refused 'absent.sim' dev=sim:absent.sim geometry=20,2,17
	refused '\x1b[2J' dev=sim:$'\e[2J' geometry=20,2,17
}

@test "a geometry that the disk contradicts is served only on trust" {
	small_drive
	refused 'NAME=true' dev=sim:d.sim geometry=20,1,17 writable=true
	untouched
	serve 'nbdcopy "$uri" half.raw' dev=sim:d.sim geometry=20,1,17 trust-geometry=true
	cmp -n 8704 -i 8704:17408 half.raw truth.raw
}

@test "a disk that is numbered from sector 0 is served whole" {
	small_drive --first-sector 0
	serve 'nbdcopy "$uri" copy.raw' dev=sim:d.sim geometry=20,2,17
	cmp copy.raw truth.raw
	refused 'from sector 0' dev=sim:d.sim geometry=20,2,17 first-sector=1
}

@test "as a daemon, it goes on after its far end has restarted" {
	small_drive
	daemon 'dev=exec:echo $$ >far.pid; exec wdtool serve sim:d.sim' geometry=20,2,17
	client 'read 0 512'
	kill -9 "$(<far.pid)"
	timeout 60 nbdcopy "$URI" copy.raw
	cmp copy.raw truth.raw
}

has_ended() {
	[[ $(ps -o stat= -p "$1") != [^Z]* ]]
}

@test "SIGTERM ends it while a request waits for a far end that is gone" {
	small_drive
	daemon 'dev=exec:test -e far.pid && touch again && exit; echo $$ >far.pid; exec wdtool serve sim:d.sim' \
		geometry=20,2,17
	kill -9 "$(<far.pid)"
	background client 'read 0 512'
	await test -e again
	kill "$(<nbd.pid)"
	await has_ended "$(<nbd.pid)"
}
