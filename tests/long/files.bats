#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool files and mend on every file system and table, beside outside readers.

load ../support/common
load ../support/volumes

PATH=$ROOT/build/bench:$PATH

# listed FILTER [OPTION]...: it is true of the list of disk.img.
listed() {
	wdtool files disk.img --json "${@:2}" >list.json || (($? == 3))
	jq -e "$1" list.json
}

# extracts PARTITION [OPTION]...: it comes out of disk.img as tree/ is.
extracts() {
	rm -rf out
	wdtool files disk.img --extract out "${@:2}" >/dev/null || (($? == 3))
	diff <(describe tree) <(describe "out/partition-$1" | grep -v lost+found)
}

blank_disk() {
	rm -f disk.img
	truncate -s $((100 * 68 * 512)) disk.img
}

@test "FAT12 and FAT16 extract as mtools reads them" {
	local seed

	for seed in 6 1 2; do
		tree_disk fat 100 dos $seed 60
		rm -rf out theirs
		mkdir theirs
		mcopy -s -m -i disk.img@@8704 '::*' theirs
		wdtool files disk.img --extract out | grep -o 'FAT1.:$' >>kinds
		diff <(describe theirs | grep -v ^d) <(describe out/partition-1 | grep -v ^d)
		diff <(describe tree) <(describe out/partition-1)
	done
	[ "$(sort -u kinds | xargs)" = 'FAT12: FAT16:' ]
}

@test "ext2 extracts as debugfs reads it, with each block size" {
	local seed

	for seed in 1 2 3; do
		tree_disk ext2 100 unix $seed 60
		rm -rf out theirs
		mkdir theirs
		debugfs -R 'rdump / theirs' volume.raw
		wdtool files disk.img --extract out >/dev/null
		diff <(describe theirs) <(describe out/partition-1)
	done
}

@test "the other Unix volumes extract as they were written, hard links as such" {
	local kind

	for kind in "${UNIX_KINDS[@]:1}"; do
		tree_disk "$kind" 100 unix 5 50
		extracts "$([ "$kind" = xenix ] && echo 5 || echo 1)"
		[ "$(find out -type f -links 2 | wc -l)" = "$(find tree -type f -links 2 | wc -l)" ]
	done
	[ -n "$(find tree -type f -links 2)" ]
}

@test "a real Xenix has the files that are recorded for it" {
	need_shared data/disks
	zcat "$SHARED"/data/disks/xenix234-260x16x63.img.gz >disk.img
	run -0 wdtool files disk.img
	listed '[.files[] | select(.kind == "directory")] | length == 175'
	listed '[.files[] | select(.kind == "file").size] | length == 2804 and add == 14322190'
	listed '.files[] | select(.path == "/bin/sh") | .size == 55296 and .mtime == 590115449'
	# Without its superblock, and then without the root's inode as well.
	lose disk.img 2018 2019
	listed '.counts.whole > 2804 and .complete' --map lost.map
	lose disk.img {2016..2024}
	listed '[.files[] | select(.kind == "file")] | length > 2600' --map lost.map
	listed '.counts.whole == 0' --map lost.map
}

@test "a slice of the campaign: no claim is false, and no file is lost needlessly" {
	{
		trials fat 1 1
		trials fat 8 1
		trials fat 9 1
		trials ext2 1 1
		trials minix 2 1
		trials xenix 4 1
	} >results
	[ "$(wc -l <results)" = 48 ]
	run -0 needless_losses results
	[ -z "$output" ]
}

@test "the campaign's judge finds a wrong byte that is not owned up to" {
	mkdir bin
	cat >bin/wdtool <<-END
		#!/bin/sh
		"$ROOT/build/wdtool" "\$@"
		sed -i 's/"ranges": \[ {[^]]*\]/"ranges": [ ]/' out/manifest.json
		exit 3
	END
	chmod +x bin/wdtool
	PATH=$PWD/bin:$PATH run -1 trials minix 2 1
	[[ $output == *'a wrong byte lies outside its ranges'* ]]
}

@test "SpeedStor's further entries are read, and boot code in their place is not" {
	blank_disk
	tree_volume fat 1360 dos 4 20
	put_volume disk.img 3400
	put_entry disk.img 0 0 0xe1 17 3400
	put_entry disk.img 0 -1 0xe1 3400 4760
	listed '.partitions[1] | .kind == "extra" and .type_name == "SpeedStor FAT12" and .file_system == "vfat"'
	extracts 5
	put_entry disk.img 0 -1 0xe1 3000 4760
	listed '.partitions | length == 1'
}

@test "six volumes are read from AST's table, and mend writes it again" {
	local slot start=17 end=0 slots=(0 1 2 3 -1 -2)

	blank_disk
	poke disk.img 0x17c 0x5a 0xa5
	tree_volume fat 1343 dos 6 12
	truncate -s $((121 * 68 * 512)) disk.img
	for slot in "${slots[@]}"; do
		put_volume disk.img $start
		put_entry disk.img 0 "$slot" 1 $start $((end += 1360))
		start=$end
	done
	extracts 6
	lose disk.img 0
	run -3 wdtool mend disk.img work.img --map lost.map
	mv work.img disk.img
	listed '[.partitions[] | [.kind, .start]][3:] ==
		[["primary", 4080], ["extra", 5440], ["extra", 6800]]'
}

@test "mend links a chain of logical drives again, wherever it is broken" {
	local table lost

	blank_disk
	tree_volume fat 1343 dos 6 12
	put_volume disk.img 17
	put_entry disk.img 0 0 1 17 1360
	put_entry disk.img 0 1 5 1360 5440
	for table in 1360 2720 4080; do
		put_volume disk.img $((table + 17))
		put_entry disk.img $table 0 1 $((table + 17)) $((table + 1360)) $table
		((table == 4080)) ||
			put_entry disk.img $table 1 5 $((table + 1360)) $((table + 2720)) 1360
	done
	cp disk.img truth.img
	starts() { sfdisk -J "$1" | jq -c '[.partitiontable.partitions[] | .start, .size]'; }
	for lost in 1360 2720 4080 '0 2720' '0 1360 2720 4080'; do
		cp truth.img disk.img
		# shellcheck disable=SC2086
		lose disk.img $lost
		extracts 7 --map lost.map
		run -3 wdtool mend disk.img work.img --map lost.map --force
		[ "$(starts work.img)" = "$(starts truth.img)" ]
	done
}

@test "Minix subpartitions are read, and found when their table is lost" {
	blank_disk
	tree_volume minix 3000 unix 4 20
	put_volume disk.img 18
	put_volume disk.img 3400
	put_entry disk.img 0 1 0x81 17 6800
	put_entry disk.img 17 0 0x81 18 3400
	put_entry disk.img 17 2 0x81 3400 6800
	listed '[.partitions[] | [.number, .kind, .file_system]] ==
		[[2, "primary", null], [5, "subpartition", "minix"], [6, "subpartition", "minix"]]'
	extracts 6
	lose disk.img 17
	extracts 6 --map lost.map
}

# shellcheck disable=SC2046
@test "a BSD label is read, and a file system that we cannot read is owned up to" {
	blank_disk
	tree_volume fat 1360 dos 4 20
	put_volume disk.img 3400
	put_entry disk.img 0 3 0xa5 68 6800
	poke disk.img $((69 * 512)) $(le 4 0x82564557)
	poke disk.img $((69 * 512 + 132)) $(le 4 0x82564557) 0 0 4 0 $(le 4 0 0 \
		2000 68 0 7 1332 2068 0 1 6732 68 0 0 1360 3400 0 8)
	run -3 wdtool files disk.img
	[[ $output == *'cannot read the files of partition 5'* ]]
	listed '[.partitions[].type_name] == ["386BSD or FreeBSD", "4.2BSD", "BSD swap", "MS-DOS"]'
	extracts 7
}

# shellcheck disable=SC2046
@test "Xenix's bad tracks are read from their spares, and called guessed" {
	tree_disk xenix 100 unix 4 30
	# Cylinder 6, head 1 goes to the first spare, 52 sectors into the partition.
	dd if=disk.img of=disk.img skip=425 seek=69 count=17 conv=notrunc status=none
	poke disk.img $((61 * 512 + 4)) $(le 2 6 1 0xffff 0xffff)
	lose disk.img {425..441}
	extracts 5 --map lost.map
	jq -e '.counts | .guessed > 0 and .damaged == 0' out/manifest.json
	# Without the disk's shape the spares cannot be placed, so nothing is whole.
	lose disk.img 0
	listed '.counts | .guessed > 0 and .whole == 0' --map lost.map
}

@test "loops and overlaps among inodes are ordinary damage" {
	mkdir -p tree/a/b
	random_image tree/one 20 1
	random_image tree/two 20 2
	echo apart >tree/three
	mke2fs -q -t ext2 -b 1024 -d tree disk.img 1000
	debugfs -w disk.img -f - <<-END
		link /a /a/b/up
		set_inode_field two block[3] $(debugfs -R 'bmap one 5' disk.img)
	END
	run -3 wdtool files disk.img
	listed '[.files[] | {(.path): [.state, .ranges[].offset]}] | add |
		.["/one"] == ["guessed", 5120] and .["/two"] == ["guessed", 3072] and
		.["/three"] == ["whole"] and .["/a/b/up"] == ["guessed"]'
}

@test "no name leads out of the directory, and no device or set-uid file is made" {
	local at

	mkdir -p tree/linkB tree/..X victim
	ln -s "$PWD/victim" tree/linkA
	echo data | tee tree/linkB/file tree/..X/file tree/..Y..Yevil tree/suid >/dev/null
	chmod 6755 tree/suid
	mke2fs -q -t ext2 -O ^dir_index -b 1024 -d tree disk.img 1000
	debugfs -w -R 'mknod disk b 8 0' disk.img
	at() { grep -obUaF "$1" disk.img | cut -d: -f1; }
	poke disk.img "$(at linkB) + 4" 0x41
	poke disk.img "$(at ..X) + 2" 0x2f
	at=$(at ..Y..Y)
	poke disk.img "$at + 2" 0x2f 0x2e 0x2e 0x2f
	wdtool files disk.img --extract out
	[ -z "$(find victim -mindepth 1)$(find out -perm /7000 -o -type b -o -type c)" ]
	[ "$(grep -rlx data . --include '*' --exclude-dir tree | grep -c '^./out/partition-0/')" = 4 ]
	[ ! -e evil ]
	jq -e '[.files[] | select(.path == "/linkA").extracted] | unique | length == 2' out/manifest.json
	jq -e '.files[] | select(.path == "/disk") | .kind == "device" and .extracted == null' out/manifest.json
}

@test "a rescue names damaged files on each Unix file system" {
	local kind lba

	for kind in ext2 minix2 xenix coherent; do
		tree_disk $kind 100 unix 4 20
		# Only the usual name of the volume would tell that it is Coherent's.
		[ $kind != coherent ] || poke disk.img '18 * 512 + 484' 0x41
		lba=$(LC_ALL=C grep -obUaP 'tree....\x03\0\0\0\x40\0\0\0' disk.img | cut -d: -f1)
		lba=$((lba / 512))
		echo "burst $((lba / 68)) $((lba % 68 / 17)) $((lba % 17 + 1)) 100 300" >faults
		rm -f d.*
		wdsim create d.sim --geometry 100,4,17 --image disk.img --faults faults
		run -3 wdtool rescue sim:d.sim d.img d.map --geometry 100,4,17 --retries 1
		jq -e '.files | length == 1 and (.[0].path | test("/[Ff]3[. ]"))' d.img.report.json
	done
}

@test "ext2 opens without the unused ends of its superblock and groups" {
	tree_disk ext2 100 unix 2 30
	lose disk.img 20 26
	extracts 1 --map lost.map
}

@test "mend restores an ext2 superblock from its backup" {
	tree_disk ext2 280 unix 3 30
	lose disk.img 19 20 21
	extracts 1 --map lost.map
	run -3 wdtool mend disk.img work.img --map lost.map
	mkdir theirs
	debugfs -R 'rdump / theirs' 'work.img?offset=8704'
	diff <(describe tree) <(describe theirs | grep -v lost+found)
}

@test "DFXML is well formed, and has the runs, hashes and the rescue's report" {
	local offset

	tree_disk fat 100 dos 4 20
	echo 'some text' | mcopy -i disk.img@@8704 - "::A&B'S.TXT"
	wdsim create d.sim --geometry 100,4,17 --image disk.img
	wdtool rescue sim:d.sim '<d>.img' d.map --geometry 100,4,17 --quiet
	wdtool files '<d>.img' --dfxml | sed "s/<dfxml xmlns='[^']*'/<dfxml/" >list.xml
	xpath() { xmllint --xpath "string($1)" list.xml; }
	[ "$(xpath '//*[@name="sha256"]')" = "$(sha256sum <disk.img | cut -c-64)" ]
	[ "$(xpath //image_filename)" = '<d>.img' ]
	[ "$(xpath "//fileobject[filename=\"A&B'S.TXT\"]/hashdigest")" = \
		"$(sha256sum <<<'some text' | cut -c-64)" ]
	offset=$(xpath "//fileobject[filename=\"A&B'S.TXT\"]//@img_offset")
	[ "$(dd if=disk.img bs=1 skip="$offset" count=9 status=none)" = 'some text' ]
}
