#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool files and mend on a small DOS disk.

load ../support/common
load ../support/volumes

# The volume starts at 17, with FATs at 18 and 20 and the root at 22. Clusters
# have two sectors: DIR is at 54, A.DAT at 56, B.DAT at 62 and DIR/C.DAT at 68.
setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	fat_volume 1275 -a -s 2 -h 17
	random_image A.DAT 6 1
	random_image B.DAT 6 2
	random_image C.DAT 3 3
	touch -d '1987-06-05 04:03:02' ./?.DAT
	mmd -i volume.raw ::DIR
	mcopy -m -i volume.raw A.DAT B.DAT ::
	mcopy -m -i volume.raw C.DAT ::DIR
	truncate -s $((20 * 68 * 512)) disk.img
	put_entry disk.img 0 0 1 17 1292
	put_volume disk.img 17
	cp disk.img truth.img
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp -p "$BATS_FILE_TMPDIR"/{?.DAT,*.img} .
}

# item PATH FILTER: it is true of that file in the manifest.
item() {
	jq -e --arg path "$1" ".files[] | select(.path == \$path) | $2" out/manifest.json
}

@test "files come out with their dates and hashes, into a new directory only" {
	run -0 wdtool files disk.img --extract out
	[[ $output == *'whole       1987-06-05 04:03       1536  /DIR/C.DAT'* ]]
	[[ $output == *'No map tells of missing sectors'* ]]
	cmp out/partition-1/DIR/C.DAT C.DAT
	[ "$(stat -c %Y out/partition-1/A.DAT)" = 549864182 ]
	item /A.DAT "[.partition, .kind, .size, .mtime, .missing, .deleted, .sha256] ==
		[1, \"file\", 3072, 549864182, 0, false, \"$(sha256sum <A.DAT | cut -c-64)\"]"
	run -2 wdtool files disk.img --extract out
	[[ $output == *'out is not empty'* ]]
	cmp disk.img truth.img
}

@test "a rescue's best reading is used, and listed as guessed" {
	printf '%s\n' 'burst 0 3 7 800 60' 'noid 0 3 12' >faults
	wdsim create d.sim --geometry 20,4,17 --image disk.img --faults faults
	run -3 wdtool rescue sim:d.sim d.img d.map --geometry 20,4,17 --retries 1
	[ "${lines[-1]}" = '  wdtool files d.img --extract d-files' ]
	run -3 wdtool files d.img --extract out
	item /A.DAT '.state == "damaged" and .missing == 1 and
		.ranges == [{offset: 512, length: 512, state: "guessed"}]'
	item /B.DAT '.ranges == [{offset: 0, length: 512, state: "missing"}]'
	(($(cmp -l A.DAT out/partition-1/A.DAT | wc -l) <= 8))
	run -3 wdtool mend d.img work.img
	jq -e '.changes == [{lba: 57, reason: "best-reading"}] and .missing == 1' \
		work.img.changes.json
	run -2 wdtool mend work.img d.img --force
	[[ $output == *'no guess may go into one'* ]]
}

@test "a lost directory entry leaves an orphan" {
	lose disk.img 22
	run -3 wdtool files disk.img --map lost.map --extract out
	item /orphans/cluster-2/C.DAT '.state == "whole"'
	cmp out/partition-1/orphans/cluster-3 A.DAT
	jq -e '.complete == false' out/manifest.json
}

@test "mend rebuilds the table, boot sector and FAT, and lists just those" {
	lose disk.img 0 17 18
	run -3 wdtool mend disk.img work.img --map lost.map --geometry 20,4,17 --json
	[ "$(jq -c '[.changes[] | .lba, .reason]' <<<"$output")" = \
		'[0,"partition-table",17,"boot-sector",18,"other-fat"]' ]
	cmp -i $((18 * 512)) work.img truth.img
	cmp -i 447 -n 3 work.img truth.img
	mtype -i work.img@@8704 ::DIR/C.DAT | cmp - C.DAT
	run -2 wdtool mend disk.img work.img --map lost.map
	run -2 wdtool mend disk.img disk.img --map lost.map --force
}

@test "a volume is read without its first track, which held both FATs" {
	mmd -i disk.img@@8704 ::LAST
	lose disk.img {17..21}
	run -3 wdtool files disk.img --map lost.map --extract out
	cmp out/partition-1/DIR/C.DAT C.DAT
	item /B.DAT '.ranges == [{offset: 1024, length: 2048, state: "guessed"}]'
	run -3 wdtool mend disk.img work.img --map lost.map
	mtype -i work.img@@8704 ::B.DAT | cmp - B.DAT
}

@test "deleted files are listed on request, with those that are overwritten" {
	mdel -i disk.img@@8704 ::A.DAT ::B.DAT
	mcopy -i disk.img@@8704 C.DAT ::DIR/STACVOL.DSK
	[ "$(wdtool files disk.img | grep -c DAT)" = 1 ]
	run -0 wdtool files disk.img --deleted --extract out
	[ "$(jq -c '[.files[] | select(.deleted).state]' out/manifest.json)" = '["overwritten","deleted"]' ]
	cmp out/partition-1/_.DAT B.DAT
	item /DIR/STACVOL.DSK '.container == "Stacker"'
}

@test "files of one name are kept apart" {
	poke disk.img $((22 * 512 + 64)) 0x41
	wdtool files disk.img --extract out
	cmp out/partition-1/A.DAT A.DAT
	cmp out/partition-1/A.DAT~1 B.DAT
}

@test "a map of another image is refused, and a short image is not whole" {
	printf '0 + 1\n0 0x200000 +\n' >other.map
	run -2 wdtool files disk.img --map other.map
	[[ $output == *'Name the map that goes with this image'* ]]
	truncate -s $((64 * 512)) disk.img
	run -3 wdtool files disk.img --extract out
	item /B.DAT '.missing == 4'
}
