#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool defects: labels, the lists on a disk, and the export to mkfs.

load ../support/common

PATH=$PATH:/usr/sbin:/sbin
GEOMETRY=60,4,17

# A partition on every track but the first, with an odd number of sectors.
START=17
SIZE=4063

label() {
	printf '%s\n' "$@" >label.txt
}

# disk FAULT...: make d.sim, with part.img, if there is one, as partition 1.
disk() {
	{
		head -c 446 /dev/zero
		printf '\0\1\1\0\1\3\21\73\21\0\0\0\337\17'
		head -c 50 /dev/zero
		printf '\125\252'
	} >disk.img
	truncate -s $((4080 * 512)) disk.img
	if [ -e part.img ]; then
		dd if=part.img of=disk.img seek=$START conv=notrunc status=none
	fi
	printf '%s\n' "$@" >faults
	wdsim create d.sim --geometry $GEOMETRY --image disk.img --faults faults
}

defects() {
	wdtool defects --geometry $GEOMETRY "$@"
}

teardown() {
	[ -e d.sim ] || return 0
	no_violations d.sim
	[ "$(sim_stat d.sim 'writes + .formats')" = 0 ]
}

@test "defects: each line of a label is shown with its meaning" {
	label $'My \e[2Jdrive' 'HD CYL BFI' '1 007 8998  2 9 100'
	defects --from label.txt >shown
	diff - <(head -n 5 shown) <<-END
		Line  As typed            Understood as
		   1  My ?[2Jdrive        passed over
		   2  HD CYL BFI          heading: head, cylinder, byte
		   3  1 007 8998 2 9 100  cyl    7, head  1, byte  8998, slot 15
		                          cyl    9, head  2, byte   100, slot 0
	END
}

@test "defects: JSON from UTF-16 on standard input" {
	printf 'Cyl;Head;BFI;Len\r\n7;1;8998;3\r\n8;0\r\n' | iconv -t UTF-16 |
		defects --from - --json >out
	jq -e '.defects == [
		{cylinder: 7, head: 1, bfi: 8998, bits: 3, slots: [15], source: "label", line: 2},
		{cylinder: 8, head: 0, source: "label", line: 3}]' out
}

@test "defects: a bad label names its line, and exits with 2" {
	label 'CYL HD' '59 3' '60 3'
	run -2 defects --from label.txt
	[[ $output == 'wdtool: label.txt, line 3: cylinder 60 is outside the drive'* ]]
	run -2 defects --from absent.txt
	run -2 defects --from .
	run -2 defects
}

@test "defects: a label past a limit is refused" {
	truncate -s 1T huge.txt
	run -2 defects --from huge.txt
	[[ $output == *'larger than the limit of 1024 KiB' ]]
	run -2 defects --from <(yes '10 1')
	[[ $output == *'line 50001: more than the limit'* ]]
}

@test "defects: marks, bad clusters and a label, by source" {
	truncate -s $((SIZE * 512)) part.img
	echo 1001 >blocks
	mkfs.fat -a -s 1 -l blocks part.img
	disk 'marked 5 2 3' 'marked 5 2 4' 'burst 9 0 1 0 60' 'noid 0 1 2'
	label 'CYL HD' '50 0'
	run -3 --separate-stderr defects sim:d.sim --from label.txt
	diff - <(echo "$output") <<-END
		  Cyl Head  Source           Sectors
		    5    2  bad-block mark   3-4
		   29    2  FAT bad cluster  14-15
		   50    0  the label        whole track

		Bad-block marks:  2 sectors
		bad144 table:     none found
		FAT bad clusters: 2 sectors
	END
	# shellcheck disable=SC2154
	[[ $stderr == *'may be short: 1 sector'* ]]
}

@test "defects: a bad144 table" {
	truncate -s $((SIZE * 512)) part.img
	{
		printf '\1\0\0\0\0\0\0\0\14\0\4\3'
		head -c 500 /dev/zero | tr '\0' '\377'
	} | dd of=part.img seek=$((SIZE - 17)) conv=notrunc status=none
	disk
	defects sim:d.sim --json >out
	jq -e '.complete and .defects ==
		[{cylinder: 12, head: 3, sector: 5, source: "bad144"}]' out
}

@test "defects: no file of mkfs.fat's touches an exported defect" {
	disk 'marked 20 1 4' 'marked 41 3 17'
	label 'CYL HD BFI' '30 2 500' '30 2 900'
	defects sim:d.sim --from label.txt --export fat --partition 1 >blocks
	[ "$(xargs <blocks)" = "681 $(echo {1028..1036}) 1419" ]

	truncate -s $((SIZE * 512)) part.img
	mkfs.fat -l blocks part.img
	free=$(mdir -i part.img | sed -n 's/bytes free//p' | tr -d ' ')
	head -c "$free" /dev/zero | tr '\0' x | mcopy -i part.img - ::ALL
	# Sectors 20/1/4 and 41/3/17, and track 30/2.
	for lba in 1380 2855 {2074..2090}; do
		cmp -n 512 -i $(((lba - START) * 512)):0 part.img /dev/zero
	done
	[ "$free" -gt $((1950 * 1024)) ]
}

@test "defects: mkfs.fat takes an export without defects" {
	label 'CYL HD'
	defects --from label.txt --export fat --start 0 >blocks
	mkfs.fat -C -l blocks part.img 2040
}

@test "defects: an export that mkfs.fat refuses comes with the cure" {
	label 'CYL HD' '0 1'
	run -0 --separate-stderr defects --from label.txt --export fat --start $START
	[[ $stderr == *'start the partition after it'* ]]
	run ! mkfs.fat -C -l <(echo "$output") part.img 2031
}

@test "defects: an export needs to know where the file system starts" {
	disk
	run -2 defects sim:d.sim --export fat
	run -2 defects sim:d.sim --export fat --partition 2
	[[ $output == *'no partition 2'* ]]
	sim_stat d.sim 'reads < 10'
}
